"""Importance sampling for the parameters that the particle filter integrates over.

Each particle draws these parameters once and keeps them for the whole season. In a season with many
surveys, almost no draws from the prior fit the counts, so resampling soon leaves only a few
distinct particles. Pilot filters therefore first find the region that the counts support. The
parameters are then drawn from a normal proposal distribution around that region, and the weights
correct for the difference from the prior.
"""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.inference.filter_pass import Workspace
from spawnest.inference.model_interface import FIRST_PARAMETER, Priors, Problem, Process
from spawnest.inference.particle_filter import filter_once

_ROUNDS, _FILTERS = 3, 8
_WIDENING, _NARROWEST = 1.4, 0.2
"""The proposal's standard deviation is `_WIDENING` times that of the pilot filters' draws.

It is at least `_NARROWEST` times the standard deviation with which the pilot filters started.
"""
_WIDE_PARTS = np.array([[0.5, 0.0, 1.0], [0.5, 1.5, 2.2]])
"""The weight, the mean and the sd of each normal part of a `WideProposal`, in units of its sd."""


def fit_proposal(
    process: Process, priors: Priors, particles: int, rng: np.random.Generator
) -> tuple[Priors, FloatArray]:
    """Return the priors with a proposal that pilot filters have fitted, and the pilot's draws.

    All parameters must be drawn. The draws are parameters x draws. If every filter fails, they are
    from the proposal of `priors`.
    """
    first_sd, space = priors.proposal_sd, Workspace.of(process, priors.mean, particles)
    parameters = space.particles[FIRST_PARAMETER : FIRST_PARAMETER + first_sd.size]
    draws = priors.proposal_mean[:, None] + np.outer(first_sd, [-1, 1])
    for _ in range(_ROUNDS):
        # All filters get equal weight. Otherwise one filter with a high likelihood by chance
        # would narrow the proposal to its own draws.
        kept = [
            parameters[:, ::4].copy()
            for _ in range(_FILTERS)
            if math.isfinite(filter_once(process, priors, space, rng))
        ]
        if not kept:
            break
        draws = np.hstack(kept)
        width = np.clip(_WIDENING * draws.std(axis=1), _NARROWEST * first_sd, priors.sd)
        priors = priors._replace(proposal_mean=draws.mean(axis=1), proposal_sd=width)
    return priors, draws


def with_proposal_of(problem: Problem, fitted: Priors) -> Problem:
    """Return the problem with the proposal distribution of `fitted`."""
    proposal = {"proposal_mean": fitted.proposal_mean, "proposal_sd": fitted.proposal_sd}
    return replace(problem, priors=problem.priors._replace(**proposal))  # type: ignore[arg-type]


def with_importance_proposal(problem: Problem, particles: int, rng: np.random.Generator) -> Problem:
    """Return the problem with a proposal distribution fitted by pilot filters.

    One proposal serves every value of escapement in the profile.
    """
    if not problem.priors.drawn.any():
        return problem
    # The pilot filters draw all parameters, so that the proposal suits any likely escapement.
    mean, sd = problem.priors.mean.copy(), problem.priors.sd.copy()
    mean[0], sd[0] = problem.start[0], 2 * problem.scale[0]
    pilot = Priors.of(mean, sd, np.ones(mean.size, bool))
    return with_proposal_of(problem, fit_proposal(problem.process, pilot, particles, rng)[0])


@cache
def _wide_quantiles(size: int) -> FloatArray:
    grid, (weights, means, sds) = np.linspace(-16, 18, 6801), _WIDE_PARTS.T
    shares = np.vectorize(math.erfc)((means - grid[:, None]) / (sds * math.sqrt(2))) @ weights / 2
    return np.asarray(np.interp((np.arange(size) + 0.5) / size, shares, grid))


@dataclass(frozen=True)
class WideProposal:
    """A proposal distribution with long tails, for the size of a run.

    Counts that missed part of a run allow much larger runs, and a normal proposal would seldom try
    those. This one is a mixture of two normal distributions, and its upper tail is the longer one.
    """

    mean: float
    sd: float

    @classmethod
    def around(cls, draws: FloatArray) -> "WideProposal":
        return cls(float(draws.mean()), max(float(draws.std()), 0.08))

    def values(self, size: int, part: int = 0, parts: int = 1) -> FloatArray:
        """Return evenly spaced quantiles of one of several equally likely parts of the proposal.

        They serve as draws without Monte Carlo error. Each part should get a filter of its own.
        Otherwise resampling would soon leave no particle in the tails.
        """
        return self.mean + self.sd * _wide_quantiles(size * parts)[part * size : (part + 1) * size]

    def density(self, values: FloatArray) -> FloatArray:
        weights, means, sds = _WIDE_PARTS.T
        z = (((values - self.mean) / self.sd)[..., None] - means) / sds
        return np.asarray(np.exp(-0.5 * z * z) @ (weights / sds) / self.sd / math.sqrt(2 * math.pi))
