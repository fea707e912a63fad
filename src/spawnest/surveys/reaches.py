"""One season's rows into surveys: reaches add up, and repeat counts stay apart."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from statistics import fmean

from spawnest.surveys.findings import Findings, listing, quoted
from spawnest.surveys.observations import Observation
from spawnest.surveys.season import Survey
from spawnest.surveys.sheet import compact

REACH_SKIPPED = "reach_skipped"
REPEAT_COUNTS = "repeat_counts"

_WHOLE_STREAM = re.compile(
    "|(?:sub|grand|daily|stream)?totals?|sum|combined"
    "|(?:all|whole|entire)(?:reaches|sections|stream|creek|river)?"
)
_DAYS_FOR_ONE_SURVEY = 3
# Scaling up from less than this would add more noise than the survey has information.
_LEAST_SHARE = 0.2


@dataclass
class _Visit:
    date: date
    reaches: dict[str, Survey]


def named_reaches(observations: Iterable[Observation]) -> set[str]:
    names = {each.reach for each in observations}
    return {name for name in names if not _WHOLE_STREAM.fullmatch(compact(name))}


def add_up(
    observations: Sequence[Observation], findings: Findings
) -> tuple[list[Survey], set[str]]:
    """The surveys of a season, in order of date, and the flags that they earn."""
    reaches = named_reaches(observations)
    days: dict[date, dict[str, list[Observation]]] = defaultdict(lambda: defaultdict(list))
    for each in observations:
        days[each.date][each.reach if each.reach in reaches else ""].append(each)
    surveys: list[Survey] = []
    visits: list[_Visit] = []
    flags: set[str] = set()
    for day, rows in days.items():
        if "" in rows and len(rows) > 1:
            _drop_totals(rows, findings)
        for repeats in rows.values():
            if len(repeats) > 1:
                flags.add(REPEAT_COUNTS)
                _warn_of_repeats(repeats, findings)
        if len(reaches) > 1 and "" not in rows:
            means = {reach: _mean(repeats, findings) for reach, repeats in rows.items()}
            visits.append(_Visit(day, means))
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
        surveys += _allow_for_skips(_join_days(visits, findings), reaches, findings)
    else:
        surveys += [_sum(visit.date, list(visit.reaches.values()), findings) for visit in visits]
    return sorted(surveys, key=lambda survey: (survey.date, survey.count)), flags


def _survey(row: Observation) -> Survey:
    return Survey(row.date, row.count, row.detection, row.detection_sd, row.coverage, (row.row,))


def _drop_totals(rows: dict[str, list[Observation]], findings: Findings) -> None:
    """Beside the reaches of its day, a count of the whole stream would double the fish."""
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


def _mean(repeats: Sequence[Observation], findings: Findings) -> Survey:
    total = _sum(repeats[0].date, [_survey(each) for each in repeats], findings)
    return replace(total, count=total.count / len(repeats))


def _fish(survey: Survey) -> float:
    return survey.count / (survey.detection or 1) / (survey.coverage or 1)


def _sum(day: date, parts: Sequence[Survey], findings: Findings) -> Survey:
    """One survey whose count, detection and coverage expand to the fish of all its parts."""
    if len(parts) == 1:
        return replace(parts[0], date=day)
    rows = tuple(sorted(row for part in parts for row in part.source_rows))
    detection = _harmonic_mean([(part.detection, part.count) for part in parts])
    if detection and any(part.detection is None and part.count for part in parts):
        findings.warn(
            "days with a detection for only some reaches",
            rows,
            f"on {day} only some of the counts have a detection, so theirs ({detection:.3g}) is "
            "used for the rest. To avoid that, fill in the blanks.",
        )
    present = [part.count / (part.detection or detection or 1) for part in parts]
    coverage = None
    if any(part.coverage for part in parts):
        coverages = [part.coverage or 1 for part in parts]
        coverage = _harmonic_mean(list(zip(coverages, present, strict=True)))
    # One crew on one day errs the same way in every reach, so the uncertainty does not shrink.
    spreads = [(part.detection_sd, fish) for part, fish in zip(parts, present, strict=True)]
    count = sum(part.count for part in parts)
    return Survey(day, count, detection, _weighted_mean(spreads), coverage, rows)


def _weighted_mean(pairs: Sequence[tuple[float | None, float]]) -> float | None:
    given = [(value, weight) for value, weight in pairs if value is not None]
    if len({value for value, _ in given}) <= 1:
        return given[0][0] if given else None
    values, weights = zip(*given, strict=True)
    return fmean(values, weights if any(weights) else None)


def _harmonic_mean(pairs: Sequence[tuple[float | None, float]]) -> float | None:
    values = {value for value, _ in pairs if value}
    if len(values) == 1:
        return values.pop()
    inverse = _weighted_mean([(value and 1 / value, weight) for value, weight in pairs])
    return inverse and min(1.0, 1 / inverse)


def _rows(visit: _Visit) -> list[int]:
    return [row for part in visit.reaches.values() for row in part.source_rows]


def _join_days(visits: Sequence[_Visit], findings: Findings) -> list[_Visit]:
    """A crew that cannot walk the whole stream in a day finishes it on the next."""
    joined: list[_Visit] = []
    for visit in visits:
        last = joined[-1] if joined else None
        if (
            last
            and (visit.date - last.date).days < _DAYS_FOR_ONE_SURVEY
            and last.reaches.keys().isdisjoint(visit.reaches)
        ):
            last.reaches.update(visit.reaches)
            findings.warn(
                "surveys over several days",
                _rows(visit),
                f"the reaches counted on {visit.date} were skipped on {last.date}, so they are "
                "added to that survey. If they are separate streams, give --column stream=NAME.",
            )
        else:
            joined.append(visit)
    return joined


def _allow_for_skips(
    visits: Sequence[_Visit], reaches: set[str], findings: Findings
) -> list[Survey]:
    """Give each partial survey the coverage of the reaches that it did count."""
    comparable = any(len(visit.reaches) > 1 for visit in visits)
    shares = _shares(visits) if comparable else {}
    mostly_whole = sum(len(visit.reaches) == len(reaches) for visit in visits) >= len(visits) / 2
    surveys = []
    for visit in visits:
        survey = _sum(visit.date, list(visit.reaches.values()), findings)
        if len(visit.reaches) == len(reaches):
            surveys.append(survey)
            continue
        share = min(1.0, sum(shares.get(reach, 0) for reach in visit.reaches))
        if not comparable:
            outcome = "No day compares the reaches, so the count stands as it is and may be low"
            surveys.append(survey)
        elif share < (_LEAST_SHARE if mostly_whole else 0.01):
            outcome = f"The rest hold only {share:.0%} of the fish, so the day is left out"
            for row in survey.source_rows:
                findings.leave_out(row, "too little of the stream was counted that day")
        else:
            outcome = (
                f"The rest hold {share:.0%} of the fish on other days, so coverage is cut to match"
            )
            surveys.append(replace(survey, coverage=(survey.coverage or 1) * share))
        skipped = listing([quoted(reach) for reach in sorted(reaches - visit.reaches.keys())], 5)
        findings.warn(
            "days with a skipped reach",
            survey.source_rows,
            f"on {visit.date} there is no count for the reach {skipped}. {outcome}. "
            "If it was surveyed, add its count, even a zero.",
        )
    return surveys


def _shares(visits: Sequence[_Visit]) -> dict[str, float]:
    """Each reach's share of the fish, from fish = day's total x reach's share.

    This is the Poisson fit, by iterative proportional fitting, which can use partial days too.
    """
    fish = [{reach: _fish(part) for reach, part in visit.reaches.items()} for visit in visits]
    seen: dict[str, float] = defaultdict(float)
    for day in fish:
        for reach, number in day.items():
            seen[reach] += number
    shares = dict.fromkeys(seen, 1 / len(seen))
    for _ in range(100 if any(seen.values()) else 0):
        exposure: dict[str, float] = defaultdict(float)
        for day in fish:
            total = sum(day.values()) / (sum(shares[reach] for reach in day) or 1)
            for reach in day:
                exposure[reach] += total
        rates = {reach: seen[reach] / (exposure[reach] or 1) for reach in seen}
        scale = sum(rates.values())
        shares = {reach: rate / scale for reach, rate in rates.items()}
    return shares
