"""The smallest escapement that a season's counts allow."""

from dataclasses import replace

import numpy as np

from spawnest.data.estimate import Estimate
from spawnest.data.season_data import SeasonData
from spawnest.models.fish_days import fish_days

_COUNTING_ERROR = 0.95
"""Crews count some carcasses twice. Daily walks have found up to 1.05 times the weir count."""


def fish_in_carcasses(season: SeasonData) -> float:
    """Return the fish that the new carcasses prove, or zero if there are none."""
    if season.new_dead is None:
        return 0.0
    return _COUNTING_ERROR * float(np.nansum(season.new_dead)) / (1 - season.leave_alive)


def fewest_fish(season: SeasonData) -> float:
    """Return the floor: the highest live count less the residents, or the new carcasses found."""
    return max(float(season.counts.max()) - season.residents, fish_in_carcasses(season), 1.0)


def with_floors(season: SeasonData, found: Estimate) -> Estimate:
    """Return the estimate with nothing below the floor, and a flag if the carcasses decide it."""
    if found.estimate is None:
        return found
    floor, life = fewest_fish(season), season.survey_life
    from_live = fish_days(*season.daily(), life) / life * np.exp(season.expansion_log_sd)
    decides = fish_in_carcasses(season) > from_live
    estimate = max(found.estimate, floor)
    return replace(
        found,
        estimate=estimate,
        lower=max(found.lower or 0.0, floor) if found.lower else None,
        upper=found.upper * estimate / found.estimate if found.upper else None,
        flags=(*found.flags, "carcass_floor") if decides else found.flags,
    )
