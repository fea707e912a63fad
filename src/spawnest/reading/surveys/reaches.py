"""Turn the rows of one season into surveys.

Counts of different reaches in one round are added. Repeat counts of one reach among several are
averaged. Repeat counts of the whole stream stay separate surveys.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from functools import lru_cache

from spawnest.data.season import Survey
from spawnest.reading.cells.text import compact, identity
from spawnest.reading.findings import Findings
from spawnest.reading.surveys.observations import Observation
from spawnest.reading.surveys.reach_sums import sum_counts
from spawnest.reading.surveys.round_surveys import surveys_of_rounds
from spawnest.reading.surveys.rounds import Round, group_into_rounds, hardly_recur
from spawnest.reading.surveys.span_names import Span
from spawnest.reading.surveys.spans import divide_spans, spans_of

REACH_SKIPPED = "reach_skipped"
REPEAT_COUNTS = "repeat_counts"

_WHOLE_STREAM = re.compile(
    "|(?:sub|grand|daily|stream)?totals?|sum|combined"
    "|(?:all|whole|entire)(?:reaches|sections|stream|creek|river)?"
)


def named_reaches(observations: Sequence[Observation]) -> set[str]:
    """Return the single reaches in the observations, without names such as "A-C" that span them."""
    names = _names(observations)
    return names - _spans(observations, names).keys()


def _spans(observations: Iterable[Observation], names: set[str]) -> dict[str, Span]:
    return spans_of([one for one in observations if one.reach in names]) if len(names) > 1 else {}


def _names(observations: Iterable[Observation]) -> set[str]:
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
    reaches = _names(observations)
    days: dict[date, dict[str, list[Observation]]] = defaultdict(lambda: defaultdict(list))
    for each in observations:
        days[each.date][each.reach if each.reach in reaches else ""].append(each)
    surveys: list[Survey] = []
    visits: list[Round] = []
    flags: set[str] = set()
    for day, rows in days.items():
        if "" in rows and len(rows) > 1:
            _drop_totals(rows, findings)
        if any(len(repeats) > 1 for repeats in rows.values()):
            flags.add(REPEAT_COUNTS)
        if len(reaches) > 1 and "" not in rows:
            means = {reach: _mean_of_repeats(repeats, findings) for reach, repeats in rows.items()}
            visits.append(Round(means))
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
    if visits:
        surveys += _add_reaches(visits, _spans(observations, reaches), flags, findings)
    return sorted(surveys, key=lambda survey: (survey.date, survey.count)), flags


def _add_reaches(
    days: list[Round], spans: dict[str, Span], flags: set[str], findings: Findings
) -> list[Survey]:
    """Return the surveys of the days that were counted by reach, and add to `flags`."""
    if spans:
        is_longer = {name for name, span in spans.items() if not span.is_whole}
        if any(is_longer & day.reaches.keys() for day in days):
            flags.add(REACH_SKIPPED)
        divide_spans(days, spans, findings)
    if any(len(day.reaches) > 1 for day in days):
        findings.same_day.append("The reaches that were counted on one day are added up.")
    reaches = {reach for day in days for reach in day.reaches}
    if all(len(day.reaches) == len(reaches) for day in days):
        return [sum_counts(day.first_day, list(day.reaches.values()), findings) for day in days]
    rounds = group_into_rounds(days)
    if any(len(each.reaches) < len(reaches) for each in rounds):
        flags.add(REACH_SKIPPED)
    if len(rounds) > 2 and hardly_recur(rounds):
        findings.warn(
            "seasons whose reaches hardly recur",
            rounds[0].rows(),
            "most reach names occur only once in this season. Rows up to two days apart are added "
            "up. If the column does not hold reaches, name another with --column reach=NAME.",
        )
    return surveys_of_rounds(rounds, findings)


def _survey(row: Observation) -> Survey:
    factors = row.detection, row.detection_sd, row.coverage
    return Survey(row.date, row.count, *factors, row.rows, reaches=as_reaches(row.reach))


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
            findings.warn(
                "totals that differ from their reaches",
                [total.row],
                f"the count of {total.count:.10g} on {total.date} names no single reach, and "
                f"that day's reaches add up to {parts:.10g}. It is left out. Name its reach, or "
                "correct the sum.",
            )
        is_total = total.reach or total.count == parts
        findings.leave_out(total.row, "the total of that day's reaches" if is_total else "no reach")


def _mean_of_repeats(repeats: Sequence[Observation], findings: Findings) -> Survey:
    total = sum_counts(repeats[0].date, [_survey(each) for each in repeats], findings)
    return replace(total, count=total.count / len(repeats))
