"""Draw the course of a run through the season, given all of its counts (particle smoothing)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.inference.filter_pass import Workspace
from spawnest.inference.model_interface import ARRIVED, FIRST_PARAMETER, PRESENT, Problem
from spawnest.inference.particle_filter import filter_once
from spawnest.inference.rescoring import Point
from spawnest.parallel import on_cores


@dataclass(frozen=True)
class Histories:
    """Runs drawn from a fitted model, one in each row.

    `present` holds the fish alive in the stream and `arrived` the fish that have arrived so far.
    Both have one column for each step of the filter.
    """

    present: FloatArray
    arrived: FloatArray
    parameters: FloatArray


def draw_histories(
    problem: Problem,
    profile: Sequence[Point],
    filters: int,
    particles: int,
    rng: np.random.Generator,
    per_filter: int = 4,
    cores: int = 1,
) -> Histories:
    """Return runs that could have produced the counts, drawn from `filters` particle filters.

    Each filter uses the parameters of one profile point, which is chosen with a probability
    proportional to its likelihood. It gives only a few runs, as its particles share ancestors.
    """
    logliks = np.array([point.score.loglik for point in profile])
    weights = np.exp(logliks - logliks.max())
    steps, size = problem.process.counts.size, len(problem.names)
    places = rng.choice(len(profile), filters, p=weights / weights.sum())

    def draw(task: tuple[int, np.random.Generator]) -> tuple[FloatArray, FloatArray]:
        place, own = task
        space = Workspace.of(
            problem.process, profile[place].parameters, particles, (PRESENT, ARRIVED)
        )
        if not math.isfinite(filter_once(problem.process, problem.priors, space, own)):
            return np.empty((steps, FIRST_PARAMETER, 0)), np.empty((size, 0))
        chosen = own.integers(particles, size=per_filter)
        return space.paths(chosen), space.particles[
            FIRST_PARAMETER : FIRST_PARAMETER + size, chosen
        ]

    found = on_cores(draw, zip(places, rng.spawn(filters), strict=True), cores)
    paths, parameters = zip(*found, strict=True)
    joined = np.concatenate(paths, axis=2)
    return Histories(joined[:, PRESENT].T, joined[:, ARRIVED].T, np.hstack(parameters).T)
