"""Draws of a season's parameters given its counts, from many independent filters.

Each particle draws every parameter for itself, so those that survive the season are a sample of
the posterior. A filter's share of the draws is its share of the likelihood.
"""

import math
from dataclasses import dataclass

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.inference.filter_pass import Workspace
from spawnest.inference.importance_sampling import with_importance_proposal
from spawnest.inference.model_interface import ARRIVED, FIRST_PARAMETER, Problem
from spawnest.inference.particle_filter import filter_once, log_mean_likelihood

_PARTICLES = 4096
_KEPT_OF_EACH = 1024


@dataclass(frozen=True)
class Posterior:
    parameters: FloatArray
    """Draws x parameters."""
    arrived: FloatArray
    """The fish that had come by the last survey, in each draw."""
    log_evidence: float
    """The likelihood, averaged over the priors."""


def draw_posterior(
    problem: Problem, filters: int, size: int, rng: np.random.Generator
) -> Posterior | None:
    """None if every filter lost all its particles."""
    problem = with_importance_proposal(problem, _PARTICLES // 4, rng)
    space = Workspace.of(problem.process, problem.start, _PARTICLES)
    rows, step = slice(ARRIVED, FIRST_PARAMETER + problem.start.size), _PARTICLES // _KEPT_OF_EACH
    logliks, kept = np.empty(filters), []
    for number in range(filters):
        logliks[number] = filter_once(problem.process, problem.priors, space, rng)
        kept.append(space.particles[rows, rng.integers(step) :: step].copy())
    log_evidence = log_mean_likelihood(logliks)[0]
    if not math.isfinite(log_evidence):
        return None
    reached = np.repeat(np.exp(logliks - logliks.max()), _KEPT_OF_EACH).cumsum()
    chosen = np.searchsorted(reached, (np.arange(size) + rng.random()) / size * reached[-1])
    drawn = np.hstack(kept)[:, chosen]
    return Posterior(drawn[1:].T, drawn[0], log_evidence)
