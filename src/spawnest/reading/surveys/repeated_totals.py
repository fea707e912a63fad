"""Recognise a total of a day or a season that is written on every one of its rows.

Two counts of about n fish are equal by chance about once in n times. Equal counts are taken as one
total only if nearly all the counts are like that, and if chance is a very poor explanation.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import log10

from spawnest.messages import quoted
from spawnest.reading.findings import Findings
from spawnest.reading.surveys.day_groups import Group, rows_of
from spawnest.reading.surveys.observations import Series
from spawnest.reading.surveys.season_boundaries import split_into_seasons

_NEARLY_ALL = 0.9
# The odds against chance that are needed, as powers of ten. One part of a file needs higher odds
# than the whole file, because a large file has many parts and crews round their counts.
_DAY_ODDS, _DAY_ODDS_IN_PART = 3, 6
_SEASON_ODDS, _SEASON_ODDS_IN_PART = 5, 15
_FEW_FISH = 5
"""So few fish can hold in one pool, and be counted there on every survey."""
_SURE_TOTAL = 20
"""A count that never changes is only an error above this, and only if it is not a rough guess."""


def is_tied(group: Group) -> bool:
    return all(one.count == group[0].count for one in group)


def repeat_a_total(days: Sequence[Group], *, is_whole_file: bool) -> bool:
    """Return whether these days, which have several rows each, repeat one total on their rows."""
    with_fish = [day for day in days if any(one.count for one in day)]
    tied = [day for day in with_fish if is_tied(day)]
    odds = sum((len(day) - 1) * log10(max(day[0].count, 1)) for day in tied)
    counts = {day[0].count for day in tied}
    return (
        (len(counts) > 1 or max(counts, default=0) > _SURE_TOTAL)
        and len(tied) >= _NEARLY_ALL * len(with_fish)
        and sum(len(day) - 1 for day in tied) > 1
        and odds >= (_DAY_ODDS if is_whole_file else _DAY_ODDS_IN_PART)
    )


def report_season_totals(
    observations: Mapping[Series, Group], header: str, is_chosen: bool, findings: Findings
) -> set[int]:
    """Record an error for each season whose count never changes, and return the rows of these.

    It is only a warning if the number is small or round, or if the user chose the count's column.
    """
    seasons = [
        reaches
        for series in observations.values()
        for season in split_into_seasons(series).values()
        if (reaches := _reaches_with_fish(season))
    ]
    constant = [reaches for reaches in seasons if all(map(is_tied, reaches))]
    odds = [
        sum(
            (_days(reach) - 1) * log10(reach[0].count)
            for reach in reaches
            if reach[0].count > _FEW_FISH
        )
        for reaches in constant
    ]
    is_usual = len(constant) >= _NEARLY_ALL * len(seasons) and sum(odds) >= _SEASON_ODDS
    found: set[int] = set()
    for reaches, own_odds in zip(constant, odds, strict=True):
        if is_usual or own_odds >= _SEASON_ODDS_IN_PART:
            counts = {reach[0].count for reach in reaches}
            what = "this season" if len(counts) == 1 else "each reach in this season"
            text = (
                f"every row of {what} holds the same number under {quoted(header)}, such as "
                f"{max(counts):.10g}. It seems to be a total for the season, and not the count of "
                "each survey. Name the column of the survey counts with --column count=NAME."
            )
            is_rough = all(count % 10 == 0 and count <= 100 for count in counts)
            is_sure = max(counts) > _SURE_TOTAL and not is_rough and not is_chosen
            report = findings.error if is_sure else findings.warn
            kind = (
                "seasons under a column of totals"
                if is_usual
                else "seasons with one number on every row"
            )
            report(kind, rows_of(reaches), text)
            found.update(rows_of(reaches))
    return found


def _days(group: Group) -> int:
    return len({one.date for one in group})


def _reaches_with_fish(season: Group) -> list[Group]:
    """Return the rows of each reach that has fish, if one of them was counted on three days."""
    reaches: dict[str, Group] = defaultdict(list)
    for one in season:
        reaches[one.reach].append(one)
    found = [reach for reach in reaches.values() if any(one.count for one in reach)]
    return found if any(_days(reach) > 2 for reach in found) else []
