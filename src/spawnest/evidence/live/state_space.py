"""The state-space estimators, for the default model and the 2017 model.

A fit has three stages: IF2 searches from many starting points, a new estimate of the likelihood
where each search ended, and a profile likelihood over escapement. Calling a `StateSpace` runs all
three. The planner makes a task of each. Both ways give the same numbers.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.estimate import Estimate
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions, widened
from spawnest.evidence.live.fit_checks import check_2017_fit, check_default_fit
from spawnest.inference.effort import EFFORTS, Controls, Effort
from spawnest.inference.histories import Histories, draw_histories
from spawnest.inference.if2 import Search
from spawnest.inference.importance_sampling import with_importance_proposal
from spawnest.inference.job import Job
from spawnest.inference.model_interface import Problem
from spawnest.inference.profile import interval_of, noisiness, profile_escapement
from spawnest.inference.profile_intervals import ProfileInterval
from spawnest.inference.rescoring import Point, best, rescore, searches_agree
from spawnest.inference.searches import search_from_many_starts
from spawnest.models.default.doubtful_counts import believed
from spawnest.models.default.floors import reaching_the_floor, with_floors
from spawnest.models.default.model import PARAMETERS, DefaultModel
from spawnest.models.default.priors import is_aimed_at_peak
from spawnest.models.default.problem import default_problem
from spawnest.models.default.shared_runs import can_share_runs, share_runs
from spawnest.models.simonis2017.priors import LEAD_DAYS, problem_2017
from spawnest.models.simonis2017.step import PARAMETERS as PARAMETERS_2017

_STILL_NOISY = 1.5
"""A fit is flagged when its Monte Carlo error is over this multiple of the accepted error.

The margin is there because the estimate of that error is itself uncertain.
"""


def _interval(problem: Problem, profile: Sequence[Point], level: float) -> ProfileInterval | None:
    return interval_of(profile, level, problem.uses_posterior_mean, problem.floor, problem.least_sd)


@dataclass(frozen=True)
class StateSpace:
    """A state-space estimator."""

    name: str
    parameters: tuple[str, ...]
    problem: Callable[[SeasonData, FloatArray | None], Problem]
    check: Callable[[SeasonData, Job, Sequence[Point]], Estimate]
    """A function that checks a finished profile. It returns only flags and diagnostics."""
    efforts: Callable[[Effort], Controls] = EFFORTS.__getitem__

    def can_fit(self, season: SeasonData) -> bool:
        """Return whether the season has fish and two survey days. If not, its flags say why."""
        return bool(season.counts.any() and season.days[0] < season.days[-1])

    def usable_part(self, season: SeasonData) -> SeasonData:
        """Return the season with only the surveys that the model is fitted to."""
        return season

    def bare_job(self, season: SeasonData, options: FitOptions) -> Job:
        """Return the problem and settings for fitting this model, before any filter has run."""
        problem, name = self.problem(self.usable_part(season), None), (*season.key, self.name)
        return Job(problem, self.efforts(options.effort), options.seed, name, options.cores)

    def job(self, season: SeasonData, options: FitOptions) -> Job | None:
        """Run the filters that all stages share, and return the job, or None if it cannot fit."""
        return self._prepared(self.bare_job(season, options)) if self.can_fit(season) else None

    def _prepared(self, job: Job) -> Job:
        size = job.controls.scoring_particles // 2
        return replace(job, problem=with_importance_proposal(job.problem, size, job.rng("pilot")))

    def summarise(
        self,
        season: SeasonData,
        options: FitOptions,
        job: Job,
        ends: Sequence[Point],
        profile: Sequence[Point],
    ) -> Estimate:
        """Return the estimate, interval, flags and diagnostics, from the results of the stages."""
        interval = _interval(job.problem, profile, options.level)
        if interval is None:
            return Estimate(flags=("search_failed",))
        checked = self.check(season, job, profile)
        found = {
            "searches_disagree": not searches_agree(ends),
            "noisy_fit": noisiness(profile, interval, job.controls) > _STILL_NOISY,
            "open_interval": interval.open_below or interval.open_above,
        }
        top = best(profile).score
        return Estimate(
            math.exp(interval.estimate),
            None if interval.open_below else math.exp(interval.lower),
            None if interval.open_above else math.exp(interval.upper),
            (*(flag for flag, holds in found.items() if holds), *checked.flags),
            {
                "mc_error": interval.mc_error,
                "limits_mc_error": interval.limits_mc_error,
                "loglik": top.loglik,
                "smallest_ess": top.smallest_ess,
                **checked.diagnostics,
            },
        )

    def search(self, season: SeasonData, options: FitOptions) -> "Fit":
        """Run the first stage, and return the fit as far as that."""
        job = self.job(season, options)
        searches, ends = search_from_many_starts(job) if job else ([], [])
        return Fit(self, season, options, job, searches, ends, [])

    def fit(self, season: SeasonData, options: FitOptions) -> "Fit":
        """Run all three stages, and return their results."""
        return self.search(season, options).profiled()

    def __call__(self, season: SeasonData, options: FitOptions) -> Estimate:
        """Fit the model to a season, and return the estimate of escapement."""
        return self.fit(season, options).estimate()


class DefaultStateSpace(StateSpace):
    """The default model's estimator. It can doubt a count, and it needs only one sighting."""

    def can_fit(self, season: SeasonData) -> bool:
        """Return whether any survey saw a live fish or a carcass."""
        return bool(season.counts.any()) or season.carcasses is not None

    def usable_part(self, season: SeasonData) -> SeasonData:
        """Return the season without its doubtful count, if it has one."""
        return believed(season)

    def _prepared(self, job: Job) -> Job:
        is_shared = can_share_runs(cast(DefaultModel, job.problem.process))
        return share_runs(job) if is_shared else super()._prepared(job)

    def summarise(
        self,
        season: SeasonData,
        options: FitOptions,
        job: Job,
        ends: Sequence[Point],
        profile: Sequence[Point],
    ) -> Estimate:
        """Return the estimate. If a count was doubted, fit the season once more with that count."""
        fitted = believed(season)
        found = super().summarise(season, options, job, ends, profile)
        found = with_floors(fitted, widened(found, season.reach_log_sd, options.level))
        found = reaching_the_floor(fitted, found, options.level)
        found = replace(found, flags=(*found.flags, *["peak_assumed"] * is_aimed_at_peak(fitted)))
        if fitted is season or found.estimate is None:
            return found
        other = self(replace(season, believe_counts=True), options).estimate
        more = {"estimate_if_believed": math.nan if other is None else other}
        return replace(found, diagnostics={**found.diagnostics, **more})


