"""The shapes that a run could have: those of the stream's other years, and plain humps."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spawnest.arrays import FloatArray


class Priors(NamedTuple):
    """The constants of the model. They were chosen on the training streams of the validation."""

    smoothing: float = 0.11
    """The sd of the kernel that smooths a year, as a share of the sd of its days of passage."""
    shift: float = 0.3
    """The sd by which a year's shape is moved, as the same share."""
    stretch: float = 0.15
    """The log sd by which it is stretched."""
    blend: float = 0.67
    """The sum of the Dirichlet weights with which the years are mixed. More gives their mean."""
    evidence: float = 0.13
    """How many independent days one counted day is worth, when the shapes are weighed."""
    memory: float = 7.0
    """The days in which the correlation of the departures from a shape falls to 1 / e."""
    lasting: float = 0.7
    """The share of their variance that lasts so. The rest is new each day."""
    scatter: float = 1.5
    """Their sd, over that of the season's counts around their own smooth curve."""
    size: float = 0.67
    """The sd of the prior on the run's size, over that between the stream's years."""
    level: float = 0.13
    """The log sd of an error that all the filled days share."""
    alone: float = 0.6
    """The log sd of a further such error without other years. It falls as they are added."""


PRIORS = Priors()
_SPREAD, _SPREAD_LOG_SD = 10.0, 0.5
"""The usual sd of the day of passage. The middle 90% of a run lasts 24 to 46 days, by species."""
_LEAN_LOG_SD, _BETWEEN_YEARS = 0.3, 6.0
_ODD_YEARS = 0.03
"""The share of the shapes that ignore the other years, in case this one is unlike them all."""


def moments(days: FloatArray, fish: FloatArray) -> tuple[float, float]:
    """Return the mean day of passage, and the sd of that day."""
    weights = fish if fish.any() else None
    mean = float(np.average(days, weights=weights))
    return mean, max(float(np.average((days - mean) ** 2, weights=weights)) ** 0.5, 1.0)


def smoothed(days: FloatArray, fish: FloatArray, at: FloatArray, sd: float) -> FloatArray:
    """Return the sum of the fish with Gaussian weights, around each day of `at`."""
    return np.asarray(np.exp(-0.5 * ((at[:, None] - days) / sd) ** 2) @ fish)


def _humps(
    grid: FloatArray, mean: float, sd: float, spread: float, size: int, rng: np.random.Generator
) -> FloatArray:
    """Return leaning humps with long tails, whose peaks scatter by `sd` around the `mean` day."""
    peak = rng.normal(mean, sd, (size, 1))
    width = spread * rng.lognormal(0, _SPREAD_LOG_SD, (size, 1))
    lean = rng.lognormal(0, _LEAN_LOG_SD, (size, 1))
    # This is the logistic density, whose sd is 1.81 times its scale.
    tail = np.exp(-1.81 * np.abs(grid - peak) / (width * np.where(grid < peak, 1 / lean, lean)))
    return np.asarray(tail / (1 + tail) ** 2)


def _like_years(
    grid: FloatArray, years: Sequence[FloatArray], size: int, rng: np.random.Generator
) -> FloatArray:
    """Return mixtures of the years' smoothed shapes, each moved and stretched."""
    means, sds = np.transpose([moments(grid, fish) for fish in years])
    spread = float(np.mean(sds))
    curves = np.array([smoothed(grid, x, grid, max(PRIORS.smoothing * spread, 1)) for x in years])
    curves /= curves.sum(axis=1, keepdims=True)
    weights = rng.dirichlet(np.full(len(years), PRIORS.blend / len(years)), size)
    # A few years show little of the scatter between years, so they are moved further.
    shift = np.hypot(PRIORS.shift * spread, _BETWEEN_YEARS / len(years))
    middle = (weights @ means)[:, None]
    moved = middle + shift * rng.standard_t(5, (size, 1))
    source = middle + (grid - moved) * rng.lognormal(0, PRIORS.stretch, (size, 1))
    at = (source - grid[0]).round().clip(0, grid.size - 1).astype(int)
    return np.take_along_axis(weights @ curves, at, axis=1)


def possible_shapes(
    grid: FloatArray,
    counted: FloatArray,
    years: Sequence[FloatArray],
    size: int,
    rng: np.random.Generator,
) -> FloatArray:
    """Return `size` shapes. Each has the share of the run on every day of the `grid`.

    `counted` has this season's fish on those days, and `years` has those of the other years.
    """
    mean, sd = moments(grid, counted)
    spread = max(_SPREAD, sd)
    odd = round(size * _ODD_YEARS) if years else size
    shapes = [_humps(grid, mean, spread, spread, odd, rng)]
    if years:
        mean, sd = moments(grid, sum((x / x.sum() for x in years), np.zeros(grid.size)))
        plain = round((size - odd) / (1 + len(years)))
        shapes.append(_humps(grid, mean, _BETWEEN_YEARS, sd, plain, rng))
        shapes.append(_like_years(grid, years, size - odd - plain, rng))
    every = np.vstack(shapes)
    every += 1e-4 * every.max(axis=1, keepdims=True) + 1e-300
    return np.asarray(every / every.sum(axis=1, keepdims=True))
