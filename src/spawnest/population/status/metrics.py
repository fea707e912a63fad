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


def _mean_over(span: BoolArray, has: BoolArray, allows_gaps: bool) -> FloatArray:
    """Return the weights of each row's mean. It needs all its years, or over half with gaps."""
    counted, years = (used := span & has).sum(axis=1), span.sum(axis=1)
    is_enough = (2 * counted > years) & (allows_gaps | (counted == years))
    return np.asarray(used / np.where(is_enough, counted, np.nan)[:, None])


def generation_mean(has: BoolArray, generation: int, allows_gaps: bool) -> Weights:
    """Return the weights of the log geometric mean of each year's last generation."""
    return Weights(_mean_over(span := _last(has.size, generation), has, allows_gaps), span)


def _on_values(values: Weights, weights: FloatArray, span: BoolArray) -> Weights:
    return Weights(weights @ np.nan_to_num(values.of_years), span @ values.span)


def long_trend(values: Weights, generation: int, allows_gaps: bool) -> Weights:
    """Return the weights of the log long trend. The `values` are the years, or smoothed ones."""
    has = np.isfinite(values.of_years[:, 0])
    so_far = np.tri(has.size, dtype=bool) & values.span.any(axis=1)
    usual = (so_far & has) / np.maximum(np.cumsum(has), 1)[:, None]
    weights = generation_mean(has, generation, allows_gaps).of_years - usual
    weights[np.cumsum(has) < _FEWEST_YEARS] = np.nan
    return _on_values(values, weights, so_far)


def change(values: Weights, length: int, allows_gaps: bool) -> Weights:
    """Return the weights of the log change along a straight line through `length` values."""
    has = np.isfinite(values.of_years[:, 0])
    recent, years = _last(has.size, length), np.arange(has.size, dtype=float)
    mean = _mean_over(recent, has, allows_gaps)
    spread = mean * (years - (mean @ years)[:, None])
    return _on_values(values, (length - 1) * spread / (spread @ years)[:, None], recent)
