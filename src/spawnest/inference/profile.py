"""The profile likelihood of log escapement.

Scouts first walk out from the best search until the likelihood has clearly fallen on both sides.
An even grid over that range is then fitted afresh, and extended while the interval touches an end.
While its Monte Carlo error is too large it is fitted again with more particles, up to a bound.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.inference.effort import Controls
from spawnest.inference.if2 import search
from spawnest.inference.job import Job
from spawnest.inference.profile_intervals import (
    FEWEST_POINTS,
    ProfileInterval,
    adjusted_interval,
    centred_interval,
)
from spawnest.inference.rescoring import Point, best

_FURTHEST = math.log(100.0)
"""A limit more than a hundredfold from the best search is no limit."""
_EXTENSIONS = 3
_BEYOND_CUT = 2.5
"""Log units: far enough that the tails left out hardly move the centre."""
_LOST = 20.0
"""A point this far below the best is a search that got lost, and would bend the whole smooth."""
_RETRY_FACTOR = 3
_MOST_SCATTER = 0.5
"""Points noisier than this, in log units, can make a false peak that looks precise."""
_FEWEST_EFFECTIVE = 10
"""With fewer effective particles at some survey, a filter understates its own error."""


def _usable(points: Sequence[Point]) -> list[Point]:
    return [point for point in points if math.isfinite(point.score.loglik)]


def _fit_at(job: Job, escapement: float, known: Sequence[Point], *name: str | int) -> Point:
    """Maximise over everything else, starting between the nearest points already fitted."""
    usable = np.array(sorted(point.parameters.tolist() for point in _usable(known)))
    start = np.array([np.interp(escapement, usable[:, 0], values) for values in usable.T])
    start[0] = escapement
    controls = replace(job.controls, iterations=math.ceil(job.controls.iterations / 2))
    rng = job.rng("profile", *name)
    end = search(job.problem, start, controls, rng, hold_escapement=True).end
    return Point(end, job.score(end, rng))


def _scout(job: Job, top: Point, direction: int, fall: float) -> tuple[float, list[Point]]:
    """Where the profile has fallen by `fall` on one side, and the points fitted on the way."""
    path, stride = [top], 0.8 * job.problem.scale[0]
    while True:
        last = path[-1]
        path.append(
            _fit_at(job, last.parameters[0] + direction * stride, path, direction, len(path))
        )
        highest = best(path).score.loglik
        # A quadratic's fall has a square root that is linear in the distance.
        before, after = (math.sqrt(highest - point.score.loglik) for point in path[-2:])
        if after > math.sqrt(fall):
            share = (math.sqrt(fall) - before) / (after - before)
            return last.parameters[0] + direction * stride * max(share, 0.2), path
        if abs(path[-1].parameters[0] - top.parameters[0]) > _FURTHEST:
            return path[-1].parameters[0], path
        stride *= 1.3


def interval_of(points: Sequence[Point], level: float, centre: bool) -> ProfileInterval | None:
    """The adjusted interval for log escapement, or None if too few points have a likelihood."""
    usable = _usable(points)
    if len(usable) < FEWEST_POINTS:
        return None
    lowest = best(usable).score.loglik - _LOST
    found = [point for point in usable if point.score.loglik > lowest]
    usable = found if len(found) >= FEWEST_POINTS else usable
    x = np.array([point.parameters[0] for point in usable])
    loglik = np.array([point.score.loglik for point in usable])
    return (centred_interval if centre else adjusted_interval)(x, loglik, level)


def noisiness(points: Sequence[Point], interval: ProfileInterval, controls: Controls) -> float:
    """The profile's Monte Carlo error as a multiple of what its effort allows."""
    error = max(interval.mc_error, interval.limits_mc_error / 2) / controls.tolerance
    few = _FEWEST_EFFECTIVE / best(points).score.smallest_ess
    return max(error, few, interval.scatter / _MOST_SCATTER)


def _scouted_grid(job: Job, top: Point, level: float) -> tuple[FloatArray, list[Point]]:
    # A low level must not narrow the grid, or the estimate would depend on it.
    fall = NormalDist().inv_cdf((1 + max(level, 0.9)) / 2) ** 2 / 2 + _BEYOND_CUT
    (low, below), (high, above) = job.map(lambda side: _scout(job, top, side, fall), (-1, 1))
    centre, reach = top.parameters[0], math.sqrt(2 * fall) * job.problem.least_sd
    low, high = min(low, centre - reach), max(high, centre + reach)
    return np.linspace(low, high, job.controls.profile_points), below + above


def _profile_once(job: Job, top: Point, level: float) -> list[Point]:
    (grid, known), points = _scouted_grid(job, top, level), list[Point]()
    further = (grid[1] - grid[0]) * np.arange(1, grid.size // 3 + 1)
    for _ in range(1 + _EXTENSIONS):
        numbered = enumerate(grid, len(points))
        points += job.map(lambda item: _fit_at(job, item[1], known, "grid", item[0]), numbered)
        points.sort(key=lambda point: point.parameters[0])
        known.extend(points)
        interval = interval_of(points, max(level, 0.9), job.problem.centred)
        if interval is None:
            break
        # A noisy scout may have stopped short, where the profile has not yet fallen.
        short = interval.smooth[[0, -1]] > interval.cut - _BEYOND_CUT / 2
        grid = np.concatenate(
            [
                points[0].parameters[0] - further if short[0] else [],
                points[-1].parameters[0] + further if short[1] else [],
            ]
        )
        grid = grid[np.abs(grid - top.parameters[0]) < _FURTHEST]
        if not grid.size:
            break
    return points


def profile_escapement(job: Job, ends: Sequence[Point], level: float) -> list[Point]:
    """The profile's points in order of escapement; none if every search failed."""
    top = best(ends)
    if not math.isfinite(top.score.loglik):
        return []
    points = _profile_once(job, top, level)
    for retry in range(1, 1 + job.controls.retries):
        interval = interval_of(points, max(level, 0.9), job.problem.centred)
        if interval is None or noisiness(points, interval, job.controls) <= 1:
            break
        harder = replace(job.with_particles_times(_RETRY_FACTOR**retry), name=(*job.name, retry))
        top = _fit_at(harder, interval.estimate, points, "centre")
        points = _profile_once(harder, top, level) if math.isfinite(top.score.loglik) else points
    return points
