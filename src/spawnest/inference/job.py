"""The settings that every stage of one fit shares."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.inference.effort import Controls
from spawnest.inference.model_interface import Problem
from spawnest.inference.particle_filter import Score, score
from spawnest.parallel import R, T, on_cores
from spawnest.seeds import generator


@dataclass(frozen=True)
class Job:
    """One fit: the problem, the effort settings, and the seed and name for its random numbers."""

    problem: Problem
    controls: Controls
    seed: int
    name: tuple[str | int, ...]
    cores: int = 1

    def rng(self, *what: str | int) -> np.random.Generator:
        """Return the random number generator for the part of this fit that `what` names."""
        return generator(self.seed, *self.name, *what)

    def map(self, work: Callable[[T], R], items: Iterable[T]) -> list[R]:
        """Return `work(item)` for each item, computed on this job's cores."""
        return on_cores(work, items, self.cores)

    def with_particles_times(self, factor: int) -> "Job":
        """Return this job with `factor` times as many particles."""
        return replace(self, controls=self.controls.with_particles_times(factor))

    def score(self, parameters: FloatArray, rng: np.random.Generator) -> Score:
        """Return the log-likelihood at `parameters`, estimated by replicated particle filters."""
        problem, controls = self.problem, self.controls
        size = controls.scoring_particles
        return score(problem.process, problem.priors, parameters, size, controls.replicates, rng)
