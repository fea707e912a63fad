"""Aim the draws of the parameters that the filter averages over.

A particle keeps its draws for the whole season. With many surveys, almost none of the draws from
the prior fit, and resampling soon leaves a handful. Pilot filters find where the counts put them.
"""

import math
from dataclasses import replace

import numpy as np

from spawnest.inference.filter_pass import Workspace
from spawnest.inference.model_interface import FIRST_PARAMETER, Problem
from spawnest.inference.particle_filter import filter_once

_ROUNDS, _FILTERS = 4, 8
_WIDENING, _NARROWEST = 1.4, 0.2
"""A proposal is this much wider than the pilots' draws, and at least this share of the prior."""


def with_importance_proposal(problem: Problem, particles: int, rng: np.random.Generator) -> Problem:
    """The same problem, with proposals that suit the whole profile."""
    priors = problem.priors
    if not priors.drawn.any():
        return problem
    # The pilots draw everything, so that the proposals allow for any likely escapement.
    mean, sd = priors.mean.copy(), priors.sd.copy()
    mean[0], sd[0] = problem.start[0], 2 * problem.scale[0]
    pilot = priors.of(mean, sd, np.ones(mean.size, bool))
    space = Workspace.of(problem.process, mean, particles)
    swarm = space.particles[FIRST_PARAMETER : FIRST_PARAMETER + mean.size]
    for _ in range(_ROUNDS):
        # Filters count equally: one lucky filter must not narrow the proposal to its own draws.
        kept = [
            swarm.copy()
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
