"""The state-space estimators: IF2 from many starts, rescoring, and a profile over escapement.

The pipeline runs the links one by one and stores each. Both ways give the same numbers.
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
from spawnest.models.default.model import PARAMETERS
from spawnest.models.default.problem import default_problem
from spawnest.models.simonis2017.priors import LEAD_DAYS, problem_2017
from spawnest.models.simonis2017.step import PARAMETERS as PARAMETERS_2017
from spawnest.seeds import generator

_STILL_NOISY = 1.5
"""A Monte Carlo error is itself uncertain, so one just over the tolerance is not flagged."""


def can_be_fitted(season: SeasonData) -> bool:
    """If not, the season's own flags say why."""
    return bool(season.counts.any() and season.days[0] < season.days[-1])


@lru_cache(maxsize=64)
def _aimed(
    problem: Callable[[SeasonData, None], Problem],
    season: SeasonData,
    particles: int,
    seed: int,
    name: tuple[str | int, ...],
) -> Problem:
    """Every link of a chain needs the same pilot filters."""
    return with_importance_proposal(
        problem(season, None), particles, generator(seed, *name, "pilot")
    )


@dataclass(frozen=True)
class StateSpace:
    """One model's chain. Each link gives nothing for a season that cannot be fitted."""

    name: str
    parameters: tuple[str, ...]
    problem: Callable[[SeasonData, FloatArray | None], Problem]
    check: Callable[[SeasonData, Job, Sequence[Point]], Estimate]
    """Looks at a finished profile, and gives flags and diagnostics without a number."""
    efforts: Callable[[Effort], Controls] = EFFORTS.__getitem__

    def job(self, season: SeasonData, options: FitOptions) -> Job:
        controls = self.efforts(options.effort)
        name = (*season.key, self.name)
        problem = _aimed(self.problem, season, controls.scoring_particles // 2, options.seed, name)
        return Job(problem, controls, options.seed, name, options.cores)

    def _scored_searches(
        self, season: SeasonData, options: FitOptions
    ) -> tuple[list[Search], list[Point]]:
        return (
            search_from_many_starts(self.job(season, options))
            if can_be_fitted(season)
            else ([], [])
        )

    def search(self, season: SeasonData, options: FitOptions) -> list[Search]:
        return self._scored_searches(season, options)[0]

    def rescore(
        self, season: SeasonData, options: FitOptions, searches: Sequence[Search]
    ) -> list[Point]:
        return rescore(self.job(season, options), searches) if searches else []

    def profile(
        self, season: SeasonData, options: FitOptions, ends: Sequence[Point]
    ) -> list[Point]:
        return profile_escapement(self.job(season, options), ends, options.level) if ends else []

    def summarise(
        self,
        season: SeasonData,
        options: FitOptions,
        ends: Sequence[Point],
        profile: Sequence[Point],
    ) -> Estimate:
        if not ends:
            return Estimate()
        job = self.job(season, options)
        interval = interval_of(profile, options.level, job.problem.centred)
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
        searches, ends = self._scored_searches(season, options)
        return Fit(self, season, options, searches, ends, self.profile(season, options, ends))

    def __call__(self, season: SeasonData, options: FitOptions) -> Estimate:
        fit = self.fit(season, options)
        return self.summarise(season, options, fit.ends, fit.profile)


@dataclass(frozen=True)
class Fit:
    """Everything that a chain found for one season."""

    chain: StateSpace
    season: SeasonData
    options: FitOptions
    searches: Sequence[Search]
    ends: Sequence[Point]
    profile: Sequence[Point]

    @cached_property
    def interval(self) -> ProfileInterval | None:
        if not self.profile:
            return None
        centred = self.chain.problem(self.season, None).centred
        return interval_of(self.profile, self.options.level, centred)

    @cached_property
    def daily_histories(self) -> tuple[FloatArray, Histories]:
        """Runs that could have given the counts, on each day from before the surveys to after."""
        surveyed = self.season.days
        days = np.arange(surveyed[0] - LEAD_DAYS + 1, surveyed[-1] + 60)
        job = self.chain.job(self.season, self.options)
        daily = replace(self.chain.problem(self.season, days), priors=job.problem.priors)
        drawn = draw_histories(daily, self.profile, 100, 1024, job.rng("histories"))
        steps = np.sort(np.concatenate([surveyed, np.setdiff1d(days, surveyed)]))
        return steps, drawn


def _efforts_2017(effort: Effort) -> Controls:
    """It has more to search. Its profile is so flat that retries would cost much and do little."""
    controls = EFFORTS[effort].with_particles_times(4)
    return replace(controls, iterations=2 * controls.iterations, retries=0)


state_space = StateSpace("state-space", PARAMETERS, default_problem, check_default_fit)
state_space_2017 = StateSpace(
    "state-space-2017", PARAMETERS_2017, problem_2017, check_2017_fit, _efforts_2017
)
STATE_SPACE_METHODS = {chain.name: chain for chain in (state_space, state_space_2017)}
