"""Divide an estimate into natural and hatchery spawners."""

import math
from dataclasses import replace
from typing import Any

from spawnest.data.estimate import Result
from spawnest.data.lognormal import sd_of_interval
from spawnest.data.season_data import SeasonData

ORIGIN = ("natural_spawners", "natural_cv", "hatchery_spawners", "hatchery_cv")


def cv_of(result: Result) -> float | None:
    """Return the CV of the lognormal distribution whose interval is as wide as the result's."""
    if not (result.estimate and result.lower and result.upper):
        return None
    return math.sqrt(math.expm1(sd_of_interval(result.lower, result.upper, result.level) ** 2))


def by_origin(result: Result, share: float | None, sd: float | None) -> dict[str, float | None]:
    """Return the columns `ORIGIN`, for the hatchery `share` and its sd. They may be blank."""
    if result.estimate is None or share is None or "index_only" in result.flags:
        return dict.fromkeys(ORIGIN)
    cv, values = cv_of(result), list[float | None]()
    for part in (1 - share, share):
        values.append(result.estimate * part)
        values.append(math.hypot(cv, (sd or 0) / part) if part and cv is not None else None)
    return dict(zip(ORIGIN, values, strict=True))


def with_origin(result: Result, season: SeasonData) -> Result:
    """Return the result, divided by the season's hatchery share if it has one."""
    origin: dict[str, Any] = by_origin(result, season.hatchery_share, season.hatchery_share_sd)
    return replace(result, **origin)
