"""Simulate one set of runs that gives the likelihood of every escapement.

The particles hold shares of the run, which do not depend on its size. A run that a filter has found
can therefore be rescaled to other sizes, and its likelihood computed exactly there. The filters
draw the level x (see `shared_likelihood.py`) from a wide proposal distribution q, and then

    likelihood(x) = mean of  Z p(counts | run, x) / integral of q(x') p(counts | run, x') dx'

Z is a filter's own likelihood, and the mean is over the filters and their particles. This is
Rao-Blackwellised importance sampling. Independent replicates give its Monte Carlo error.

With carcasses, the filters also draw the *shortfall*: the level minus the log of the carcasses that
the surveys would count in all. The counts pin that down, whatever the escapement and the recovery.

It has one approximation. The shares of a run of a few dozen fish vary more than those of a large
run, and a rescaled run keeps the variation of the size at which it was drawn.
"""

import math
from collections.abc import Sequence
from dataclasses import astuple, replace
from typing import NamedTuple, cast

import numpy as np

from spawnest.arrays import FloatArray, IntArray
from spawnest.inference.filter_pass import Workspace
from spawnest.inference.importance_sampling import WideProposal, fit_proposal, with_proposal_of
from spawnest.inference.job import Job
from spawnest.inference.model_interface import FIRST_PARAMETER, PRESENT, Priors, Problem
from spawnest.inference.particle_filter import filter_once
from spawnest.models.default.carcasses import log_carcass_index
from spawnest.models.default.model import ALL_FOUND, ESCAPEMENT, LIFE, PARAMETERS, DefaultModel
from spawnest.models.default.observations import TOTAL_CV
from spawnest.models.default.rescaling import carcass_likelihoods, live_likelihoods
from spawnest.models.default.shared_likelihood import (
    OF_DETECTION,
    OF_LIFE,
    GapPrior,
    GridLikelihood,
)

_OF_INDEX = [*map(PARAMETERS.index, ("recovery_score", "log_vanishing", "log_carcass_scale"))]
"""The places of the parameters that set the carcasses counted for each dead fish."""
_PARTS = 8
"""One replicate has this many filters, each for one part of the proposal of the level."""
_RUNS_OF_A_FILTER, _RUNS_FOR_CHECKS = 96, 200
_PILOT_SD, _FIRST_SD = 2.0, 0.7
"""The pilot filters' nearly flat prior of log escapement, and their first proposal, as sds."""
_LEAST_GAP_SD = 0.15
"""Gaps and shortfalls are drawn with at least this sd, so that the grid can resolve them."""
_STEP, _MOST_STEPS = 0.25, 160
"""The grid's step for one count. More counts get a finer grid, as their likelihood is narrower."""


class SharedRuns(GridLikelihood):
    """A likelihood that can be simulated again with more effort."""

    def again(self, job: Job) -> "SharedRuns | None":
        """Return a new estimate, with the effort and the random numbers of `job`."""
        return _simulate(job, self.proposals)


class _Filtered(NamedTuple):
    """The result of one filter, with some of its runs. The last axis of each array is the run."""

    replicate: int
    part: int
    loglik: float
    smallest_ess: float
    parameters: FloatArray
    paths: FloatArray


def can_share_runs(model: DefaultModel) -> bool:
    """Return whether the live counts depend on survey life and detection only through the level."""
    return not model.residents and float(np.ptp(model.detection_cv[model.seen_share > 0])) < 1e-9


def share_runs(job: Job) -> Job:
    """Return the job with a fitted proposal distribution and its shared likelihood."""
    problem, size = job.problem, job.controls.scoring_particles // 4
    model = cast(DefaultModel, problem.process)._replace(log_fewest_fish=-math.inf)
    fitted, draws = fit_proposal(model, _pilot_priors(problem), size, job.rng("pilot"))
    gaps = draws[OF_LIFE] - fitted.mean[OF_LIFE]
    of_level, shortfalls = WideProposal.around(draws[0] + gaps), gaps - _index(model, draws)
    proposals = np.array(
        [astuple(of_level), (shortfalls.mean(), max(1.4 * shortfalls.std(), _LEAST_GAP_SD))]
    )
    job = replace(job, problem=with_proposal_of(problem, fitted))
    return replace(job, shared=_simulate(job, proposals))


