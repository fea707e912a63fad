"""Find the known escapements that are probably mistyped, so that they calibrate no other season."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.evidence.rules import main_kind, rules_of

_OVERCOUNT = 2
"""A survey can overestimate the fish that it sees, but seldom by this factor."""
_FAR, _FEWEST_OTHERS = 5, 3
"""Factors scatter between years by a log sd of up to 0.55, so five times is about three sds."""


class Doubt(NamedTuple):
    warning: str
    is_set_aside: bool


def _doubt(season: SeasonData, total: float, others: Sequence[float]) -> Doubt | None:
    """Return the doubt about a total. `others` are the factors of the series' other seasons."""
    rules = rules_of(main_kind(season))
    seen, index = rules.fish_seen(season), rules.index(season)
    times = total / index / median(others) if index and len(others) >= _FEWEST_OTHERS else 1.0
    is_far = total > 0 and not 1 / _FAR < times < _FAR
    if total < seen:
        fault = f"is below the {seen:,.0f} fish that one survey counted"
    elif is_far:
        fault = f"is {times:.2g} times what the counts and the other known seasons suggest"
    else:
        return None
    is_set_aside = is_far or _OVERCOUNT * total < seen
    return Doubt(
        f"{season.key}: the known escapement of {total:,.10g} {fault}. Check the total and the "
        "counts. The total is still reported for this season"
        + (", but the models do not use it for other seasons." if is_set_aside else "."),
        is_set_aside,
    )


def doubted_totals(seasons: Iterable[SeasonData]) -> dict[SeasonKey, Doubt]:
    """Return the doubt about each known escapement that does not fit its season's counts."""
    known = [(one, one.known.escapement) for one in seasons if one.known and not one.is_blank]
    factors: dict[object, dict[SeasonKey, float]] = defaultdict(dict)
    for season, total in known:
        if total and (index := rules_of(kind := main_kind(season)).index(season)):
            factors[season.key[:3], kind][season.key] = total / index
    found = {}
    for season, total in known:
        alike = factors[season.key[:3], main_kind(season)]
        if doubt := _doubt(season, total, [x for key, x in alike.items() if key != season.key]):
            found[season.key] = doubt
    return found


def without_doubted_totals(seasons: Sequence[SeasonData]) -> list[SeasonData]:
    aside = {key for key, doubt in doubted_totals(seasons).items() if doubt.is_set_aside}
    return [replace(one, known=None) if one.key in aside else one for one in seasons]
