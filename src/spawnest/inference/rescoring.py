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
    """A set of parameter values, such as the end of a search, and the log-likelihood there."""

    parameters: FloatArray
    score: Score


def best(points: Iterable[Point]) -> Point:
    """Return the point with the highest log-likelihood."""
    return max(points, key=lambda point: point.score.loglik)


def searches_agree(ends: Sequence[Point]) -> bool:
    """Return whether the two best searches found nearly the same log-likelihood.

    They may differ by one unit, plus two Monte Carlo standard errors.
    """
    if len(ends) < 2:
        return True
    first, second = sorted((end.score for end in ends), key=lambda score: -score.loglik)[:2]
    return first.loglik - second.loglik <= 1.0 + 2 * math.hypot(first.se, second.se)


def rescore(job: Job, searches: Sequence[Search]) -> list[Point]:
    """Return the end point of each search, with its log-likelihood estimated by new filters.

    IF2's own log-likelihoods cannot be compared, because they include its random walk.
    """

    def point(number: int) -> Point:
        end = searches[number].end
        return Point(end, job.score(end, job.rng("rescore", number)))

    return job.map(point, range(len(searches)))
