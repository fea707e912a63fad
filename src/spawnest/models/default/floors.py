"""The smallest escapement that a season's counts allow."""

import math
from dataclasses import replace

import numpy as np

from spawnest.data.estimate import Estimate
from spawnest.data.lognormal import z_of
from spawnest.data.season_data import SeasonData
from spawnest.models.fish_days import trapezoid_of_run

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


def carcasses_decide(season: SeasonData) -> bool:
    """Return whether more carcasses were found than the live counts can explain."""
    return fish_in_carcasses(season) > trapezoid_of_run(season) * math.exp(season.expansion_log_sd)


def with_floors(season: SeasonData, found: Estimate) -> Estimate:
    """Return the estimate with nothing below the floor, and a flag if the carcasses decide it."""
    if found.estimate is None:
        return found
    floor = fewest_fish(season)
    estimate = max(found.estimate, floor)
    return replace(
        found,
        estimate=estimate,
        lower=max(found.lower or 0.0, floor) if found.lower else None,
        upper=found.upper * estimate / found.estimate if found.upper else None,
        flags=(*found.flags, "carcass_floor") if carcasses_decide(season) else found.flags,
    )


def reaching_the_floor(season: SeasonData, found: Estimate, level: float) -> Estimate:
    """Return the estimate with its lower limit at the new carcasses, if the live counts allow that.

    Only the prior of the recovery says that a crew cannot have found every carcass, and some crews
    do. So that prior alone must not keep the interval above the number found.
    """
    if not (found.lower and season.carcasses_are_new and season.carcass_recovery is None):
        return found
    distance = z_of(level) * season.expansion_log_sd
    is_near = fish_in_carcasses(season) >= trapezoid_of_run(season) * math.exp(-distance)
    return replace(found, lower=fewest_fish(season)) if is_near else found
