"""The 2017 model's flat priors and starting values for one season."""

import math

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.season_data import SeasonData
from spawnest.inference.model_interface import Priors, Problem
from spawnest.models.fish_days import centre_of_counts, fish_days
from spawnest.models.simonis2017.model import model_2017
from spawnest.models.simonis2017.step import PARAMETERS, TURN

LEAD_DAYS = 45
"""A fit assumes that the stream is empty this many days before the first survey."""


def flat_priors() -> Priors:
    """Return a flat prior for every parameter, so that a fit is plain maximum likelihood."""
    size = len(PARAMETERS)
    return Priors.of(np.zeros(size), np.full(size, np.inf), np.zeros(size, bool))


def problem_2017(season: SeasonData, also_on: FloatArray | None = None) -> Problem:
    """Return the 2017 model, with its starting values, for a season in which fish were counted.

    Detection is treated as known, and mortality is estimated.
    """
    days, present = season.daily()
    life = season.survey_life if math.isfinite(season.survey_life) else 10.0
    centre, width = centre_of_counts(days, present)
    spread = max(width, 5.0)
    start = [
        math.log(fish_days(days, present, life) / life),
        centre - life / 2,
        -2 * math.log(TURN * spread),
        math.log(0.2),
        -math.log(life),
        -math.log(life),
    ]
    scale = [0.7, spread / 2, 0.5, 0.7, 0.7, 0.7]
    process = model_2017(season, days[0] - LEAD_DAYS, also_on)._replace(guided=True)
    return Problem(
        process, PARAMETERS, flat_priors(), np.array(start), np.array(scale), walk_every_step=True
    )
