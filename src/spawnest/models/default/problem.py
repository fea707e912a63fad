"""Set up the default model for one season, ready to be fitted."""

import math

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.lognormal import log_sd
from spawnest.data.season_data import SeasonData
from spawnest.inference.model_interface import Priors, Problem, register_step
from spawnest.models.default.model import PARAMETERS, DefaultModel
from spawnest.models.default.priors import MAXIMISED, prior_table, survey_window
from spawnest.models.default.process import arrival_blocks
from spawnest.models.default.step import step
from spawnest.models.fish_days import fish_days
from spawnest.models.timeline import Timeline

BACKGROUND_SHARE = 0.001
"""`DefaultModel.background_fish`, as a share of the season's highest expanded count."""

register_step(DefaultModel, step)


def default_model(
    season: SeasonData, also_on: FloatArray | None = None, widest_block: float = 7.0
) -> DefaultModel:
    """Return the default model for a season in which fish were counted.

    The filter stops at each survey and on the days `also_on`. `widest_block` is the longest block
    of arrivals, in days.
    """
    timeline = Timeline.of(season, also_on)
    life = season.survey_life
    edges, first_block = arrival_blocks(timeline.days, life, widest_block)
    return DefaultModel(
        timeline.at_each_step(season.counts, np.nan),
        timeline.at_each_step(season.seen_share, 1.0),
        timeline.at_each_step(log_sd(season.detection_sd / season.detection), 0.0),
        life,
        BACKGROUND_SHARE * float(season.daily()[1].max()),
        math.log(season.counts.max()),
        edges,
        np.interp(edges, survey_window(season), [1.0, 0.0]),
        first_block,
    )


def first_guess(season: SeasonData) -> float:
    """Return the starting value of log escapement, which is the log of the trapezoid estimate."""
    return math.log(fish_days(*season.daily(), season.survey_life) / season.survey_life)


def default_problem(season: SeasonData, also_on: FloatArray | None = None) -> Problem:
    """Return the default model for a season, with its priors and starting values."""
    table = prior_table(season)
    mean, sd = (np.array([table[name][part] for name in PARAMETERS]) for part in (0, 1))
    priors = Priors.of(mean, sd, drawn=~np.isin(PARAMETERS, MAXIMISED) | (sd == 0))

    start, scale = mean.copy(), np.where(priors.drawn, 0.0, sd)
    start[0] = first_guess(season)
    scale[0] = math.hypot(0.2, season.expansion_log_sd)
    return Problem(
        default_model(season, also_on),
        PARAMETERS,
        priors,
        start,
        scale,
        walk_every_step=False,
        uses_posterior_mean=True,
        least_sd=season.expansion_log_sd,
    )
