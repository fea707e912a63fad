"""Read tagged carcasses, as capture histories or as finds, and the numbers of a closed study."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from fractions import Fraction
from itertools import accumulate, groupby, pairwise
from math import gcd, lcm
from typing import NamedTuple

from spawnest.data.limits import COUNT
from spawnest.data.season import ReachCount
from spawnest.evidence.rows import SeasonRows, TableRow
from spawnest.evidence.tags import CHOPS, CLOSED_STUDY, HISTORIES, INTERVALS, TAGGED_CARCASSES
from spawnest.messages import quoted

_YES, _NO = "1|y|yes|t|true|x|chop|chopped|removed", "0|n|no|f|false|left|released|tagged"
_SLIPS = 0.02
"""Agencies' histories have a few finds after a chop. More than this share of them is an error."""
_LONGEST_STUDY = 330


class _Find(NamedTuple):
    row: TableRow
    day: date
    tag: str
    """It is "" for carcasses that were chopped when first seen."""
    is_chopped: bool
    carcasses: float = 1.0


def _is_chopped(table: SeasonRows, row: TableRow) -> bool:
    text = row.cells.get("chopped", "no" if "tag" in row.cells else "yes")
    word = text.lower().removesuffix(".0")
    if not re.fullmatch(f"{_YES}|{_NO}", word):
        table.error([row], f"under chopped, {quoted(text)} is not clear. Write yes or no.")
    return bool(re.fullmatch(_YES, word))


def _finds(table: SeasonRows) -> Iterator[_Find]:
    """Yield the finds of a table with a row for each. A row with only a date found nothing."""
    for name in (one.name for one in (CHOPS, INTERVALS) if table.option(one.name)):
        table.error((), f"--{name} belongs to --layout {HISTORIES}. Give that too, or remove it.")
    for row in table.rows:
        tag, found = row.cells.get("tag", ""), table.number(row, "found", COUNT)
        is_chopped = _is_chopped(table, row)
        if found is None:
            found = float(bool(tag) or "chopped" in row.cells)
        if tag and found != 1:
            table.error([row], f"the tag {quoted(tag)} is on {found:g} carcasses. Write 1.")
        elif found and not (tag or is_chopped):
            text = "a carcass has no tag, and was not chopped. Give its tag, or mark it as chopped."
            table.error([row], text)
        yield _Find(row, row.date, tag.removesuffix(".0"), is_chopped, found)


def _numbers(table: SeasonRows, name: str, size: int, each: str) -> list[str] | None:
    """Return the numbers of a choice as text, or None if it is absent or wrong."""
    texts = table.option(name).split(",")
    if texts != [""] and not (
        len(texts) == size and all(re.fullmatch(r"\d+\.?\d*|\.\d+", x) for x in texts)
    ):
        text = f"--{name} has {len(texts)} values, but needs {size}: a number for {each}."
        table.error((), text)
        return None
    return texts if texts != [""] else None


