"""The agencies' methods for redds: the sum, and the Gaussian area (Murdoch and others 2018).

Both work reach by reach, and divide by the observers' net error.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spawnest.data.estimate import Estimate
from spawnest.data.lognormal import log_sd
from spawnest.data.reaches import ReddReach
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.live.gaussian import gaussian_area
from spawnest.evidence.redds.errors import error_groups
from spawnest.evidence.redds.spawners import (
    Redds,
    as_fish,
    lacks_life,
    life_of,
    redd_life_cv,
    stated_conversion,
)
from spawnest.models.fish_days import fish_days

_FEWEST_SURVEYS_WITH_REDDS = 3


class ReachRedds(NamedTuple):
    """The redds that were dug in one reach."""

    redds: float
    curve_cv: float = 0.0
    """The CV that is due to the fit of a curve."""
    is_sum: bool = True


def sum_of(reach: ReddReach, life: float | None) -> ReachRedds:
    """Return a reach's sum of new redds, or the trapezoid of its visible redds."""
    if reach.are_new or not life:
        return ReachRedds(reach.found / reach.recorded_share)
    return ReachRedds(fish_days(reach.days, reach.counts, life) / life / reach.recorded_share)


def gaussian_of(reach: ReddReach, life: float | None) -> ReachRedds:
    """Return the area under a reach's Gaussian curve, or its sum if the counts form no hump.

    New redds are fitted as redds a day, in the middle of the gap before their survey. A missed week
    then does not distort the curve.
    """
    if np.count_nonzero(reach.counts) < _FEWEST_SURVEYS_WITH_REDDS:
        return sum_of(reach, life)
    if reach.are_new:
        found = gaussian_area(reach.days - reach.gaps / 2, reach.counts / reach.gaps, reach.gaps)
    else:
        found = gaussian_area(reach.days, reach.counts / (life or 1), np.ones(reach.days.size))
    if found is None:
        return sum_of(reach, life)
    return ReachRedds(found[0] / reach.recorded_share, math.sqrt(found[1] or 0), is_sum=False)


def standard_error(season: SeasonData, found: list[ReachRedds]) -> float:
    """Return the standard error of the total of the season's reaches, whose redds are `found`."""
    redds = np.array([one.redds for one in found])
    cvs = np.sqrt(np.expm1(error_groups(season.redds) ** 2))
    of_life = redds @ [0 if r.are_new else redd_life_cv(season, r) for r in season.redds]
    return math.hypot(*(cvs @ redds), of_life, *(one.redds * one.curve_cv for one in found))


def _in_fish(
    season: SeasonData, of_reach: Callable[[ReddReach, float | None], ReachRedds], level: float
) -> Estimate:
    if lacks_life(season):
        return as_fish(season, None, None, level)
    found = [of_reach(reach, life_of(season, reach)) for reach in season.redds]
    number = sum(one.redds for one in found)
    cv = standard_error(season, found) / (number or 1)
    fell_back = of_reach is gaussian_of and any(one.is_sum and one.redds for one in found)
    total = Redds(number, cv, sd := float(log_sd(cv)), sd, ("sum_used",) * fell_back)
    return as_fish(season, total, stated_conversion(season, [one.redds for one in found]), level)


def redd_sum(season: SeasonData, options: FitOptions) -> Estimate:
    """Return the estimate from the sum of the redds. Its interval has only the stated errors."""
    return _in_fish(season, sum_of, options.level)


def redd_gaussian(season: SeasonData, options: FitOptions) -> Estimate:
    """Return the estimate from the Gaussian area of each reach."""
    return _in_fish(season, gaussian_of, options.level)
