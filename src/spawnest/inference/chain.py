"""The first two links of the chain: IF2 from many starts, then a fair score for each."""

import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.inference.controls import Controls
from spawnest.inference.if2 import Search, search
from spawnest.inference.particle_filter import Score, score
from spawnest.model.process import Problem
from spawnest.seeds import generator

T = TypeVar("T")
R = TypeVar("R")


def on_cores(work: Callable[[T], R], items: Iterable[T], cores: int) -> list[R]:
    """Share independent work among the cores; the kernels release the interpreter's lock."""
    if cores == 1:
        return list(map(work, items))
    threads = ThreadPoolExecutor(cores)
    try:
        return list(threads.map(work, items))
    finally:
        threads.shutdown(cancel_futures=True)


@dataclass(frozen=True)
class Job:
    """One fit: its problem, how hard to work, and the name that its random draws derive from."""

    problem: Problem
    controls: Controls
    seed: int
    name: tuple[str | int, ...]
    cores: int = 1

    def rng(self, *what: str | int) -> np.random.Generator:
        return generator(self.seed, *self.name, *what)

    def map(self, work: Callable[[T], R], items: Iterable[T]) -> list[R]:
        return on_cores(work, items, self.cores)

    def with_particles_times(self, factor: int) -> "Job":
        return replace(self, controls=self.controls.with_particles_times(factor))

    def score(self, parameters: FloatArray, rng: np.random.Generator) -> Score:
        problem, controls = self.problem, self.controls
        size = controls.scoring_particles
        return score(problem.process, problem.priors, parameters, size, controls.replicates, rng)


@dataclass(frozen=True)
class Point:
    """Where a search ended, and the likelihood there."""

    parameters: FloatArray
    score: Score


def search_from_many_starts(job: Job) -> tuple[list[Search], list[Point]]:
    """One search from the counts' own guess, and the rest from points scattered around it.

    While no second search confirms the best, as many starts again are tried, up to a bound. The
    searches come with their scores.
    """

    def climb(number: int) -> Search:
        rng, problem = job.rng("search", number), job.problem
        scatter = (
            job.controls.start_spread * problem.scale * rng.standard_normal(problem.scale.size)
        )
        return search(problem, problem.start + (scatter if number else 0), job.controls, rng)

    searches: list[Search] = []
    for _ in range(1 + job.controls.retries):
        searches += job.map(climb, range(len(searches), len(searches) + job.controls.starts))
        if searches_agree(ends := rescore(job, searches)):
            break
    return searches, ends


def rescore(job: Job, searches: Sequence[Search]) -> list[Point]:
    """Score each end point under the model itself, without IF2's perturbations."""

    def point(number: int) -> Point:
        end = searches[number].end
        return Point(end, job.score(end, job.rng("rescore", number)))

    return job.map(point, range(len(searches)))


def best(points: Iterable[Point]) -> Point:
    return max(points, key=lambda point: point.score.loglik)


def searches_agree(ends: Sequence[Point]) -> bool:
    """Whether a second search confirms the best: within one log unit, beyond Monte Carlo error."""
    first, second = sorted((end.score for end in ends), key=lambda score: -score.loglik)[:2]
    return first.loglik - second.loglik <= 1.0 + 2 * math.hypot(first.se, second.se)