def _survey_dates(table: SeasonRows, headers: Sequence[str]) -> list[date]:
    """Return days that stand for the surveys. Only the ratios of their intervals matter."""
    start, given = table.rows[0].date, None
    with suppress(ValueError):
        days = [date.fromisoformat(header[:10]) for header in headers]
        given = [str((late - early).days) for early, late in pairwise(days)]
    given = _numbers(table, INTERVALS.name, len(headers) - 1, "each survey but the last") or given
    ratios = [Fraction(x).limit_denominator(20) for x in given or ["1"] * (len(headers) - 1)]
    steps = [int(x * lcm(*(one.denominator for one in ratios))) for x in ratios]
    if min(steps, default=1) <= 0 or sum(steps) > _LONGEST_STUDY * gcd(*steps):
        table.error((), f"--intervals needs days above 0, with a sum of at most {_LONGEST_STUDY}.")
        steps = [1] * len(steps)
    return [start + timedelta(x // (gcd(*steps) or 1)) for x in accumulate(steps, initial=0)]


def _history(row: TableRow) -> list[tuple[str, str]]:
    """Return each survey's header and code. One cell, such as 01020, can hold all the codes."""
    codes = [(header, text) for header, text in row.others if re.search(r"\d", header)]
    whole = (text for _, text in reversed(row.others) if re.fullmatch("[012]{3,}", text))
    return codes or [(str(at), code) for at, code in enumerate(next(whole, ""), 1)]


def _from_histories(table: SeasonRows) -> Iterator[_Find]:
    first, names = table.rows[0], set[str]()
    if len(headers := [header for header, _ in _history(first)]) < 2:
        table.error((), "it has no column for each survey. Head them 1, 2, 3 and so on.")
        return
    days = _survey_dates(table, headers)
    chops = _numbers(table, CHOPS.name, len(days), "each survey")
    if not table.option(CHOPS.name):
        text = "no chops were given, so every carcass is taken to have been tagged. If some were "
        table.warn((), f"{text}chopped when first seen, give --chops FILE.")
    for day, number in zip(days, chops or ["0"] * len(days), strict=True):
        yield _Find(first, day, "", True, float(number))
    for place, row in enumerate(table.rows, 1):
        tag = row.cells.get("tag", "")
        tag = tag if tag and tag not in names else f"{tag} (history {place})".strip()
        names.add(tag)
        codes = [text.removesuffix(".0") or "0" for _, text in _history(row)]
        if len(codes) != len(days) or set(codes) - {*"012"}:
            text = f"it needs {len(days)} codes. Write 0 for not found, 1 for left, 2 for chopped."
            table.error([row], text)
            continue
        yield from (
            _Find(row, day, tag, x == "2") for day, x in zip(days, codes, strict=True) if x != "0"
        )


def _check_tags(table: SeasonRows, finds: Sequence[_Find]) -> None:
    by_tag, late = defaultdict(list), []
    for find in (find for find in finds if find.tag):
        by_tag[find.tag].append(find)
    for tag, own in by_tag.items():
        chop = next((one for one in own if one.is_chopped), own[-1])
        if own[-1].day > chop.day:
            late.append((tag, {one.row.number: one.row for one in (chop, own[-1])}.values()))
    is_a_slip = table.option("layout") == HISTORIES and len(late) <= _SLIPS * len(by_tag)
    for tag, rows in late:
        text = f"the tag {quoted(tag)} was found after its carcass was chopped. Correct it"
        if is_a_slip:
            table.warn(rows, f"{text}. Until then it is taken not to have been chopped.")
        else:
            table.error(rows, f"{text}, or give a tag that was used again another name.")


def read_finds(table: SeasonRows) -> list[ReachCount]:
    """Return a count for each tag and day, and one for each day's untagged carcasses."""
    finds = [*(_from_histories if table.option("layout") == HISTORIES else _finds)(table)]
    finds.sort(key=lambda one: (one.day, one.tag))
    _check_tags(table, finds)
    counts = []
    for (day, tag), some in groupby(finds, lambda one: (one.day, one.tag)):
        own = list(some)
        numbers = {
            "found": 1.0 if tag else sum(one.carcasses for one in own),
            "chopped": float(any(one.is_chopped for one in own)),
        }
        rows = tuple(one.row.number for one in own)
        counts.append(ReachCount(TAGGED_CARCASSES.name, day, tag, numbers, source_rows=rows))
    return counts if any(one.count for one in counts) else []


def read_closed_study(table: SeasonRows) -> list[ReachCount]:
    """Return each day's numbers. The days and the reaches of a season are one pooled study."""
    names = [*(column.name for column in CLOSED_STUDY.columns), "new_dead"]
    read = [
        (row, {name: x for name in names if (x := table.number(row, name, COUNT)) is not None})
        for row in table.rows
    ]
    used = [row for row, numbers in read if numbers.keys() - {"new_dead"}]
    sums = {name: sum(numbers.get(name, 0) for _, numbers in read) for name in names}
    for name, words in (("marked", "were marked"), ("examined", "were examined")):
        if sums["recaptured"] > sums[name]:
            table.error(
                used,
                f"{sums['recaptured']:,.10g} fish were recaptured in {table.key}, but only "
                f"{sums[name]:,.10g} {words}. Correct them. The examined fish include the "
                "recaptured ones.",
            )
    counts = []
    for day, some in groupby((pair for pair in read if pair[1]), lambda pair: pair[0].date):
        rows, own = zip(*some, strict=True)
        numbers = {n: sum(x.get(n, 0) for x in own) for n in names if any(n in x for x in own)}
        sources = tuple(row.number for row in rows)
        counts.append(ReachCount(CLOSED_STUDY.name, day, "", numbers, source_rows=sources))
    return counts if used else []
