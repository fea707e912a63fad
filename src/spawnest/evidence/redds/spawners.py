"""Turn an estimate of redds into an estimate of fish, with the uncertainty of both."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from spawnest.data.estimate import Estimate
from spawnest.data.lognormal import z_of
from spawnest.data.reaches import ReddReach
from spawnest.data.season_data import SeasonData
from spawnest.evidence.live import ASSUMED_SURVEY_LIFE_CV
from spawnest.evidence.redds import FISH_PER_REDD, REDD_LIFE
from spawnest.evidence.redds.errors import shared_log_sd, sizes_of
from spawnest.evidence.stated_errors import by_source, stated_log_sd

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


def stated_conversion(season: SeasonData, redds: Sequence[float] = ()) -> Conversion | None:
    """Return the stated fish per redd, or None if a reach with redds has none.

    If the reaches differ, it is their mean, weighted by their `redds` or else by their counts.
    """
    sizes = np.array(redds) if len(redds) else sizes_of(season.redds)
    stated = [season.stated(FISH_PER_REDD.name, reach) for reach in season.redds]
    if len(set(stated)) == 1 or not sizes.any():
        mean, sd = stated[0].mean, stated_log_sd(stated[0], FISH_PER_REDD)
        return Conversion(mean, sd**2) if mean else None
    if any(size and one.mean is None for size, one in zip(sizes, stated, strict=True)):
        return None
    fish = sizes * [one.mean or 0.0 for one in stated]
    sds = by_source(stated, FISH_PER_REDD) @ fish / fish.sum()
    return Conversion(float(fish.sum() / sizes.sum()), float(sds @ sds))


def shared_variance(season: SeasonData) -> float:
    """Return the variance of log fish that is due to the net errors and the fish per redd."""
    unstated = stated_log_sd(season.stated(FISH_PER_REDD.name), FISH_PER_REDD) ** 2
    conversion = stated_conversion(season)
    return shared_log_sd(season.redds) ** 2 + (conversion.variance if conversion else unstated)


def uses_visible(season: SeasonData) -> bool:
    return any(reach.found and not reach.are_new for reach in season.redds)


def life_of(season: SeasonData, reach: ReddReach) -> float | None:
    return season.stated(REDD_LIFE.name, reach).mean


def lacks_life(season: SeasonData) -> bool:
    """Return whether a reach has visible redds, and no redd life."""
    return any(r.found and not r.are_new and not life_of(season, r) for r in season.redds)


def redd_life_cv(season: SeasonData, reach: ReddReach) -> float:
    life, sd, _ = season.stated(REDD_LIFE.name, reach)
    return ASSUMED_SURVEY_LIFE_CV if sd is None else sd / (life or 1.0)


def _assumed(season: SeasonData, conversion: Conversion | None) -> list[str]:
    """Return the flags for the values that the user did not give."""
    sds = [reach.detection_sd for reach in season.redds]
    for reach in season.redds:
        per_redd, life = (season.stated(one.name, reach) for one in (FISH_PER_REDD, REDD_LIFE))
        sds += [per_redd.sd] * bool(per_redd.mean)
        sds += [life.sd] * bool(reach.found and not reach.are_new)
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
    found = sizes_of(season.redds).sum()
    flags += ["far_from_sum"] * bool(
        not uses_visible(season) and redds.number > _FAR_FROM_SUM * found
    )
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
