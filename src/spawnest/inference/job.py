"""The settings that every stage of one fit shares."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.inference.effort import Controls
from spawnest.inference.model_interface import Problem
from spawnest.inference.particle_filter import Score, score
from spawnest.parallel import R, T, on_cores
from spawnest.seeds import generator


class SharedLikelihood(Protocol):
    """The likelihood of any maximised parameters, estimated from one set of simulated runs."""

    def score(self, parameters: FloatArray) -> Score:
        """Return the log-likelihood plus the log prior, as a filter would estimate it."""

    def best_at(self, log_escapement: float) -> FloatArray:
        """Return the parameters that have the highest score at this escapement."""

    def again(self, job: "Job") -> "SharedLikelihood | None":
        """Return a new estimate, with the effort and the random numbers of `job`."""


@dataclass(frozen=True)
class Job:
    """One fit: the problem, the effort settings, and the seed and name for its random numbers."""

    problem: Problem
    controls: Controls
    seed: int
    name: tuple[str | int, ...]
    cores: int = 1
    shared: SharedLikelihood | None = None
    """If the model has one, it takes the place of new filters for each set of parameters."""

    def rng(self, *what: str | int) -> np.random.Generator:
        """Return the random number generator for the part of this fit that `what` names."""
        return generator(self.seed, *self.name, *what)

    def map(self, work: Callable[[T], R], items: Iterable[T]) -> list[R]:
        """Return `work(item)` for each item, computed on this job's cores."""
        return on_cores(work, items, self.cores)

    def larger(self, factor: int, *name: str | int) -> "Job":
        """Return this job with `factor` times as many particles, and new random numbers."""
        job = replace(
            self, controls=self.controls.with_particles_times(factor), name=(*self.name, *name)
        )
        return replace(job, shared=self.shared and self.shared.again(job))

    def score(self, parameters: FloatArray, rng: np.random.Generator) -> Score:
        """Return the log-likelihood at `parameters`, estimated by replicated particle filters."""
        if self.shared:
            return self.shared.score(parameters)
        problem, controls = self.problem, self.controls
        size = controls.scoring_particles
        return score(problem.process, problem.priors, parameters, size, controls.replicates, rng)