def _replicates(job: Job) -> int:
    """Return the number of replicates. Carcasses need twice as many for the same error."""
    has_dead = cast(DefaultModel, job.problem.process).carcasses.size > 0
    return job.controls.shared_replicates * (1 + has_dead)


def _index(model: DefaultModel, parameters: FloatArray) -> FloatArray | float:
    return log_carcass_index(model, parameters.T) if model.carcasses.size else 0.0


def _normal_density(
    values: FloatArray, mean: FloatArray | float, sd: FloatArray | float
) -> FloatArray:
    return np.asarray(np.exp(-0.5 * ((values - mean) / sd) ** 2) / sd / math.sqrt(2 * math.pi))


def _pilot_priors(problem: Problem) -> Priors:
    """Return priors in which the survey life makes the whole gap. Without carcasses it is zero."""
    mean, sd = problem.priors.mean.copy(), problem.priors.sd.copy()
    gap_sd = max(math.sqrt(GapPrior.of(problem).variance), _LEAST_GAP_SD)
    gap_sd *= cast(DefaultModel, problem.process).carcasses.size > 0
    mean[0], sd[[0, OF_LIFE, OF_DETECTION]] = problem.start[0], (_PILOT_SD, gap_sd, 0)
    return Priors(mean, sd, np.ones(mean.size, bool), mean, np.append(_FIRST_SD, sd[1:]))


def _run_filters(job: Job, proposals: FloatArray) -> list[_Filtered]:
    """Return the results of the filters that did not lose all their particles."""
    problem, given, size = job.problem, job.problem.priors, job.controls.scoring_particles // 2
    model = cast(DefaultModel, problem.process)._replace(
        log_fewest_fish=-math.inf, for_rescaling=True
    )
    of_level, has_dead = WideProposal(*proposals[0]), model.carcasses.size > 0
    is_set = np.isin(np.arange(problem.start.size), (0, OF_LIFE, OF_DETECTION))
    mean, sd = given.mean.copy(), np.where(is_set, math.inf, given.sd)
    # The filters keep the carcass index near its proposal. `_simulate` weights it to its prior.
    mean[_OF_INDEX], sd[_OF_INDEX] = given.proposal_mean[_OF_INDEX], given.proposal_sd[_OF_INDEX]
    priors = given._replace(drawn=~is_set, mean=mean, sd=sd)
    runs = _RUNS_OF_A_FILTER * (1 + has_dead)

    def run_replicate(replicate: int) -> list[_Filtered]:
        rng, found = job.rng("shared", replicate), []
        space = Workspace.of(model, problem.start, size, (PRESENT, ALL_FOUND)[: 1 + has_dead])
        for part in range(_PARTS):
            shortfalls = rng.normal(proposals[1, 0], proposals[1, 1], size) if has_dead else 0.0
            space.particles[ESCAPEMENT] = of_level.values(size, part, _PARTS) - shortfalls
            space.particles[LIFE] = given.mean[OF_LIFE] + shortfalls
            if math.isfinite(loglik := filter_once(model, priors, space, rng)):
                chosen = ((np.arange(runs) + rng.random()) * size / runs).astype(int)
                rows = space.particles[FIRST_PARAMETER : FIRST_PARAMETER + is_set.size, chosen]
                ess, paths = space.effective.min(), space.paths(chosen)
                found.append(_Filtered(replicate, part, loglik, ess, rows, paths))
        return found

    return [one for own in job.map(run_replicate, range(_replicates(job))) for one in own]


def _grid(values: FloatArray, step: float) -> FloatArray:
    """Return an even grid that reaches well beyond the values on both sides."""
    margin = max(5 * step, float(values.std()))
    low, high = values.min() - margin, values.max() + margin
    return np.linspace(low, high, min(math.ceil((high - low) / step) + 1, _MOST_STEPS))


