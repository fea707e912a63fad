"""Draw the fish that passed on the days that were not counted.

Many possible shapes of the run are weighed by their fit to the counted days, and by the run's size
that they imply. Each day departs from its shape by a lognormal factor. These factors are
correlated in time, so the days beside a gap show whether a pulse of fish was under way.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spawnest.arrays import BoolArray, FloatArray
from spawnest.evidence.passage import shapes
from spawnest.evidence.passage.shapes import moments, possible_shapes, smoothed

_MARGIN = 45
"""The days before the first count and after the last on which fish may have passed."""
_SHAPES_PER_DRAW = 3
_BETWEEN_YEARS, _PRIOR_YEARS = 0.6, 3
"""The usual sd of log escapement between a stream's years, and the years that this is worth."""
_USUAL_SCATTER, _PRIOR_DAYS = 0.7, 5
_LEAST_COUNTED = 0.05
"""Without other years, it is taken that at least this share of the run was counted."""
_EDGE_DAYS, _THIN = 7, 0.1
"""A tail is thin if it has much less than this share of the run."""
_FEW_FISH = 0.1
"""This share of a usual day is added before logs are taken, so that zeros do not decide."""


class Daily(NamedTuple):
    """The fish that passed on each counted day, in order."""

    days: FloatArray
    fish: FloatArray


class Filled(NamedTuple):
    days: FloatArray
    """The days that were not counted."""
    fish: FloatArray
    """The draws of their fish, with a row for each draw."""


def _on(grid: FloatArray, run: Daily) -> FloatArray:
    places = (run.days - grid[0]).astype(int)
    return np.asarray(np.bincount(places, run.fish.clip(0), grid.size), float)


def _effective_days(fish: FloatArray) -> float:
    """Return the number of equal days that would be as concentrated as these."""
    return float(fish.sum() ** 2 / (fish @ fish)) if fish.any() else 1.0


def _scatter(days: FloatArray, fish: FloatArray) -> tuple[float, FloatArray]:
    """Return the log sd of the counts around their smooth curve, and that curve."""
    sd = max(moments(days, fish)[1] / 3, 2.0)
    curve = smoothed(days, fish, days, sd) / smoothed(days, np.ones(days.size), days, sd)
    few, weight = _FEW_FISH * curve.max() + 0.5, _effective_days(curve)
    squares = np.average(np.log((fish + few) / (curve + few)) ** 2, weights=curve + 1e-9)
    pooled = (weight * squares + _PRIOR_DAYS * _USUAL_SCATTER**2) / (weight + _PRIOR_DAYS)
    return math.sqrt(pooled), curve


def _log_prior(total: FloatArray, counted: float, years: Sequence[FloatArray]) -> FloatArray:
    """Return the log density of a weak prior on log escapement, from the other years' sizes."""
    if not years:
        return np.where(_LEAST_COUNTED * total > counted + 1, -50.0, 0.0)
    logs, freedom = np.log([fish.sum() for fish in years]), len(years) + _PRIOR_YEARS - 1
    squares = _PRIOR_YEARS * _BETWEEN_YEARS**2 + logs.size * logs.var()
    sd = shapes.PRIORS.size * math.sqrt(squares / freedom * (1 + 1 / logs.size))
    return np.asarray(-2.5 * np.log1p(((np.log(total) - logs.mean()) / sd) ** 2 / 4))


def _departures(
    grid: FloatArray, is_counted: BoolArray, seen: FloatArray, sd: float, rng: np.random.Generator
) -> FloatArray:
    """Return draws of the missed days' factors, given the log departures `seen` on the others."""
    priors = shapes.PRIORS
    correlation = priors.lasting * np.exp(-np.abs(grid[:, None] - grid) / priors.memory)
    correlation += (1 - priors.lasting) * np.eye(grid.size)
    between = correlation[is_counted][:, ~is_counted]
    weights = np.linalg.solve(correlation[is_counted][:, is_counted], between)
    left = correlation[~is_counted][:, ~is_counted] - between.T @ weights
    noise = rng.standard_normal((len(seen), len(left))) @ np.linalg.cholesky(left).T
    # The factors have a mean of 1, so their logs have a mean below 0.
    return np.asarray(np.exp((seen + sd**2 / 2) @ weights + sd * noise - sd**2 / 2))


def _with_tails_as_seen(grid: FloatArray, run: Daily, expected: FloatArray) -> FloatArray:
    """Return the expected fish, with each thin tail scaled to the counts of the days beside it.

    A count that began and ended with empty days then gets next to nothing added.
    """
    scaled = expected.copy()
    for outside, edge in (
        (grid < run.days[0], slice(_EDGE_DAYS)),
        (grid > run.days[-1], slice(-_EDGE_DAYS, None)),
    ):
        beside = expected[:, grid.searchsorted(run.days[edge])].sum(axis=1)
        ratio = ((run.fish[edge].clip(0).sum() + 0.5) / (beside + 0.5)).clip(max=1)
        thinness = np.exp(-expected[:, outside].sum(axis=1) / expected.sum(axis=1) / _THIN)
        scaled[:, outside] *= (ratio**thinness)[:, None]
    return scaled


def fill(run: Daily, others: Sequence[Daily], size: int, rng: np.random.Generator) -> Filled:
    """Return `size` draws of the missed days. `others` are whole runs of the same stream."""
    ends = [day for one in (run, *others) for day in one.days[[0, -1]]]
    margin = _MARGIN / 3 if others else _MARGIN
    grid = np.arange(min(ends) - margin, max(ends) + margin + 1)
    is_counted, fish, priors = np.isin(grid, run.days), run.fish.clip(0), shapes.PRIORS
    years, counted = [_on(grid, one) for one in others], float(fish.sum())
    possible = possible_shapes(grid, _on(grid, run), years, _SHAPES_PER_DRAW * size, rng)
    share = possible[:, is_counted].sum(axis=1)
    total = rng.gamma(counted + 0.5, size=share.size) / share
    sd, curve = _scatter(run.days, fish)
    # The days are worth fewer than their fish, because fish pass in groups and in pulses.
    worth = 1 / (sd**2 / (priors.evidence * _effective_days(curve)) + 1 / (counted + 1e-9))
    fit = np.log(possible[:, is_counted] / share[:, None]) @ (fish / (counted + 1e-9))
    log_weight = worth * fit + _log_prior(total, counted, years)
    weight = np.exp(log_weight - log_weight.max())
    chosen = np.searchsorted(weight.cumsum() / weight.sum(), (np.arange(size) + 0.5) / size)
    expected = _with_tails_as_seen(grid, run, possible[chosen] * total[chosen, None])
    few = _FEW_FISH * expected[:, is_counted] + 0.5
    seen = np.log((fish + few) / (expected[:, is_counted] + few))
    factors = _departures(grid, is_counted, seen, priors.scatter * sd, rng)
    factors *= rng.lognormal(
        0, math.hypot(priors.level, priors.alone / (1 + len(years))), (size, 1)
    )
    return Filled(grid[~is_counted], expected[:, ~is_counted] * factors)
