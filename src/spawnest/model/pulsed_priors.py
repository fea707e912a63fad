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


def prior_table(season: SeasonData) -> dict[str, tuple[float, float]]:
    """The mean and standard deviation of each parameter's normal prior."""
    life = season.survey_life
    first, last = season.days[0], season.days[-1]
    watched = last - first + life
    return {
        "log_escapement": (0.0, math.inf),
        "peak_day": ((first + last - life) / 2, watched / 5),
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


def pulsed_problem(season: SeasonData, also_on: FloatArray | None = None) -> Problem:
    """The default model for a season that saw fish. It also steps on the days `also_on`."""
    timeline = Timeline.of(season, also_on)
    days, present = season.daily()
    life = season.survey_life
    edges, first_block = arrival_blocks(timeline.days, life)
    process = PulsedRun(
        timeline.spread(season.counts, np.nan),
        timeline.spread(season.seen_share, 1.0),
        timeline.spread(log_sd(season.detection_sd / season.detection), 0.0),
        life,
        STRAY_SHARE * float(present.max()),
        math.log(season.counts.max()),
        edges,
        np.interp(edges, [days[0] - life, days[-1]], [1.0, 0.0]),
        first_block,
    )
    table = prior_table(season)
    mean, sd = (np.array([table[name][part] for name in PARAMETERS]) for part in (0, 1))
    priors = Priors.of(mean, sd, drawn=~np.isin(PARAMETERS, MAXIMISED) | (sd == 0))

    start, scale = mean.copy(), np.where(priors.drawn, 0.0, sd)
    start[0] = math.log(fish_days(days, present, life) / life)
    scale[0] = math.hypot(0.2, season.expansion_log_sd)
    return Problem(
        process,
        PARAMETERS,
        priors,
        start,
        scale,
        walk_every_step=False,
        centred=True,
        least_sd=season.expansion_log_sd,
    )
