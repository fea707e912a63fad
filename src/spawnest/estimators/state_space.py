"""The state-space estimators, for the default model and the 2017 model.

A fit has three stages: IF2 searches from many starting points, a new estimate of the likelihood
where each search ended, and a profile likelihood over escapement. Calling a `StateSpace` runs all
three. The pipeline runs them one at a time and stores each result. Both ways give the same numbers.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.estimate import Estimate
from spawnest.data.season_data import SeasonData
from spawnest.estimators.estimate import FitOptions
from spawnest.estimators.fit_checks import check_2017_fit, check_default_fit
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
from spawnest.models.default.model import PARAMETERS
from spawnest.models.default.problem import default_problem
from spawnest.models.simonis2017.priors import LEAD_DAYS, problem_2017
from spawnest.models.simonis2017.step import PARAMETERS as PARAMETERS_2017
from spawnest.seeds import generator

_STILL_NOISY = 1.5
"""A fit is flagged when its Monte Carlo error is over this multiple of the accepted error.

The margin is there because the estimate of that error is itself uncertain.
"""


def _interval(problem: Problem, profile: Sequence[Point], level: float) -> ProfileInterval | None:
    return interval_of(profile, level, problem.uses_posterior_mean, problem.floor, problem.least_sd)


@lru_cache(maxsize=64)
def _problem_with_proposal(
    method: "StateSpace",
    season: SeasonData,
    particles: int,
    seed: int,
    name: tuple[str | int, ...],
) -> Problem:
    """Return the season's problem with its importance sampling proposal.

    The result is cached, because every stage of a fit needs the same pilot filters.
    """
    return with_importance_proposal(
        method.problem(method.usable_part(season), None), particles, generator(seed, *name, "pilot")
    )


@dataclass(frozen=True)
class StateSpace:
    """A state-space estimator, with one method for each stage of its fit.

    Each stage returns an empty result for a season that cannot be fitted.
    """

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

    def job(self, season: SeasonData, options: FitOptions) -> Job:
        """Return the problem and settings for fitting this model to a season."""
        controls = self.efforts(options.effort)
        name = (*season.key, self.name)
        problem = _problem_with_proposal(
            self, season, controls.scoring_particles // 2, options.seed, name
        )
        return Job(problem, controls, options.seed, name, options.cores)

    def _scored_searches(
        self, season: SeasonData, options: FitOptions
    ) -> tuple[list[Search], list[Point]]:
        """Return the IF2 searches and their rescored end points."""
        return (
            search_from_many_starts(self.job(season, options)) if self.can_fit(season) else ([], [])
        )

    def search(self, season: SeasonData, options: FitOptions) -> list[Search]:
        """Return the IF2 searches, which are the first stage."""
        return self._scored_searches(season, options)[0]

    def rescore(
        self, season: SeasonData, options: FitOptions, searches: Sequence[Search]
    ) -> list[Point]:
        """Return each search's end point with its log-likelihood, which is the second stage."""
        return rescore(self.job(season, options), searches) if searches else []

    def profile(
        self, season: SeasonData, options: FitOptions, ends: Sequence[Point]
    ) -> list[Point]:
        """Return the points of the profile likelihood of escapement, which is the third stage."""
        return profile_escapement(self.job(season, options), ends, options.level) if ends else []

    def summarise(
        self,
        season: SeasonData,
        options: FitOptions,
        ends: Sequence[Point],
        profile: Sequence[Point],
    ) -> Estimate:
        """Return the estimate, interval, flags and diagnostics, from the results of the stages."""
        if not ends:
            return Estimate()
        job = self.job(season, options)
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

    def fit(self, season: SeasonData, options: FitOptions) -> "Fit":
        """Run all three stages, and return their results."""
        searches, ends = self._scored_searches(season, options)
        return Fit(self, season, options, searches, ends, self.profile(season, options, ends))

    def __call__(self, season: SeasonData, options: FitOptions) -> Estimate:
        """Fit the model to a season, and return the estimate of escapement."""
        fit = self.fit(season, options)
        return self.summarise(season, options, fit.ends, fit.profile)


class DefaultStateSpace(StateSpace):
    """The default model's estimator. It can doubt a count, and it needs only one sighting."""

    def can_fit(self, season: SeasonData) -> bool:
        """Return whether any survey saw a live fish or a carcass."""
        return bool(season.counts.any()) or season.carcasses is not None

    def usable_part(self, season: SeasonData) -> SeasonData:
        """Return the season without its doubtful count, if it has one."""
        return believed(season)

    def summarise(
        self,
        season: SeasonData,
        options: FitOptions,
        ends: Sequence[Point],
        profile: Sequence[Point],
    ) -> Estimate:
        """Return the estimate. If a count was doubted, fit the season once more with that count."""
        fitted = believed(season)
        found = with_floors(fitted, super().summarise(season, options, ends, profile))
        found = reaching_the_floor(fitted, found, options.level)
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
    searches: Sequence[Search]
    ends: Sequence[Point]
    profile: Sequence[Point]

    @cached_property
    def interval(self) -> ProfileInterval | None:
        """The estimate and interval of log escapement, or None if there is no usable profile."""
        if not self.profile:
            return None
        problem = self.method.problem(self.method.usable_part(self.season), None)
        return _interval(problem, self.profile, self.options.level)

    @cached_property
    def daily_histories(self) -> tuple[FloatArray, Histories]:
        """The days from before the first survey to after the last, and fitted runs on them."""
        fitted = self.method.usable_part(self.season)
        surveyed = fitted.days
        days = np.arange(self.season.days[0] - LEAD_DAYS + 1, self.season.days[-1] + 60)
        job = self.method.job(self.season, self.options)
        daily = replace(self.method.problem(fitted, days), priors=job.problem.priors)
        possible = [point for point in self.profile if point.parameters[0] >= daily.floor]
        drawn = draw_histories(daily, possible or self.profile, 100, 1024, job.rng("histories"))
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
