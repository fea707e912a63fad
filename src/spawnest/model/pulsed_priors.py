"""The default model's priors and starting values for one season. docs/methods.md argues them."""

import math

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.model.fish_days import fish_days
from spawnest.model.process import Priors, Problem
from spawnest.model.pulsed import PARAMETERS, PulsedRun, arrival_blocks
from spawnest.model.timeline import Timeline
from spawnest.surveys.assumptions import SeasonData, log_sd

STRAY_SHARE = 0.001
"""As a share of the season's highest expanded count."""

MAXIMISED = ("log_escapement", "log_survey_life", "detection_error")
"""The rest are averaged over: the single best curve leaves out fish that came unwatched."""


def watched_days(season: SeasonData) -> tuple[float, float]:
    """From when to when a fish could arrive and expect to be counted."""
    return season.days[0] - season.survey_life, season.days[-1]


def planned_peak(first: float, last: float) -> tuple[float, float]:
    """Surveys are planned to span the run."""
    return (first + last) / 2, (last - first) / 5


def prior_table(season: SeasonData) -> dict[str, tuple[float, float]]:
    """The mean and standard deviation of each parameter's normal prior."""
    life = season.survey_life
    return {
        "log_escapement": (0.0, math.inf),
        "peak_day": planned_peak(*watched_days(season)),
        "log_spread": (math.log(9.0), 0.5),
        "skew": (0.0, 0.2),
        "logit_steady": (-3.0, 2.0),
        "log_evenness": (math.log(25.0), 0.8),
        "log_noise": (math.log(0.23), 0.55),
        "log_school": (math.log(0.025 * season.expanded.max()), 0.8),
        "log_survey_life": (math.log(life), float(log_sd(season.survey_life_cv))),
        "shortening": (0.15, 0.12),
        "detection_error": (0.0, 1.0),
    }


def pulsed_process(
    season: SeasonData, also_on: FloatArray | None = None, widest_block: float = 7.0
) -> PulsedRun:
    """The default model for a season that saw fish. It also steps on the days `also_on`."""
    timeline = Timeline.of(season, also_on)
    life = season.survey_life
    edges, first_block = arrival_blocks(timeline.days, life, widest_block)
    return PulsedRun(
        timeline.spread(season.counts, np.nan),
        timeline.spread(season.seen_share, 1.0),
        timeline.spread(log_sd(season.detection_sd / season.detection), 0.0),
        life,
        STRAY_SHARE * float(season.daily()[1].max()),
        math.log(season.counts.max()),
        edges,
        np.interp(edges, watched_days(season), [1.0, 0.0]),
        first_block,
    )


def first_guess(season: SeasonData) -> float:
    """The log of the trapezoid."""
    return math.log(fish_days(*season.daily(), season.survey_life) / season.survey_life)


def pulsed_problem(season: SeasonData, also_on: FloatArray | None = None) -> Problem:
    table = prior_table(season)
    mean, sd = (np.array([table[name][part] for name in PARAMETERS]) for part in (0, 1))
    priors = Priors.of(mean, sd, drawn=~np.isin(PARAMETERS, MAXIMISED) | (sd == 0))

    start, scale = mean.copy(), np.where(priors.drawn, 0.0, sd)
    start[0] = first_guess(season)
    scale[0] = math.hypot(0.2, season.expansion_log_sd)
    return Problem(
        pulsed_process(season, also_on),
        PARAMETERS,
        priors,
        start,
        scale,
        walk_every_step=False,
        centred=True,
        least_sd=season.expansion_log_sd,
    )
