"""The default model's priors and starting values for one season. docs/methods.md argues them."""

import math

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.model.fish_days import centre_of_counts, fish_days
from spawnest.model.process import Priors, Problem
from spawnest.model.pulsed import PARAMETERS, PulsedRun, arrival_blocks
from spawnest.model.timeline import Timeline
from spawnest.surveys.assumptions import SeasonData, log_sd

SCHOOL_SHARE = 0.01
STRAY_SHARE = 0.001
"""Both are shares of the season's highest expanded count."""

MAXIMISED = ("log_escapement", "peak_day", "log_spread")


def prior_table(season: SeasonData) -> dict[str, tuple[float, float]]:
    """The mean and standard deviation of each parameter's normal prior."""
    life = season.survey_life
    first, last = season.days[0], season.days[-1]
    watched = last - first + life
    return {
        "log_escapement": (0.0, math.inf),
        "peak_day": ((first + last - life) / 2, watched / 4),
        "log_spread": (math.log(math.sqrt(10.0 * watched / 6)), 0.4),
        "skew": (0.0, 0.2),
        "log_evenness": (math.log(20.0), 0.8),
        "log_noise": (math.log(0.25), 0.6),
        "log_survey_life": (math.log(life), float(log_sd(season.survey_life_cv))),
        "shortening": (0.15, 0.15),
        "detection_error": (0.0, 1.0),
    }


def pulsed_problem(season: SeasonData, also_on: FloatArray | None = None) -> Problem:
    """The default model for a season that saw fish. It also steps on the days `also_on`."""
    timeline = Timeline.of(season, also_on)
    days, present = season.daily()
    life = season.survey_life
    highest = float(present.max())
    process = PulsedRun(
        timeline.spread(season.counts, np.nan),
        timeline.spread(season.seen_share, 1.0),
        timeline.spread(log_sd(season.detection_sd / season.detection), 0.0),
        SCHOOL_SHARE * highest,
        STRAY_SHARE * highest,
        *arrival_blocks(timeline.days, life),
    )
    table = prior_table(season)
    mean, sd = (np.array([table[name][part] for name in PARAMETERS]) for part in (0, 1))
    priors = Priors(mean, sd, drawn=~np.isin(PARAMETERS, MAXIMISED))

    start, scale = mean.copy(), np.zeros(mean.size)
    start[0] = math.log(fish_days(days, present, life) / life)
    start[1] = centre_of_counts(days, present)[0] - life / 2
    scale[:3] = (
        math.hypot(0.2, season.expansion_log_sd),
        0.5 * math.exp(start[2]),
        0.3,
    )
    return Problem(process, PARAMETERS, priors, start, scale, walk_every_step=False)
