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
from spawnest.inference.importance_sampling import WideProposal, fit_proposal
from spawnest.inference.model_interface import ARRIVED, FIRST_PARAMETER, Problem
from spawnest.inference.particle_filter import filter_once
from spawnest.parallel import on_cores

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
    problem: Problem, filters: int, size: int, rng: np.random.Generator, cores: int = 1
) -> Posterior | None:
    """Return `size` posterior draws, or None if every filter lost all its particles."""
    process, given = problem.process, problem.priors
    first = given._replace(proposal_mean=problem.start, proposal_sd=problem.scale)
    priors, pilot = fit_proposal(process, first, _PARTICLES // 8, rng)
    # The particles get their escapements here, and the weights below give those their prior.
    sizes, is_other = WideProposal.around(pilot[0]), np.arange(given.sd.size) > 0
    priors = priors._replace(drawn=is_other, sd=np.where(is_other, given.sd, math.inf))
    rows, step = slice(ARRIVED, FIRST_PARAMETER + problem.start.size), _PARTICLES // _KEPT_OF_EACH
    logliks, kept = np.empty(filters), np.empty((1 + problem.start.size, filters, _KEPT_OF_EACH))
    generators = rng.spawn(filters)

    def run_filters(first: int) -> None:
        space = Workspace.of(process, problem.start, _PARTICLES)
        for number in range(first, filters, cores):
            space.particles[FIRST_PARAMETER] = sizes.values(_PARTICLES, number, filters)
            logliks[number] = filter_once(process, priors, space, generators[number])
            kept[:, number] = space.particles[rows, generators[number].integers(step) :: step]

    on_cores(run_filters, range(cores), cores)
    if not math.isfinite(highest := logliks.max()):
        return None
    log_fish = kept[1].ravel()
    prior = np.exp(-0.5 * ((log_fish - given.mean[0]) / given.sd[0]) ** 2) / given.sd[0]
    weights = np.repeat(np.exp(logliks - highest), _KEPT_OF_EACH) * prior / sizes.density(log_fish)
    log_evidence = float(highest + math.log(weights.mean() / math.sqrt(2 * math.pi)))
    cumulative = weights.cumsum()
    chosen = np.searchsorted(cumulative, (np.arange(size) + rng.random()) / size * cumulative[-1])
    drawn = kept.reshape(len(kept), -1).take(chosen, axis=1)
    return Posterior(drawn[1:].T, drawn[0], log_evidence)
