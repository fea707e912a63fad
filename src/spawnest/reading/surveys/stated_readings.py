"""Apply what a mapping says about the counts of a season: running totals, and absent reaches."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from spawnest.data.season import ReachCount, Season
from spawnest.reading.findings import Findings
from spawnest.reading.options import ReadOptions
from spawnest.reading.surveys.observations import Observation
from spawnest.reading.surveys.reaches import as_reaches


def _new_each_day(totals: Sequence[float], season: Season, findings: Findings) -> Iterator[float]:
    highest = list(accumulate(totals, max))
    if highest != list(totals):
        problem = (
            f"a running total of {season.key} falls. Correct it. Until then its top value holds."
        )
        findings.warn("running totals that fall", (), problem)
    return (later - earlier for earlier, later in pairwise([0.0, *highest]))


def without_running_totals(season: Season, options: ReadOptions, findings: Findings) -> Season:
    """Return the season with what was new on each day in place of any running totals."""
    surveys, counts = list(season.surveys), list(season.reach_counts)
    if "new_dead" in options.running_totals:
        searched = {at: x for at, one in enumerate(surveys) if (x := one.new_dead) is not None}
        for at, new in zip(
            searched, _new_each_day([*searched.values()], season, findings), strict=True
        ):
            surveys[at] = replace(surveys[at], new_dead=new)
    for role in options.running_totals:
        reaches = defaultdict[str, dict[int, float]](dict)
        for at, one in enumerate(counts):
            reaches[one.reach] |= {at: one.counts[role]} if role in one.counts else {}
        for own in reaches.values():
            for at, new in zip(own, _new_each_day([*own.values()], season, findings), strict=True):
                counts[at] = replace(counts[at], counts={**counts[at].counts, role: new})
    return replace(season, surveys=tuple(surveys), reach_counts=tuple(counts))


def with_empty_reaches(series: Sequence[Observation], options: ReadOptions) -> list[Observation]:
    """Return a series' rows, with a zero for each reach that is absent on a day of counts."""
    if options.absent_reach in ("", "unwalked"):
        return list(series)
    reaches = dict.fromkeys(one.reach for one in series if as_reaches(one.reach))
    days, counted = (
        {one.date: one for one in series if one.reach in reaches},
        {(one.date, one.reach) for one in series},
    )
    zeros = (
        replace(one, count=0.0, reach=reach, further_rows=())
        for day, one in days.items()
        for reach in reaches
        if (day, reach) not in counted
    )
    return sorted([*series, *zeros], key=lambda one: one.row)


def with_empty_counts(
    counts: Sequence[ReachCount], reaches: Collection[str], options: ReadOptions
) -> list[ReachCount]:
    """Return a season's counts, with a zero for each of the `reaches` that is absent on a day."""
    days = {one.date: one for one in counts} if options.absent_reach not in ("", "unwalked") else {}
    counted = {(one.date, one.reach) for one in counts}
    zeros = (
        replace(one, reach=reach, counts=dict.fromkeys(one.counts, 0.0), values={})
        for day, one in days.items()
        for reach in sorted(reaches)
        if (day, reach) not in counted
    )
    return [*counts, *zeros]
