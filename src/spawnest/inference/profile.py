"""The profile likelihood of log escapement.

Scouts first walk out from the best search until the likelihood has clearly fallen on both sides.
An even grid over that range is then fitted afresh, and extended while the interval touches an end.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from spawnest.inference.chain import Job, Point, best
from spawnest.inference.if2 import search
from spawnest.inference.mcap import FEWEST_POINTS, ProfileInterval, adjusted_interval

_FURTHEST = math.log(100.0)
"""A limit more than a hundredfold from the best search is no limit."""
_EXTENSIONS = 3


def _fit_at(job: Job, escapement: float, known: Sequence[Point], *name: str | int) -> Point:
    """Maximise over everything else, starting from the nearest point already fitted."""
    usable = (point for point in known if math.isfinite(point.score.loglik))
    start = min(usable, key=lambda point: abs(point.parameters[0] - escapement)).parameters.copy()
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


def interval_of(points: Sequence[Point], level: float) -> ProfileInterval | None:
    """The adjusted interval for log escapement, or None if too few points have a likelihood."""
    usable = [point for point in points if math.isfinite(point.score.loglik)]
    if len(usable) < FEWEST_POINTS:
        return None
    x = np.array([point.parameters[0] for point in usable])
    return adjusted_interval(x, np.array([point.score.loglik for point in usable]), level)


def profile_escapement(job: Job, ends: Sequence[Point], level: float) -> list[Point]:
    """The profile's points in order of escapement; none if every search failed."""
    top = best(ends)
    if not math.isfinite(top.score.loglik):
        return []
    fall = NormalDist().inv_cdf((1 + level) / 2) ** 2 / 2 + 1.5
    (low, below), (high, above) = job.map(lambda side: _scout(job, top, side, fall), (-1, 1))
    known, points = below + above, list[Point]()
    grid = np.linspace(low, high, job.controls.profile_points)
    further = (grid[1] - grid[0]) * np.arange(1, grid.size // 3 + 1)

    for _ in range(1 + _EXTENSIONS):
        numbered = enumerate(grid, len(points))
        points += job.map(lambda item: _fit_at(job, item[1], known, "grid", item[0]), numbered)
        points.sort(key=lambda point: point.parameters[0])
        known.extend(points)
        interval = interval_of(points, level)
        if interval is None:
            break
        grid = np.concatenate(
            [
                points[0].parameters[0] - further if interval.open_below else [],
                points[-1].parameters[0] + further if interval.open_above else [],
            ]
        )
        grid = grid[np.abs(grid - top.parameters[0]) < _FURTHEST]
        if not grid.size:
            break
    return points
