"""Simulate the surveys of redds, for the validation."""

import math
from dataclasses import replace

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.reaches import ReddReach
from spawnest.data.season_data import SeasonData

_NET_ERROR, _FISH_PER_REDD, _STATED_CV = 0.7, 2.0, 0.1
"""The values that the analyst states. The true ones differ from them by this CV."""


def true_values(rng: np.random.Generator) -> tuple[float, float]:
    """Return a season's true net error, and its true fish per redd."""
    net_error, fish = np.array([_NET_ERROR, _FISH_PER_REDD]) * rng.lognormal(0, _STATED_CV, 2)
    return net_error, fish


def with_counted_redds(season: SeasonData, days: FloatArray, new_redds: FloatArray) -> SeasonData:
    """Return the season with these counts of new redds, and with the stated values."""
    return replace(
        season,
        redds=(ReddReach("", days, new_redds, True, _NET_ERROR, _STATED_CV * _NET_ERROR),),
        fish_per_redd=_FISH_PER_REDD,
        fish_per_redd_sd=_STATED_CV * _FISH_PER_REDD,
    )


def in_redds(season: SeasonData) -> SeasonData:
    """Return the season with only its redds, at one fish each, so that its estimate is in redds."""
    season = season.keep(season.days < 0)
    return replace(season, survey_life=math.nan, fish_per_redd=1.0, fish_per_redd_sd=0.0)
