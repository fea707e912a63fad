"""Fit the state-space models to the redds of one season.

New redds have their own model. Visible redds are fitted by the default model, as fish whose survey
life is the life of a redd.
"""

import math
from dataclasses import replace
from typing import cast

import numpy as np

from spawnest.data.estimate import Estimate
from spawnest.data.lognormal import z_of
from spawnest.data.reaches import ReddReach
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.live.state_space import Fit, StateSpace, state_space
from spawnest.evidence.redds import NET_ERROR
from spawnest.evidence.redds.errors import net_error
from spawnest.evidence.redds.model import PARAMETERS
from spawnest.evidence.redds.problem import Normal, Timing, redd_problem, with_new_redds
from spawnest.evidence.redds.shared_likelihood import SharedRedds, share_redds
from spawnest.evidence.redds.spawners import Redds, lacks_life, life_of, redd_life_cv
from spawnest.evidence.stated_errors import stated_log_sd
from spawnest.inference.effort import EFFORTS
from spawnest.inference.job import Job
from spawnest.inference.profile import profile_escapement

_EARLY = 0.25


def prepared(season: SeasonData, options: FitOptions, timing: Timing) -> Job:
    """Return the job of a season that has new redds, after the filters that its stages share."""
    controls, name = EFFORTS[options.effort], (*season.key, "redds")
    return share_redds(Job(redd_problem(season, timing), controls, options.seed, name))


def shared_of(job: Job) -> SharedRedds:
    return cast(SharedRedds, job.shared)


def _of_new_redds(season: SeasonData, options: FitOptions, alone: Job, timing: Timing) -> Estimate:
    job = alone if timing == Timing() else prepared(season, options, timing)
    dug = shared_of(job).dug_share
    checked = Estimate(flags=("early_in_run",) * (dug < _EARLY), diagnostics={"arrived_share": dug})
    method = StateSpace("redds", PARAMETERS, lambda *_: job.problem, lambda *_: checked)
    # The filters have given the likelihood of every number of redds, so no search is needed.
    ends = [shared_of(job).middle()]
    profile = profile_escapement(job, ends, options.level)
    return Fit(method, season, options, job, [], ends, profile).estimate()


def _of_visible_redds(
    season: SeasonData, reach: ReddReach, options: FitOptions, peak: Normal | None
) -> Estimate:
    life, ones = life_of(season, reach) or math.nan, np.ones(reach.days.size)
    detection = (reach.detection or 1.0) * ones
    detection_sd = detection * math.sqrt(
        math.expm1(stated_log_sd(net_error(reach), NET_ERROR) ** 2)
    )
    as_fish = SeasonData(
        season.key,
        *(reach.days, reach.counts, detection, detection_sd, reach.coverage * ones),
        *(life, life * redd_life_cv(season, reach)),
        believe_counts=True,
    )
    if peak:
        as_fish = replace(as_fish, usual_peak=peak[0] + life / 2, usual_peak_sd=peak[1])
    return state_space(as_fish, options)


def fit_redds(
    season: SeasonData, options: FitOptions, alone: Job | None, timing: Timing
) -> Redds | None:
    """Return the season's redds, or None if visible redds lack a redd life.

    `alone` is the job that was `prepared` without any timing, if the season has new redds. The
    limits of separate fits are added up, because most of their error is shared.
    """
    if lacks_life(season):
        return None
    parts = [_of_new_redds(season, options, alone, timing)] if alone else []
    parts += [
        _of_visible_redds(season, reach, options, timing.peak)
        for reach in season.redds
        if reach.found and reach not in with_new_redds(season)
    ]
    flags = tuple(dict.fromkeys(flag for part in parts for flag in part.flags))
    if not (number := sum(part.estimate or 0.0 for part in parts)):
        return Redds(0.0, 0.0, 0.0, 0.0, flags)
    z = z_of(options.level)
    lower = max(sum(part.lower or 0.0 for part in parts), number / 1000)
    upper = sum(part.upper or math.inf for part in parts)
    below, above = math.log(number / lower) / z, math.log(upper / number) / z
    is_closed = math.isfinite(above)
    cv = math.sqrt(math.expm1(((below + above) / 2 if is_closed else below) ** 2))
    return Redds(number, cv, below, above if is_closed else None, flags, parts[0].diagnostics)
