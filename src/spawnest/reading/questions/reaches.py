"""Ask about the reaches of a series: a row that is their sum, or that may be no place at all."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from spawnest.messages import listing, quoted
from spawnest.reading.findings import Findings
from spawnest.reading.questions.question import Question, Until, answer, choice
from spawnest.reading.surveys.observations import Observation, Series
from spawnest.reading.surveys.reaches import as_reaches, named_reaches
from spawnest.reading.tables.headers import counts_other_fish, is_measurement
from spawnest.reading.tables.table import Table

Counts = dict[date, float]
_MOST_REACHES = 100
_SURE_DAYS, _MANY = 3, 20
"""A reach could equal a sum by chance on fewer days than this, unless its count is this high."""
_OTHER_SCALE = 10


def _neighbours(name: str, reaches: Mapping[str, Counts]) -> Iterator[list[str]]:
    """Yield the sets of reaches whose sum a row could be: all the others, or some next to it."""
    names, own = list(reaches), reaches[name]
    at, day = names.index(name), max(own, key=own.__getitem__)
    yield [*names[:at], *names[at + 1 :]]
    for side in (names[:at][::-1], names[at + 1 :]):
        total = 0.0
        for length, other in enumerate(side, 1):
            if (total := total + reaches[other].get(day, 0)) > own[day] + 0.5:
                break
            if math.isclose(total, own[day]):
                yield side[:length]


def _as_sum(name: str, reaches: Mapping[str, Counts]) -> Question | None:
    own = reaches[name]
    for parts in _neighbours(name, reaches):
        sums, wrong = set[float](), 0
        for day, number in own.items():
            counts = [reaches[part].get(day, 0) for part in parts]
            if (wrong := wrong + (not (is_sum := math.isclose(sum(counts), number)))) > 1:
                break
            sums |= {number} if is_sum and sum(map(bool, counts)) > 1 else set()
        # One sum may be mistyped. A single day shows a sum only if it is that of all the reaches.
        is_all = len(parts) == len(reaches) - 1 and max(own.values()) >= _MANY
        if wrong > 1 or len(sums) < (_SURE_DAYS if wrong else 1 if is_all else 2):
            continue
        return choice(
            f"{quoted(name)} is the sum of {listing([*map(quoted, parts)], 4)}.",
            answer("it is a reach of its own", confirmed=[f"{name} is a reach"]),
            answer("it is their total", totals=[name]),
            Until.AS_READ if len(sums) < _SURE_DAYS else Until.ASSUMED if wrong else Until.SETTLED,
        )
    return None


def _as_no_place(name: str, reaches: Mapping[str, Counts]) -> Question | None:
    """Ask about a row on another scale, or one that stays level while the run comes and goes."""
    own, others = reaches[name], [x for other, x in reaches.items() if other != name]
    numbers, low, high = own.values(), min(own.values()), max(own.values())
    runs = [x for x in others if min(x.values()) <= max(x.values()) / 2 and max(x.values())]
    sums = [sum(x.get(day, 0) for x in runs) for day in own]
    is_level = len(own) >= _SURE_DAYS and low > high / 3 and min(sums) < max(sums) / _OTHER_SCALE
    are_whole = bool(runs) and all(x == int(x) for one in runs for x in one.values())
    is_likely = (
        (bool(re.search(r"\([^\d()]{1,5}\)$", name)) and is_measurement(name))
        or (counts_other_fish(name) and len(name.split()) == 1)
        or (are_whole and sum(x != int(x) for x in numbers) > max(len(own) / 2, 2))
        or (is_level and (is_measurement(name) or low > _OTHER_SCALE * max(sums)))
    )
    if not (high and (is_likely or (is_level and not min(sums)))):
        return None
    return choice(
        f"the numbers of {quoted(name)} are unlike the counts of the other reaches.",
        answer("it is a reach", confirmed=[f"{name} is a reach"]),
        answer("it is no place, and is left out", where=[f"reach!={name}"]),
        Until.ASSUMED if is_likely else Until.AS_READ,
        sum(numbers) / (sum(sums) or 1),
    )


def _as_unwritten_zeros(reaches: Mapping[str, Counts]) -> Question | None:
    """Ask if reaches are often absent on the days of other counts, and no count is ever zero."""
    days = {day for own in reaches.values() for day in own}
    counts = [x for own in reaches.values() for x in own.values()]
    most = max(map(len, reaches.values()))
    if (
        min(counts) == 0
        or most < 0.8 * len(days)
        or len(reaches) * len(days) - len(counts) < _SURE_DAYS
    ):
        return None
    return Question(
        "some reaches have no row on some days, and no count is ever zero.",
        (
            answer("an absent reach was not walked", absent_reach="unwalked"),
            answer("it was walked and was empty", absent_reach="zero"),
            answer("it was outside the survey", absent_reach="outside"),
        ),
        change=1 - len(counts) / (len(reaches) * len(days)),
    )


def ask_about_reaches(
    observations: Mapping[Series, Sequence[Observation]], table: Table, findings: Findings
) -> None:
    trace = findings.trace
    for own in (
        observations.values() if "reach" in table.columns.positions and not trace.are_added else ()
    ):
        reaches, rows = defaultdict[str, Counts](dict), defaultdict[str, list[int]](list)
        for one in (one for one in own if one.row in trace.used and as_reaches(one.reach)):
            reaches[one.reach][one.date] = reaches[one.reach].get(one.date, 0) + one.count
            rows[one.reach].append(one.row)
        if not 1 < len(reaches) <= _MOST_REACHES:
            continue
        for name in reaches:
            if question := _as_sum(name, reaches) or _as_no_place(name, reaches):
                findings.ask(question, rows[name])
        if (
            not table.kind
            and named_reaches(own) == reaches.keys()
            and (question := _as_unwritten_zeros(reaches))
        ):
            findings.ask(question, [one.row for one in own])


def ask_about_methods(
    observations: Mapping[Series, Sequence[Observation]], table: Table, findings: Findings
) -> None:
    """Ask if each reach has its own survey type, so that the types are parts of one stream."""
    methods: dict[tuple[str, str, str], set[str]] = defaultdict(set)
    years: dict[tuple[str, str, int], set[str]] = defaultdict(set)
    for (stream, species, method), own in observations.items():
        for one in own:
            methods[stream, species, one.reach].add(method)
            years[stream, species, one.date.year].add(method)
    is_divided = all(as_reaches(key[2]) and len(own) == 1 for key, own in methods.items())
    header = table.columns.header("survey_type")
    if is_divided and header and any(len(own) > 1 for own in years.values()):
        question = choice(
            f"each reach has its own survey type under {quoted(header)}.",
            answer("each type counts the whole run", confirmed=[f"{header} divides the series"]),
            answer(
                "the reaches add up to one stream", columns={"survey_type": ""}, describe=[header]
            ),
            # Live fish move, and a flight usually covers the reaches that are also walked.
            Until.SETTLED if table.kind else Until.AS_READ,
        )
        findings.ask(question)
