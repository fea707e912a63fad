"""Compute the profile likelihood of log escapement.

The profile is the likelihood at fixed values of escapement, maximised over the other parameters.
First its range is found, by stepping away from the best search in both directions until the
likelihood has clearly fallen. The profile is then computed on an evenly spaced grid over that
range, and the grid is extended if the likelihood is still high at one end. If the Monte Carlo error
is too large, all of this is repeated with more particles, a limited number of times.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.lognormal import z_of
from spawnest.inference.effort import Controls
from spawnest.inference.if2 import search
from spawnest.inference.job import Job
from spawnest.inference.profile_intervals import (
    FEWEST_POINTS,
    ProfileInterval,
    adjusted_interval,
    posterior_mean_interval,
)
from spawnest.inference.rescoring import Point, best

_FURTHEST = math.log(100.0)
"""The profile stops at 100 times, or a hundredth of, the best search's escapement."""
_EXTENSIONS = 3
"""The greatest number of times that the grid is extended."""
_BEYOND_CUT = 2.5
"""How far below the interval's cutoff the profile is followed, in units of log-likelihood.

The tails beyond that hardly change the posterior mean.
"""
_FAILED_SEARCH_GAP = 20.0
"""A point this far below the best log-likelihood is dropped as a search that did not converge.

It would distort the whole smoothed profile.
"""
_RETRY_FACTOR = 3
"""Each repeat of a noisy profile has this many times more particles."""
_SHARED_AIM = 0.5
"""A shared likelihood is cheap, so its first repeat is made at this share of the accepted error."""
_MOST_SCATTER = 0.5
"""The largest accepted Monte Carlo error of one point's log-likelihood.

Noisier points can produce a false peak that looks precise.
"""
_FEWEST_EFFECTIVE = 10
"""The smallest accepted effective sample size. Below it, a filter understates its own error."""


def _usable(points: Sequence[Point]) -> list[Point]:
    """Return the points whose log-likelihood is finite."""
    return [point for point in points if math.isfinite(point.score.loglik)]


def _fit_at(job: Job, log_escapement: float, known: Sequence[Point], *name: str | int) -> Point:
    """Return the profile point at one log escapement, by maximising over the other parameters.

    The search starts from values interpolated between the nearest `known` points.
    """
    if job.shared:
        end = job.shared.best_at(log_escapement)
        return Point(end, job.shared.score(end))
    usable = np.array(sorted(point.parameters.tolist() for point in _usable(known)))
    start = np.array([np.interp(log_escapement, usable[:, 0], values) for values in usable.T])
    start[0] = log_escapement
    controls = replace(job.controls, iterations=math.ceil(job.controls.iterations / 2))
    rng = job.rng("profile", *name)
    end = search(job.problem, start, controls, rng, hold_escapement=True).end
    return Point(end, job.score(end, rng))


def _find_end_of_range(
    job: Job, top: Point, direction: int, fall: float
) -> tuple[float, list[Point]]:
    """Return the log escapement at which the profile has fallen by `fall` on one side of `top`.

    `direction` is -1 for the lower side and 1 for the upper side. The points that were fitted on
    the way are returned too.
    """
    path, stride = [top], 0.8 * job.problem.scale[0]
    while True:
        last = path[-1]
        path.append(
            _fit_at(job, last.parameters[0] + direction * stride, path, direction, len(path))
        )
        highest = best(path).score.loglik
        # For a quadratic profile, the square root of the fall is linear in the distance.
        before, after = (math.sqrt(highest - point.score.loglik) for point in path[-2:])
        if after > math.sqrt(fall):
            share = (math.sqrt(fall) - before) / (after - before)
            return last.parameters[0] + direction * stride * max(share, 0.2), path
        if abs(path[-1].parameters[0] - top.parameters[0]) > _FURTHEST:
            return path[-1].parameters[0], path
        stride *= 1.3


