"""Turn the rows of one season into surveys.

Counts of different reaches on one day are added. Repeat counts of one reach among several are
averaged. Repeat counts of the whole stream stay separate surveys.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from functools import lru_cache

from spawnest.data.season import Survey
from spawnest.messages import quoted
from spawnest.reading.cells.text import compact, identity
from spawnest.reading.findings import Findings
from spawnest.reading.surveys.missed_reaches import Visit, allow_for_missed_reaches
from spawnest.reading.surveys.observations import Observation
from spawnest.reading.surveys.reach_sums import sum_counts

REACH_SKIPPED = "reach_skipped"
REPEAT_COUNTS = "repeat_counts"

_WHOLE_STREAM = re.compile(
    "|(?:sub|grand|daily|stream)?totals?|sum|combined"
    "|(?:all|whole|entire)(?:reaches|sections|stream|creek|river)?"
)


def named_reaches(observations: Iterable[Observation]) -> set[str]:
    """Return the reach names in the observations, except blanks and words such as "Total"."""
    names = {each.reach for each in observations}
    return {name for name in names if as_reaches(name)}


def add_up(
    observations: Sequence[Observation], findings: Findings
) -> tuple[list[Survey], set[str]]:
    """Return a season's surveys in order of date, and the flags for missed reaches and repeats.

    The reaches of each day are added up. Repeat counts of the whole stream stay separate surveys,
    and repeat counts of one reach among several are averaged.
    """
    reaches = named_reaches(observations)
    days: dict[date, dict[str, list[Observation]]] = defaultdict(lambda: defaultdict(list))
    for each in observations:
        days[each.date][each.reach if each.reach in reaches else ""].append(each)
    surveys: list[Survey] = []
    visits: list[Visit] = []
    flags: set[str] = set()
    for day, rows in days.items():
        if "" in rows and len(rows) > 1:
            _drop_totals(rows, findings)
        for repeats in rows.values():
            if len(repeats) > 1:
                flags.add(REPEAT_COUNTS)
                _warn_of_repeats(repeats, findings)
        if len(reaches) > 1 and "" not in rows:
            means = {reach: _mean_of_repeats(repeats, findings) for reach, repeats in rows.items()}
            visits.append(Visit(day, means))
            continue
        for each in (each for repeats in rows.values() for each in repeats):
            surveys.append(_survey(each))
            if len(reaches) > 1 and not each.reach:
                flags.add(REACH_SKIPPED)
                findings.warn(
                    "counts without a reach",
                    [each.row],
                    f"the count on {day} names no reach and is taken for the whole stream. "
                    "If it is of one reach, name it.",
                )
    if any(len(visit.reaches) < len(reaches) for visit in visits):
        flags.add(REACH_SKIPPED)
        surveys += allow_for_missed_reaches(visits, findings)
    else:
        surveys += [
            sum_counts(visit.date, list(visit.reaches.values()), findings) for visit in visits
        ]
    return sorted(surveys, key=lambda survey: (survey.date, survey.count)), flags


def _survey(row: Observation) -> Survey:
    factors = row.detection, row.detection_sd, row.coverage
    return Survey(row.date, row.count, *factors, (row.row,), reaches=as_reaches(row.reach))


@lru_cache(maxsize=10_000)
def as_reaches(name: str) -> frozenset[str]:
    """Return a set with the reach that a cell names, or an empty set for the whole stream.

    The result is cached so that surveys share these sets, which saves memory.
    """
    return frozenset(() if _WHOLE_STREAM.fullmatch(compact(name)) else [identity(name)])


def _drop_totals(rows: dict[str, list[Observation]], findings: Findings) -> None:
    """Remove the whole-stream counts from a day that also has counts by reach.

    Keeping both would count the fish twice. A total that differs from the sum is reported.
    """
    totals = rows.pop("")
    parts = sum(each.count for repeats in rows.values() for each in repeats)
    for total in totals:
        if total.count != parts:
            report = findings.warn if total.reach else findings.error
            report(
                "totals that differ from their reaches",
                [total.row],
                f"the count of {total.count:.10g} on {total.date} names no single reach, and "
                f"that day's reaches add up to {parts:.10g}. Name its reach, or correct the sum.",
            )
        findings.leave_out(total.row, "the total of that day's reaches")


def _warn_of_repeats(repeats: Sequence[Observation], findings: Findings) -> None:
    first = repeats[0]
    place = f" of {quoted(first.reach)}" if first.reach else ""
    findings.warn(
        "days with repeat counts",
        [each.row for each in repeats],
        f"{len(repeats)} counts{place} on {first.date} are taken as repeat counts of the same "
        "fish. If they are parts of the stream to add up, name their column with "
        "--column reach=NAME.",
    )


def _mean_of_repeats(repeats: Sequence[Observation], findings: Findings) -> Survey:
    total = sum_counts(repeats[0].date, [_survey(each) for each in repeats], findings)
    return replace(total, count=total.count / len(repeats))
