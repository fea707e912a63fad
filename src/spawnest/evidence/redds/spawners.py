"""Turn an estimate of redds into an estimate of fish, with the uncertainty of both."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from spawnest.data.assumptions import ASSUMED_SURVEY_LIFE_CV
from spawnest.data.estimate import Estimate
from spawnest.data.lognormal import z_of
from spawnest.data.redds import shared_log_sd, stated_log_sd
from spawnest.data.season_data import SeasonData

_FAR_FROM_SUM = 3


@dataclass(frozen=True)
class Redds:
    """An estimate of the redds that were dug in a season."""

    number: float
    cv: float
    below: float
    """The log sd that gives the lower limit."""
    above: float | None
    """The log sd that gives the upper limit, or None if there is no such limit."""
    flags: tuple[str, ...] = ()
    diagnostics: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Conversion:
    """The fish for each estimated redd, and the variance that this adds to the log estimate."""

    fish_per_redd: float
    variance: float


def stated_conversion(season: SeasonData) -> Conversion | None:
    if season.fish_per_redd is None:
        return None
    sd = stated_log_sd(season.fish_per_redd, season.fish_per_redd_sd)
    return Conversion(season.fish_per_redd, sd**2)


def shared_variance(season: SeasonData) -> float:
    """Return the variance of log fish that is due to the net errors and the fish per redd."""
    of_fish = stated_log_sd(season.fish_per_redd or 1.0, season.fish_per_redd_sd)
    return shared_log_sd(season.redds) ** 2 + of_fish**2


def uses_visible(season: SeasonData) -> bool:
    return any(reach.found and not reach.are_new for reach in season.redds)


def redd_life_cv(season: SeasonData) -> float:
    sd = season.redd_life_sd
    return ASSUMED_SURVEY_LIFE_CV if sd is None else sd / (season.redd_life or 1.0)


def _assumed(season: SeasonData, conversion: Conversion | None) -> list[str]:
    """Return the flags for the values that the user did not give."""
    sds = [reach.detection_sd for reach in season.redds]
    sds += [season.fish_per_redd_sd] * bool(season.fish_per_redd)
    sds += [season.redd_life_sd] * uses_visible(season)
    found = {
        "no_fish_per_redd": conversion is None,
        "redd_detection_assumed": any(reach.detection is None for reach in season.redds),
        "redd_sd_assumed": None in sds,
    }
    return [flag for flag, holds in found.items() if holds]


def as_fish(
    season: SeasonData, redds: Redds | None, conversion: Conversion | None, level: float
) -> Estimate:
    """Return the estimate of fish, with the redds among its diagnostics.

    `redds` is None if visible redds lack a redd life.
    """
    if redds is None:
        return Estimate(flags=("no_redd_life",))
    flags = [*redds.flags, *_assumed(season, conversion)]
    found = sum(reach.found / reach.recorded_share for reach in season.redds)
    flags += ["far_from_sum"] * (not uses_visible(season) and redds.number > _FAR_FROM_SUM * found)
    flags += ["open_interval"] * (redds.above is None)
    diagnostics = {"redds": redds.number, "redds_se": redds.cv * redds.number, **redds.diagnostics}
    if conversion is None or not redds.number:
        return Estimate(0.0 if conversion else None, flags=tuple(flags), diagnostics=diagnostics)
    fish, z = redds.number * conversion.fish_per_redd, z_of(level)

    def limit(sd: float, side: int) -> float:
        return fish * math.exp(side * z * math.sqrt(max(sd**2 + conversion.variance, 0.0)))

    upper = None if redds.above is None else limit(redds.above, 1)
    diagnostics["fish_per_redd"] = conversion.fish_per_redd
    return Estimate(fish, limit(redds.below, -1), upper, tuple(flags), diagnostics)
