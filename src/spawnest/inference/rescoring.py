"""Compute the likelihood again where each search ended, and compare the searches."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from spawnest.arrays import FloatArray
from spawnest.inference.if2 import Search
from spawnest.inference.job import Job
from spawnest.inference.particle_filter import Score


@dataclass(frozen=True)
class Point:
    """Where a search ended, and the likelihood there."""

    parameters: FloatArray
    score: Score


def best(points: Iterable[Point]) -> Point:
    return max(points, key=lambda point: point.score.loglik)


def searches_agree(ends: Sequence[Point]) -> bool:
    """Whether a second search confirms the best: within one log unit, beyond Monte Carlo error."""
    first, second = sorted((end.score for end in ends), key=lambda score: -score.loglik)[:2]
    return first.loglik - second.loglik <= 1.0 + 2 * math.hypot(first.se, second.se)


def rescore(job: Job, searches: Sequence[Search]) -> list[Point]:
    """Score each end point under the model itself, without IF2's perturbations."""

    def point(number: int) -> Point:
        end = searches[number].end
        return Point(end, job.score(end, job.rng("rescore", number)))

    return job.map(point, range(len(searches)))
