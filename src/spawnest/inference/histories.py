"""Whole runs drawn from a fit, given all of its counts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.inference.filter_pass import Workspace
from spawnest.inference.model_interface import ARRIVED, FIRST_PARAMETER, PRESENT, Problem
from spawnest.inference.particle_filter import filter_once
from spawnest.inference.rescoring import Point

_PER_FILTER = 4
"""One filter's particles share their ancestors, so few runs are taken from each of many."""


@dataclass(frozen=True)
class Histories:
    """One row for each run drawn; `present` and `arrived` have a column for each step."""

    present: FloatArray
    arrived: FloatArray
    parameters: FloatArray


def draw_histories(
    problem: Problem,
    profile: Sequence[Point],
    filters: int,
    particles: int,
    rng: np.random.Generator,
) -> Histories:
    """Draw runs from across the profile, each point in proportion to its likelihood."""
    logliks = np.array([point.score.loglik for point in profile])
    weights = np.exp(logliks - logliks.max())
    steps, size = problem.process.counts.size, len(problem.names)
    paths, parameters = [np.empty((steps, FIRST_PARAMETER, 0))], [np.empty((size, 0))]
    for place in rng.choice(len(profile), filters, p=weights / weights.sum()):
        space = Workspace.of(problem.process, profile[place].parameters, particles, FIRST_PARAMETER)
        if math.isfinite(filter_once(problem.process, problem.priors, space, rng)):
            chosen = rng.integers(particles, size=_PER_FILTER)
            paths.append(space.history[:, :, chosen])
            parameters.append(space.particles[FIRST_PARAMETER : FIRST_PARAMETER + size, chosen])
    joined = np.concatenate(paths, axis=2)
    return Histories(joined[:, PRESENT].T, joined[:, ARRIVED].T, np.hstack(parameters).T)
