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