def _index_weights(priors: Priors, parameters: FloatArray) -> FloatArray:
    """Return each run's prior density over its proposal density, for the carcass index."""
    weights = np.ones(parameters.shape[1])
    for at in (at for at in _OF_INDEX if priors.sd[at]):
        weights *= _normal_density(parameters[at], priors.mean[at], priors.sd[at])
        weights /= _normal_density(parameters[at], priors.proposal_mean[at], priors.proposal_sd[at])
    return weights


def _runs_for_checks(filters: Sequence[_Filtered], weights: FloatArray) -> IntArray:
    """Return the places of some runs from the posterior, given their `weights` in their filters.

    The replicates get equal weight. For counts that fit badly, one lucky filter would otherwise
    supply every run, and hide the bad fit.
    """
    parts = np.array([one.part for one in filters])
    logliks = np.array([one.loglik for one in filters])
    of_part = np.bincount(parts, np.exp(logliks - logliks.max()))[parts]
    cumulative = (weights * np.repeat(of_part, weights.size // parts.size)).cumsum()
    even = (np.arange(_RUNS_FOR_CHECKS) + 0.5) / _RUNS_FOR_CHECKS
    return np.asarray(np.searchsorted(cumulative / cumulative[-1], even))


def _simulate(job: Job, proposals: FloatArray) -> SharedRuns | None:
    """Run the filters, and return their likelihood on a grid, or None if all of them failed."""
    problem, model = job.problem, cast(DefaultModel, job.problem.process)
    if not (filters := _run_filters(job, proposals)):
        return None
    parameters = np.concatenate([one.parameters for one in filters], axis=-1)
    paths = np.concatenate([one.paths for one in filters], axis=-1)
    highest, runs = max(one.loglik for one in filters), filters[0].paths.shape[-1]
    of_level, gaps = WideProposal(*proposals[0]), parameters[OF_LIFE] - problem.priors.mean[OF_LIFE]
    weights = _index_weights(problem.priors, parameters)
    for_checks = 1 / of_level.density(parameters[0] + gaps)

    step = _STEP / math.sqrt(np.isfinite(model.counts).sum())
    levels, log_fish = _grid(parameters[0] + gaps, step), np.empty(0)
    live = live_likelihoods(model, paths[:, 0], parameters, levels)
    # `cells` is the probability of each cell of the grid under the proposal distribution.
    cells = of_level.density(levels)[:, None] * (levels[1] - levels[0])
    as_drawn = dead = np.ones((1, gaps.size))
    if model.carcasses.size:
        index, gap_sd = _index(model, parameters), _pilot_priors(problem).sd[OF_LIFE]
        counted = _grid(parameters[0] + index, 1.5 * step)
        possible = parameters[0].clip(levels[0] - 3 * gap_sd, levels[-1] + 3 * gap_sd)
        log_fish = _grid(possible, TOTAL_CV if model.carcasses_are_new else step)
        as_drawn, dead = carcass_likelihoods(model, paths[:, 1], parameters, counted, log_fish)
        cells = (
            cells
            * _normal_density(levels[:, None] - counted, *proposals[1])
            * (counted[1] - counted[0])
        )
        for_checks *= (_normal_density(gaps, 0, gap_sd) + 1e-100) / _normal_density(
            gaps - index, *proposals[1]
        )
    chosen = _runs_for_checks(filters, weights * for_checks)
    weights *= np.repeat(
        [math.exp(one.loglik - highest) / (runs * _PARTS) for one in filters], runs
    )
    live *= weights / (live * (cells @ as_drawn)).sum(axis=0)
    replicates = np.repeat([one.replicate for one in filters], runs)
    owners = (replicates == number for number in range(_replicates(job)))
    likelihoods = np.array([live[:, own] @ dead[:, own].T for own in owners])

    scale = float(likelihoods.max()) or 1.0
    ess = float(np.median([one.smallest_ess for one in filters]))
    # Single precision halves the size of the stored file.
    kept = (likelihoods / scale, paths[:, 0, chosen].T, parameters[:, chosen].T)
    single = (cast(FloatArray, values.astype(np.float32)) for values in kept)
    return SharedRuns(problem, proposals, levels, log_fish, highest + math.log(scale), ess, *single)
