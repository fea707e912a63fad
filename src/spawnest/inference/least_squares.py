"""Levenberg-Marquardt within bounds, on many small problems at once.

The studies fit millions of curves to a few counts each. scipy takes them one at a time, and would
spend nearly all its time outside the arithmetic. A likelihood is fitted through its deviance
residuals, whose squares sum to twice its fall from a perfect fit.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from spawnest.arrays import BoolArray, FloatArray, IntArray

Residuals = Callable[[FloatArray, IntArray], FloatArray]
"""From rows of parameters, and the problem that each row is for, to rows of residuals."""
_NUDGE = 1e-6
_SETTLED = 1e-6
_MOST_DAMPING = 1e9


@dataclass(frozen=True)
class Minima:
    parameters: FloatArray
    squares: FloatArray
    settled: BoolArray

    def __getitem__(self, rows: IntArray) -> "Minima":
        return Minima(self.parameters[rows], self.squares[rows], self.settled[rows])


def poisson_residuals(counts: FloatArray, mean: FloatArray) -> FloatArray:
    """A millionth of a fish is always expected, so that a count where none is due stays finite."""
    mean = np.maximum(mean, 0) + 1e-6
    return np.asarray(np.sign(mean - counts) * np.sqrt(2 * special.kl_div(counts, mean).clip(0)))


def _slopes(residuals: Residuals, at: FloatArray, rows: IntArray, here: FloatArray) -> FloatArray:
    """Problems x parameters x residuals."""
    size = at.shape[1]
    nudged = (at[:, None, :] + _NUDGE * np.eye(size)).reshape(-1, size)
    moved = residuals(nudged, rows.repeat(size)).reshape(rows.size, size, -1)
    return np.asarray((moved - here[:, None, :]) / _NUDGE)


def minimise(
    residuals: Residuals,
    start: FloatArray,
    lower: FloatArray,
    upper: FloatArray,
    iterations: int = 200,
) -> Minima:
    """Each row of `start` is a problem. A parameter whose bounds are equal is held."""
    lower, upper = np.broadcast_to(lower, start.shape), np.broadcast_to(upper, start.shape)
    at, rows = start.clip(lower, upper), np.arange(len(start))
    here = residuals(at, rows)
    squares, damping = (here**2).sum(axis=1), np.full(rows.size, 0.01)
    slopes, stale = np.empty((*start.shape, here.shape[1])), rows
    for _ in range(iterations):
        if stale.size:
            slopes[stale] = _slopes(residuals, at[stale], stale, here[stale])
        uphill = np.einsum("bpr,br->bp", slopes[rows], here[rows])
        pressed = np.where(uphill > 0, at[rows] <= lower[rows], at[rows] >= upper[rows])
        free = slopes[rows] * ~pressed[:, :, None]
        curvature = free @ free.transpose(0, 2, 1)
        diagonal = np.einsum("bpp->bp", curvature)
        diagonal += damping[rows, None] * (diagonal + 1e-6 * diagonal.max(1, keepdims=True)) + 1e-12
        step = np.linalg.solve(curvature, (uphill * ~pressed)[:, :, None])[:, :, 0]
        trial = (at[rows] - step).clip(lower[rows], upper[rows])
        there = residuals(trial, rows)
        gain = squares[rows] - (there**2).sum(axis=1)

        better = gain > 0
        stale = rows[better]
        at[stale], here[stale] = trial[better], there[better]
        squares[stale] -= gain[better]
        # A small gain under heavy damping is only a short step.
        still = (np.abs(gain) < _SETTLED * (1 + squares[rows])) & (damping[rows] <= 1)
        damping[rows] = np.maximum(damping[rows] * np.where(better, 0.25, 6.0), 1e-9)
        going = ~still & (damping[rows] < _MOST_DAMPING)
        stale, rows = rows[better & going], rows[going]
        if not rows.size:
            break
    return Minima(at, squares, ~np.isin(np.arange(len(start)), rows))


def minimise_from_several(
    residuals: Residuals, starts: FloatArray, lower: FloatArray, upper: FloatArray
) -> Minima:
    """`starts` is starts x problems x parameters. Each problem keeps its best."""
    tries, problems, size = starts.shape
    starts, lower, upper = (
        np.broadcast_to(part, starts.shape).reshape(-1, size) for part in (starts, lower, upper)
    )
    found = minimise(lambda at, rows: residuals(at, rows % problems), starts, lower, upper)
    return found[found.squares.reshape(tries, -1).argmin(axis=0) * problems + np.arange(problems)]
