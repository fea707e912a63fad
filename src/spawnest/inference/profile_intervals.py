"""Monte Carlo adjusted profile intervals (Ionides and others 2017).

The points of a particle-filter profile are noisy. They are smoothed, a quadratic near the top
says how much that noise moves the maximum, and the usual chi-squared cut is lowered to match.

A profile that leans, as when surveys missed an end of the run, has most of its likelihood on one
side of its top. `centred_interval` then gives a better estimate, and limits that hold.
"""

import math
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from spawnest.arrays import FloatArray

_SPAN = 0.75
"""The share of the points in each local fit, as in that paper."""
_CENTRED_SPAN = 0.5
"""A mean minds a rough smooth less than a maximum does, and a wide span would bend a lean."""
FEWEST_POINTS = 8


@dataclass(frozen=True)
class ProfileInterval:
    estimate: float
    lower: float
    upper: float
    open_below: bool
    open_above: bool
    """The smoothed profile is still above the cut where the points end: there is no limit yet."""
    mc_error: float
    """The Monte Carlo standard error of `estimate`; infinite if the top is not concave."""
    limits_mc_error: float
    """The same for the less certain of the two limits."""
    cut: float
    """The log-likelihood at the limits."""
    grid: FloatArray
    smooth: FloatArray
    scatter: float
    """The Monte Carlo standard error of one point's log-likelihood."""
    noise: FloatArray
    """Grid x points: how far one standard error in each point moves the smooth."""

    @property
    def weights(self) -> FloatArray:
        """The smoothed likelihood on the grid, scaled to sum to one."""
        likelihood = np.exp(self.smooth - self.smooth.max())
        return np.asarray(likelihood / likelihood.sum())


def _local_quadratics(x: FloatArray, at: FloatArray, span: float) -> FloatArray:
    """For each of `at`, the map from values at `x` to the loess quadratic centred there."""
    offsets = x[None, :] - at[:, None]
    distance = np.abs(offsets)
    reach = np.sort(distance, axis=1)[:, [max(math.ceil(span * x.size), 6) - 1]] * (1 + 1e-6)
    weights = np.clip(1 - (distance / reach) ** 3, 0, None) ** 3
    design = offsets[:, :, None] ** np.arange(3)
    weighted = design.transpose(0, 2, 1) * weights[:, None, :]
    return np.asarray(np.linalg.solve(weighted @ design, weighted), float)


def _scatter(x: FloatArray, loglik: FloatArray) -> float:
    """The noise in each point, from fourth divided differences, which a smooth curve lacks.

    Residuals from the smooth would count its lack of fit too, which no effort removes.
    """
    places, values = (np.lib.stride_tricks.sliding_window_view(a, 5) for a in (x, loglik))
    weights = 1 / (places[:, :, None] - places[:, None, :] + np.eye(5)).prod(axis=2)
    return math.sqrt(np.mean((weights * values).sum(axis=1) ** 2 / (weights**2).sum(axis=1)))


def adjusted_interval(
    x: FloatArray, loglik: FloatArray, level: float, span: float = _SPAN
) -> ProfileInterval:
    """The maximum and interval of a noisy profile: eight or more finite points, in order."""
    grid = np.linspace(x.min(), x.max(), 1001)
    local = _local_quadratics(x, grid, span)
    smoother = local[:, 0]
    smooth, scatter = smoother @ loglik, _scatter(x, loglik)
    top = int(smooth.argmax())

    # The paper takes the error of the local quadratic's own maximum. The estimate is the smooth's,
    # which moves twice as much, so the noise is carried through the smooth's slope instead.
    curvature = float(-local[top, 2] @ loglik)
    below, above = max(top - 25, 0), min(top + 25, grid.size - 1)
    to_slope = (smoother[above] - smoother[below]) / (grid[above] - grid[below])
    mc_error, widening = math.inf, 0.0
    if curvature > 0:
        mc_error = scatter * float(np.linalg.norm(to_slope)) / (2 * curvature)
        widening = curvature * mc_error**2

    cut = smooth[top] - NormalDist().inv_cdf((1 + level) / 2) ** 2 * (widening + 0.5)
    lower, upper = np.flatnonzero(smooth >= cut)[[0, -1]]

    def error_of(limit: int) -> float:
        slope = abs(float(local[limit, 1] @ loglik))
        height = scatter * float(np.linalg.norm(smoother[limit] - smoother[top]))
        return height / slope if slope > 0 else math.inf

    return ProfileInterval(
        estimate=float(grid[top]),
        lower=float(grid[lower]),
        upper=float(grid[upper]),
        open_below=bool(lower == 0),
        open_above=bool(upper == grid.size - 1),
        mc_error=mc_error,
        limits_mc_error=max(error_of(lower), error_of(upper)),
        cut=float(cut),
        grid=grid,
        smooth=smooth,
        scatter=scatter,
        noise=scatter * smoother,
    )


def centred_interval(x: FloatArray, loglik: FloatArray, level: float) -> ProfileInterval:
    """The likelihood's mean, and the adjusted limits moved out to equal tails where wider."""
    interval = adjusted_interval(x, loglik, level, _CENTRED_SPAN)
    grid, weights = interval.grid, interval.weights
    mean, tail = float(weights @ grid), (1 - level) / 2
    lower, upper = np.interp([tail, 1 - tail], weights.cumsum(), grid)
    return replace(
        interval,
        estimate=mean,
        lower=min(interval.lower, float(lower), mean),
        upper=max(interval.upper, float(upper), mean),
        mc_error=float(np.linalg.norm((weights * (grid - mean)) @ interval.noise)),
    )
