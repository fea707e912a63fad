"""The three metrics of the rapid status, for every year and every draw at once.

Each metric is a weighted sum of the years' log escapements. The weights depend only on which years
have a value, so one product of matrices serves all the draws.
"""

from typing import NamedTuple

import numpy as np

from spawnest.arrays import BoolArray, FloatArray

_FEWEST_YEARS = 15
"""The years that the long trend needs."""


class Weights(NamedTuple):
    """A metric's weights, as years x the years that it uses. A row of NaN is a blank metric."""

    of_years: FloatArray
    span: BoolArray
    """The years that each row would use if none were missing."""

    def uses(self, years: BoolArray) -> BoolArray:
        """Return the rows that are not blank and span any of the `years`."""
        return np.asarray((self.span @ years) & np.isfinite(self.of_years[:, 0]))


def _last(size: int, years: int) -> BoolArray:
    """Return the last `years` years for each year, or none if they begin before the series does."""
    age = np.subtract.outer(np.arange(size), np.arange(size))
    return np.asarray((age >= 0) & (age < years) & (np.arange(size) >= years - 1)[:, None])


def _mean_over(span: BoolArray, has: BoolArray) -> FloatArray:
    """Return the weights of each row's mean. A mean that lacks half of its years is blank."""
    counted = (used := span & has).sum(axis=1, keepdims=True)
    return used / np.where(2 * counted > span.sum(axis=1, keepdims=True), counted, np.nan)


def generation_mean(has: BoolArray, generation: int) -> Weights:
    """Return the weights of the log geometric mean of each year's last generation."""
    return Weights(_mean_over(span := _last(has.size, generation), has), span)


def trends(
    has: BoolArray, generation: int, smooth: bool, extra_years: int
) -> tuple[Weights, Weights]:
    """Return the weights of the log long trend, and those of the log change."""
    values = generation_mean(has, generation if smooth else 1)
    has_value, size = np.isfinite(values.of_years[:, 0]), has.size

    def on_values(weights: FloatArray, span: BoolArray) -> Weights:
        return Weights(weights @ np.nan_to_num(values.of_years), span @ values.span)

    so_far = np.tri(size, dtype=bool) & values.span.any(axis=1)
    long = generation_mean(has_value, generation).of_years - _mean_over(so_far, has_value)
    long[np.cumsum(has) < _FEWEST_YEARS] = np.nan

    recent = _last(size, length := 3 * generation + extra_years)
    mean, years = _mean_over(recent, has_value), np.arange(size, dtype=float)
    spread = mean * (years - (mean @ years)[:, None])
    change = (length - 1) * spread / (spread @ years)[:, None]
    return on_values(long, so_far), on_values(change, recent)