def interval_of(
    points: Sequence[Point],
    level: float,
    centre: bool,
    floor: float = -math.inf,
    least_sd: float = 0.0,
) -> ProfileInterval | None:
    """Return the estimate and interval of log escapement, or None if too few points are usable.

    The estimate is the posterior mean if `centre` is true, and the profile's maximum otherwise.
    """
    usable = _usable(points)
    if len(usable) < FEWEST_POINTS:
        return None
    lowest = best(usable).score.loglik - _FAILED_SEARCH_GAP
    found = [point for point in usable if point.score.loglik > lowest]
    usable = found if len(found) >= FEWEST_POINTS else usable
    x = np.array([point.parameters[0] for point in usable])
    loglik = np.array([point.score.loglik for point in usable])
    parts = [point.score.errors for point in usable]
    errors = None if parts[0] is None else np.array(parts)
    if centre:
        return posterior_mean_interval(x, loglik, level, floor, least_sd, errors)
    return adjusted_interval(x, loglik, level, errors=errors)


def noisiness(points: Sequence[Point], interval: ProfileInterval, controls: Controls) -> float:
    """Return the profile's Monte Carlo error divided by the error that the effort level accepts.

    Several measures of error are compared with their limits, and the worst ratio is returned.
    """
    error = max(interval.mc_error, interval.limits_mc_error / 2) / controls.tolerance
    few = _FEWEST_EFFECTIVE / best(points).score.smallest_ess
    return max(error, few, interval.scatter / _MOST_SCATTER)


def _first_grid(job: Job, top: Point, level: float) -> tuple[FloatArray, list[Point]]:
    """Return the profile's grid of log escapements, and the points fitted to find its range."""
    # Levels under 90% use the grid for 90%. A narrower grid would change the estimate.
    fall = z_of(max(level, 0.9)) ** 2 / 2 + _BEYOND_CUT
    (low, below), (high, above) = job.map(
        lambda side: _find_end_of_range(job, top, side, fall), (-1, 1)
    )
    centre, half_width = top.parameters[0], math.sqrt(2 * fall) * job.problem.least_sd
    low, high = min(low, centre - half_width), max(high, centre + half_width)
    return np.linspace(low, high, job.controls.profile_points), below + above


def _profile_once(job: Job, top: Point, level: float) -> list[Point]:
    """Return the profile's points on a grid, which is extended while an end is still too high."""
    (grid, known), points = _first_grid(job, top, level), list[Point]()
    further = (grid[1] - grid[0]) * np.arange(1, grid.size // 3 + 1)
    for _ in range(1 + _EXTENSIONS):
        numbered = enumerate(grid, len(points))
        points += job.map(lambda item: _fit_at(job, item[1], known, "grid", item[0]), numbered)
        points.sort(key=lambda point: point.parameters[0])
        known.extend(points)
        interval = interval_of(points, max(level, 0.9), job.problem.uses_posterior_mean)
        if interval is None:
            break
        # Monte Carlo error may have ended the range too early, before the profile had fallen.
        still_high = interval.smooth[[0, -1]] > interval.cut - _BEYOND_CUT / 2
        grid = np.concatenate(
            [
                points[0].parameters[0] - further if still_high[0] else [],
                points[-1].parameters[0] + further if still_high[1] else [],
            ]
        )
        grid = grid[np.abs(grid - top.parameters[0]) < _FURTHEST]
        if not grid.size:
            break
    return points


def profile_escapement(job: Job, ends: Sequence[Point], level: float) -> list[Point]:
    """Return the points of the profile likelihood, in order of escapement.

    `ends` are the results of the searches. The list is empty if every search failed.
    """
    top = best(ends)
    # Points from a shared likelihood take less time than starting a thread does.
    larger, job = job.larger, replace(job, cores=1) if job.shared else job
    if not math.isfinite(top.score.loglik):
        return []
    points = _profile_once(job, top, level)
    for retry in range(1, 1 + job.controls.retries):
        interval = interval_of(points, max(level, 0.9), job.problem.uses_posterior_mean)
        share = _SHARED_AIM if job.shared and retry == 1 else 1
        aim = replace(job.controls, tolerance=share * job.controls.tolerance)
        if interval is None or noisiness(points, interval, aim) <= 1:
            break
        larger_job = replace(larger(_RETRY_FACTOR**retry, retry), cores=job.cores)
        top = _fit_at(larger_job, interval.estimate, points, "centre")
        points = (
            _profile_once(larger_job, top, level) if math.isfinite(top.score.loglik) else points
        )
    return points