@dataclass(frozen=True)
class Fit:
    """The results of every stage of one state-space fit to one season."""

    method: StateSpace
    """The estimator that made the fit."""
    season: SeasonData
    options: FitOptions
    job: Job | None
    """It is None if the season cannot be fitted. The stages are then empty."""
    searches: Sequence[Search]
    ends: Sequence[Point]
    profile: Sequence[Point]

    def rescored(self) -> "Fit":
        """Return the fit with the likelihood at the end of each search, unless it has that."""
        if self.job is None or self.ends:
            return self
        return replace(self, ends=rescore(self.job, self.searches))

    def profiled(self) -> "Fit":
        if self.job is None:
            return self
        return replace(self, profile=profile_escapement(self.job, self.ends, self.options.level))

    def estimate(self) -> Estimate:
        """Return the estimate with its interval, flags and diagnostics."""
        if self.job is None:
            return Estimate()
        return self.method.summarise(self.season, self.options, self.job, self.ends, self.profile)

    @cached_property
    def interval(self) -> ProfileInterval | None:
        """The estimate and interval of log escapement, or None if there is no usable profile."""
        return _interval(self.job.problem, self.profile, self.options.level) if self.job else None

    @cached_property
    def runs(self) -> tuple[FloatArray, Histories]:
        """Every other day from before the first survey to after the last, and fitted runs."""
        assert self.job
        fitted = self.method.usable_part(self.season)
        surveyed = fitted.days
        days = np.arange(self.season.days[0] - LEAD_DAYS + 1, self.season.days[-1] + 60, 2)
        daily = replace(self.method.problem(fitted, days), priors=self.job.problem.priors)
        possible = [point for point in self.profile if point.parameters[0] >= daily.floor]
        drawn = draw_histories(
            daily, possible or self.profile, 32, 1024, self.job.rng("histories"), 8, self.job.cores
        )
        steps = np.sort(np.concatenate([surveyed, np.setdiff1d(days, surveyed)]))
        return steps, drawn


def _efforts_2017(effort: Effort) -> Controls:
    """Return the 2017 model's settings: four times the particles, twice the iterations, no retries.

    This model has more parameters to maximise over. Its profile is so flat that retries would cost
    much time and gain little.
    """
    controls = EFFORTS[effort].with_particles_times(4)
    return replace(controls, iterations=2 * controls.iterations, retries=0)


state_space = DefaultStateSpace("state-space", PARAMETERS, default_problem, check_default_fit)
state_space_2017 = StateSpace(
    "state-space-2017", PARAMETERS_2017, problem_2017, check_2017_fit, _efforts_2017
)
STATE_SPACE_METHODS = {method.name: method for method in (state_space, state_space_2017)}
