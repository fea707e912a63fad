"""The likelihood of every number of redds, from one set of particle filters.

Each particle ends with a total and its variance, so the likelihood is a mixture of normal curves.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.evidence.redds.model import DUG, TOTAL, VARIANCE, ReddModel
from spawnest.inference.filter_pass import Workspace
from spawnest.inference.importance_sampling import fit_proposal, with_proposal_of
from spawnest.inference.job import Job
from spawnest.inference.model_interface import FIRST_PARAMETER
from spawnest.inference.particle_filter import Score, filter_once
from spawnest.inference.rescoring import Point, best

_KEPT = 512
"""The particles that are kept from each filter."""


@dataclass(frozen=True)
class SharedRedds:
    """The results of some filters, in which the total number of redds was left open."""

    logliks: FloatArray
    particles: FloatArray
    """Rows x filters x particles."""
    smallest_ess: float
    typical: FloatArray
    """The mean of the parameters."""

    @cached_property
    def _curves(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        variance = self.particles[VARIANCE]
        heights = self.logliks[:, None] - 0.5 * np.log(variance)
        return np.log(self.particles[TOTAL]), 0.5 / variance, heights

    def middle(self) -> Point:
        """Return the likeliest of some quantiles of the particles' totals."""
        tried = map(self.best_at, np.quantile(self._curves[0], [0.05, 0.15, 0.3, 0.5, 0.7]))
        return best(Point(one, self.score(one)) for one in tried)

    def score(self, parameters: FloatArray) -> Score:
        """Return the log-likelihood of the log number of redds, `parameters[0]`."""
        centres, steepness, heights = self._curves
        each = heights - steepness * (parameters[0] - centres) ** 2
        ratios = np.exp(each - (highest := each.max())).mean(axis=1)
        errors = (ratios / ratios.mean() - 1) / math.sqrt(ratios.size * (ratios.size - 1))
        loglik = float(highest + math.log(ratios.mean()))
        return Score(loglik, float(np.linalg.norm(errors)), self.smallest_ess, errors=errors)

    def best_at(self, log_escapement: float) -> FloatArray:
        return np.append(log_escapement, self.typical[1:])

    def again(self, job: Job) -> "SharedRedds":
        return _simulate(job)

    @property
    def dug_share(self) -> float:
        """Return the median share of the redds that had been dug by the last surveys."""
        return float(np.median(self.particles[DUG] / self.particles[TOTAL]))

    def moments(self, parameter: int) -> tuple[float, float]:
        """Return the posterior mean and standard deviation of a parameter of the curve."""
        draws = self.particles[FIRST_PARAMETER + parameter]
        return float(draws.mean()), float(draws.std())


def _open_model(job: Job) -> ReddModel:
    return cast(ReddModel, job.problem.process)._replace(weighs_total=False)


def _simulate(job: Job) -> SharedRedds:
    problem, model, size = job.problem, _open_model(job), job.controls.scoring_particles
    space, rng = Workspace.of(model, problem.start, size), job.rng("shared")
    logliks, kept, ess = [], [], []
    for _ in range(2 * job.controls.shared_replicates):
        logliks.append(filter_once(model, problem.priors, space, rng))
        kept.append(space.particles[:, :: max(size // _KEPT, 1)].copy())
        ess.append(space.effective.min())
    particles = np.stack(kept, axis=1)
    typical = particles[FIRST_PARAMETER : FIRST_PARAMETER + problem.start.size].mean(axis=(1, 2))
    return SharedRedds(np.array(logliks), particles, float(np.median(ess)), typical)


def share_redds(job: Job) -> Job:
    """Return the job with a fitted proposal distribution and its shared likelihood."""
    given = job.problem.priors
    sd = np.where(given.drawn, given.sd, 0.0)
    pilot = given.of(given.mean, sd, np.ones(sd.size, bool))
    size = job.controls.scoring_particles // 4
    fitted, _ = fit_proposal(_open_model(job), pilot, size, job.rng("pilot"))
    job = replace(job, problem=with_proposal_of(job.problem, fitted))
    return replace(job, shared=_simulate(job))
