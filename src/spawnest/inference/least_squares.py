"""Bounded nonlinear least squares (Levenberg-Marquardt), for many small problems at once.

The studies fit millions of curves, each to a few counts. scipy solves one problem at a time, and
nearly all of its time would go to overhead. To maximise a likelihood, pass its deviance residuals.
Their squares sum to twice the difference in log-likelihood from a perfect fit.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from spawnest.arrays import BoolArray, FloatArray, IntArray

Residuals = Callable[[FloatArray, IntArray], FloatArray]
"""A function that returns a row of residuals for each row of parameters.

Its second argument gives the index of the problem to which each row belongs.
"""
_DIFFERENCE_STEP = 1e-6
_TOLERANCE = 1e-6
_MOST_DAMPING = 1e9


@dataclass(frozen=True)
class Minima:
    """The solutions of several least squares problems, one in each row."""

    parameters: FloatArray
    squares: FloatArray
    """The sum of squared residuals at each solution."""
    settled: BoolArray
    """Whether each search converged."""

    def __getitem__(self, rows: IntArray) -> "Minima":
        return Minima(self.parameters[rows], self.squares[rows], self.settled[rows])


def poisson_residuals(counts: FloatArray, mean: FloatArray) -> FloatArray:
    """Return the Poisson deviance residuals of the counts, positive where `mean` is the higher.

    A millionth of a fish is added to the mean, so that the residual is finite where the mean is 0.
    """
    mean = np.maximum(mean, 0) + 1e-6
    return np.asarray(
        np.sign(mean - counts) * np.sqrt(2 * scipy.special.kl_div(counts, mean).clip(0))
    )


def _jacobian(
    residuals: Residuals, at: FloatArray, rows: IntArray, current: FloatArray
) -> FloatArray:
    """Return the Jacobian by finite differences: problems x parameters x residuals."""
    size = at.shape[1]
    shifted = (at[:, None, :] + _DIFFERENCE_STEP * np.eye(size)).reshape(-1, size)
    moved = residuals(shifted, rows.repeat(size)).reshape(rows.size, size, -1)
    return np.asarray((moved - current[:, None, :]) / _DIFFERENCE_STEP)


def minimise(
    residuals: Residuals,
    start: FloatArray,
    lower: FloatArray,
    upper: FloatArray,
    iterations: int = 200,
) -> Minima:
    """Minimise the sum of squared residuals for each problem, and return the solutions.

    Each row of `start` holds the starting values of one problem. A parameter whose lower and upper
    bounds are equal stays fixed.
    """
    lower, upper = np.broadcast_to(lower, start.shape), np.broadcast_to(upper, start.shape)
    at, rows = start.clip(lower, upper), np.arange(len(start))
    current = residuals(at, rows)
    squares, damping = (current**2).sum(axis=1), np.full(rows.size, 0.01)
    jacobian, stale = np.empty((*start.shape, current.shape[1])), rows
    for _ in range(iterations):
        if stale.size:
            jacobian[stale] = _jacobian(residuals, at[stale], stale, current[stale])
        gradient = np.einsum("bpr,br->bp", jacobian[rows], current[rows])
        at_bound = np.where(gradient > 0, at[rows] <= lower[rows], at[rows] >= upper[rows])
        free = jacobian[rows] * ~at_bound[:, :, None]
        curvature = free @ free.transpose(0, 2, 1)
        diagonal = np.einsum("bpp->bp", curvature)
        diagonal += damping[rows, None] * (diagonal + 1e-6 * diagonal.max(1, keepdims=True)) + 1e-12
        step = np.linalg.solve(curvature, (gradient * ~at_bound)[:, :, None])[:, :, 0]
        trial = (at[rows] - step).clip(lower[rows], upper[rows])
        at_trial = residuals(trial, rows)
        gain = squares[rows] - (at_trial**2).sum(axis=1)

        better = gain > 0
        stale = rows[better]
        at[stale], current[stale] = trial[better], at_trial[better]
        squares[stale] -= gain[better]
        # Strong damping makes the step short, so a small gain then does not show convergence.
        converged = (np.abs(gain) < _TOLERANCE * (1 + squares[rows])) & (damping[rows] <= 1)
        damping[rows] = np.maximum(damping[rows] * np.where(better, 0.25, 6.0), 1e-9)
        unfinished = ~converged & (damping[rows] < _MOST_DAMPING)
        stale, rows = rows[better & unfinished], rows[unfinished]
        if not rows.size:
            break
    return Minima(at, squares, ~np.isin(np.arange(len(start)), rows))


def minimise_from_several(
    residuals: Residuals, starts: FloatArray, lower: FloatArray, upper: FloatArray
) -> Minima:
    """Minimise each problem from several starting points, and return the best solution of each.

    The shape of `starts` is starting points x problems x parameters.
    """
    tries, problems, size = starts.shape
    starts, lower, upper = (
        np.broadcast_to(part, starts.shape).reshape(-1, size) for part in (starts, lower, upper)
    )
    found = minimise(lambda at, rows: residuals(at, rows % problems), starts, lower, upper)
    return found[found.squares.reshape(tries, -1).argmin(axis=0) * problems + np.arange(problems)]
