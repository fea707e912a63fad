"""Sample the posterior distribution of a season's parameters with many independent filters.

Each particle draws its own value of every parameter. The particles that remain at the end of the
season are then a sample from the posterior. The filters' samples are combined by systematic
resampling, in which each filter is weighted by its likelihood.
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
    """A sample from the posterior distribution of one season."""

    parameters: FloatArray
    """The parameter values: draws x parameters."""
    arrived: FloatArray
    """The number of fish that had arrived by the last survey, in each draw."""
    log_evidence: float
    """The log marginal likelihood, which is the likelihood averaged over the priors."""


def draw_posterior(
    problem: Problem, filters: int, size: int, rng: np.random.Generator
) -> Posterior | None:
    """Return `size` posterior draws, or None if every filter lost all its particles."""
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
    cumulative = np.repeat(np.exp(logliks - logliks.max()), _KEPT_OF_EACH).cumsum()
    chosen = np.searchsorted(cumulative, (np.arange(size) + rng.random()) / size * cumulative[-1])
    drawn = np.hstack(kept)[:, chosen]
    return Posterior(drawn[1:].T, drawn[0], log_evidence)
