"""Importance sampling for the parameters that the particle filter integrates over.

Each particle draws these parameters once and keeps them for the whole season. In a season with many
surveys, almost no draws from the prior fit the counts, so resampling soon leaves only a few
distinct particles. Pilot filters therefore first find the region that the counts support. The
parameters are then drawn from a normal proposal distribution around that region, and the weights
correct for the difference from the prior.
"""

import math
from dataclasses import replace

import numpy as np

from spawnest.inference.filter_pass import Workspace
from spawnest.inference.model_interface import FIRST_PARAMETER, Problem
from spawnest.inference.particle_filter import filter_once

_ROUNDS, _FILTERS = 4, 8
_WIDENING, _NARROWEST = 1.4, 0.2
"""The proposal's standard deviation is `_WIDENING` times that of the pilot filters' draws.

It is at least `_NARROWEST` times the prior's standard deviation.
"""


def with_importance_proposal(problem: Problem, particles: int, rng: np.random.Generator) -> Problem:
    """Return the problem with a proposal distribution fitted by pilot filters.

    One proposal serves every value of escapement in the profile.
    """
    priors = problem.priors
    if not priors.drawn.any():
        return problem
    # The pilot filters draw all parameters, so that the proposal suits any likely escapement.
    mean, sd = priors.mean.copy(), priors.sd.copy()
    mean[0], sd[0] = problem.start[0], 2 * problem.scale[0]
    pilot = priors.of(mean, sd, np.ones(mean.size, bool))
    space = Workspace.of(problem.process, mean, particles)
    parameters = space.particles[FIRST_PARAMETER : FIRST_PARAMETER + mean.size]
    for _ in range(_ROUNDS):
        # All filters get equal weight. Otherwise one filter with a high likelihood by chance
        # would narrow the proposal to its own draws.
        kept = [
            parameters.copy()
            for _ in range(_FILTERS)
            if math.isfinite(filter_once(problem.process, pilot, space, rng))
        ]
        if not kept:
            break
        draws = np.hstack(kept)
        width = np.clip(_WIDENING * draws.std(axis=1), _NARROWEST * sd, sd)
        pilot = pilot._replace(proposal_mean=draws.mean(axis=1), proposal_sd=width)
    priors = priors._replace(proposal_mean=pilot.proposal_mean, proposal_sd=pilot.proposal_sd)
    return replace(problem, priors=priors)
