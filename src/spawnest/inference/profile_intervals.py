"""Monte Carlo adjusted profile (MCAP) intervals (Ionides and others 2017).

The points of a profile likelihood from a particle filter are noisy, so they are smoothed by loess
(local quadratic regression). The curvature at the maximum shows how far the noise can move the
estimate. The usual chi-squared cutoff is lowered to allow for that, which widens the interval.

When the surveys missed one end of the run, the profile is skewed, and most of the likelihood lies
on one side of the maximum. `posterior_mean_interval` then gives a better estimate, and an interval
that contains the true value more often.
"""

import math
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.lognormal import z_of

_SPAN = 0.75
"""The loess span: the fraction of the points in each local fit. It is the paper's value."""
_POSTERIOR_MEAN_SPAN = 0.5
"""The loess span for the posterior mean.

It is narrower than `_SPAN` because a wide span flattens a skewed profile, and a mean tolerates the
extra noise.
"""
FEWEST_POINTS = 8


@dataclass(frozen=True)
class ProfileInterval:
    """An estimate and its interval, with the smoothed profile likelihood that they come from."""

    estimate: float
    lower: float
    upper: float
    open_below: bool
    open_above: bool
    """Whether the profile is still above the cutoff at that end, so that no limit was found."""
    mc_error: float
    """The Monte Carlo standard error of `estimate`. It is infinite if the maximum is flat."""
    limits_mc_error: float
    """The larger of the Monte Carlo standard errors of the two limits."""
    cut: float
    """The cutoff: the interval holds the values whose smoothed log-likelihood is above it."""
    grid: FloatArray
    smooth: FloatArray
    """The smoothed log-likelihood at each value of `grid`."""
    scatter: float
    """The Monte Carlo standard error of one point's log-likelihood."""
    noise: FloatArray
    """How far each independent source of Monte Carlo error moves `smooth`: grid x sources."""
    floor: float = -math.inf
    """Values below this are impossible."""

    @property
    def weights(self) -> FloatArray:
        """The smoothed likelihood on the grid above the floor, scaled to sum to one."""
        possible = np.where(self.grid >= min(self.floor, self.grid[-1]), self.smooth, -np.inf)
        likelihood = np.exp(possible - possible.max())
        return np.asarray(likelihood / likelihood.sum())


def _local_quadratics(x: FloatArray, at: FloatArray, span: float) -> FloatArray:
    """Return the matrices that turn values at `x` into loess coefficients at each point of `at`.

    The three coefficients are the constant, linear and quadratic terms of the local fit.
    """
    offsets = x[None, :] - at[:, None]
    distance = np.abs(offsets)
    bandwidth = np.sort(distance, axis=1)[:, [max(math.ceil(span * x.size), 6) - 1]] * (1 + 1e-6)
    near = distance / bandwidth
    near = (1 - near * near * near).clip(0)
    weights, squares = near * near * near, offsets * offsets
    weighted = np.stack([weights, weights * offsets, weights * squares], axis=1)
    design = np.stack([np.ones_like(offsets), offsets, squares], axis=2)
    return np.asarray(np.linalg.inv(weighted @ design) @ weighted, float)


def _scatter(x: FloatArray, loglik: FloatArray) -> float:
    """Return an estimate of the Monte Carlo standard error of one point's log-likelihood.

    It uses fourth divided differences, which are nearly zero for a smooth curve. The residuals from
    the loess curve would also include its lack of fit, which more particles cannot reduce.
    """
    places, values = (np.lib.stride_tricks.sliding_window_view(a, 5) for a in (x, loglik))
    weights = 1 / (places[:, :, None] - places[:, None, :] + np.eye(5)).prod(axis=2)
    return math.sqrt(np.mean((weights * values).sum(axis=1) ** 2 / (weights**2).sum(axis=1)))


def adjusted_interval(
    x: FloatArray,
    loglik: FloatArray,
    level: float,
    span: float = _SPAN,
    errors: FloatArray | None = None,
) -> ProfileInterval:
    """Return the maximum of a noisy profile, and its Monte Carlo adjusted interval.

    `x` must hold eight or more values in increasing order, and `loglik` must be finite. If the
    points share their filters, `errors` gives each filter's part of each point's error: points x
    filters. Otherwise the errors are independent, and their size is taken from the points' scatter.
    """
    grid = np.linspace(x.min(), x.max(), 1001)
    local = _local_quadratics(x, grid, span)
    smoother = local[:, 0]
    if errors is None:
        errors = _scatter(x, loglik) * np.eye(x.size)
    else:
        # An error that all points have in common does not change the shape of the profile.
        errors = errors - errors.mean(axis=0)
    smooth, noise, scatter = (
        smoother @ loglik,
        smoother @ errors,
        math.sqrt((errors**2).sum() / x.size),
    )
    top = int(smooth.argmax())

    # The paper uses the error of the local quadratic's maximum. Our estimate is the maximum of the
    # loess curve, which varies twice as much, so we use the error of that curve's slope instead.
    curvature = float(-local[top, 2] @ loglik)
    below, above = max(top - 25, 0), min(top + 25, grid.size - 1)
    to_slope = (noise[above] - noise[below]) / (grid[above] - grid[below])
    mc_error, widening = math.inf, 0.0
    if curvature > 0:
        mc_error = float(np.linalg.norm(to_slope)) / (2 * curvature)
        widening = curvature * mc_error**2

    cut = smooth[top] - z_of(level) ** 2 * (widening + 0.5)
    lower, upper = np.flatnonzero(smooth >= cut)[[0, -1]]

    def error_of(limit: int) -> float:
        slope = abs(float(local[limit, 1] @ loglik))
        height = float(np.linalg.norm(noise[limit] - noise[top]))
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
        noise=noise,
    )


def posterior_mean_interval(
    x: FloatArray,
    loglik: FloatArray,
    level: float,
    floor: float = -math.inf,
    least_sd: float = 0.0,
    errors: FloatArray | None = None,
) -> ProfileInterval:
    """Return the posterior mean under a flat prior above `floor`, with an interval.

    Each limit is the wider of the Monte Carlo adjusted limit and the equal-tailed posterior limit.
    The interval is never narrower than a normal one with the standard deviation `least_sd`.
    """
    interval = replace(
        adjusted_interval(x, loglik, level, _POSTERIOR_MEAN_SPAN, errors), floor=floor
    )
    grid, weights = interval.grid, interval.weights
    mean, tail = float(weights @ grid), (1 - level) / 2
    lower, upper = np.interp([tail, 1 - tail], weights.cumsum(), grid).tolist()
    lower, upper = min(interval.lower, lower, mean), max(interval.upper, upper, mean)
    missing = max(2 * NormalDist().inv_cdf(1 - tail) * least_sd - (upper - lower), 0.0)
    return replace(
        interval,
        estimate=mean,
        lower=max(float(lower - missing / 2), floor),
        open_below=interval.open_below and grid[0] > floor,
        upper=float(upper + missing / 2),
        mc_error=float(np.linalg.norm((weights * (grid - mean)) @ interval.noise)),
    )
