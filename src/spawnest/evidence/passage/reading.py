"""Turn the rows of a table of passage, by day, by hour or by fish, into one count for each day."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby, pairwise
from statistics import fmean
from typing import NamedTuple

from spawnest.data.limits import MAX_COUNT, Quantity, positive, share
from spawnest.data.season import ReachCount
from spawnest.evidence.passage import ABSENT_DAYS, PASSAGE
from spawnest.evidence.rows import SeasonRows, TableRow
from spawnest.messages import quoted

WHOLE_RUN, IS_INDIRECT = "whole_run", "is_indirect"
"""Values of a count: no fish passed outside its table's days; it comes from a sonar or a trap."""

_NET = Quantity("", "", -MAX_COUNT, MAX_COUNT, "a number of fish", unit="FISH")
_FISH = _NET._replace(low=0)
_SHARE = share("", "", 0, 1)._replace(example="10 minutes of an hour is 0.167")
_SIGNS = {"u|up|us|upstream|upriver": 1, "d|dn|down|ds|downstream|downriver": -1}
_CLOCK = re.compile(r"\d\d?:\d\d")
_FEWEST_REPEATS, _FEWEST_GAPS = 3, 5


class _Period(NamedTuple):
    """One row, or all the rows of one site and time. `fish` is None if it was not counted."""

    rows: tuple[TableRow, ...]
    fish: float | None
    watched: float
    sd: float | None = None

    @property
    def expanded(self) -> float:
        return (self.fish or 0.0) / self.watched


def _time(row: TableRow) -> tuple[float | str, ...]:
    """Return the row's time in a form that sorts, such as (8, 30) for 8:30."""
    clock = _CLOCK.search(row.cells.get("date", ""))
    text = row.cells.get("time") or (clock[0] if clock else "")
    numbers = [int(x) for x in re.findall(r"\d{1,9}", text)] or [0]
    if half := re.search("[ap](?=\\.?m)", text.lower()):
        numbers[0] = numbers[0] % 12 + 12 * (half[0] == "p")
    return (*[*numbers, 0, 0][:3], text.lower())


def _sign(table: SeasonRows, row: TableRow) -> int:
    word = re.sub(r"\W", "", (text := row.cells.get("direction", "up")).lower())
    sign = next((x for words, x in _SIGNS.items() if re.fullmatch(words, word)), 0)
    if not sign:
        table.error([row], f"the direction {quoted(text)} is not clear. Write up or down.")
    return sign


def _period(table: SeasonRows, row: TableRow) -> _Period:
    up, down = table.number(row, "passage", _NET), table.number(row, "passage_down", _FISH)
    if {"passage", "passage_down"}.isdisjoint(table.roles):
        up = float("direction" in row.cells)
    watched = table.number(row, "share_counted", _SHARE)
    if watched == 0 and (up or down):
        table.error([row], f"it has fish, but no time was watched. {positive(_SHARE).advice}")
    if watched == 0 or (up is None and down is None):
        return _Period((row,), None, 1.0)
    fish = abs(up or 0) * -1 if _sign(table, row) < 0 else (up or 0.0)
    return _Period(
        (row,), fish - (down or 0), watched or 1.0, table.number(row, "passage_sd", _FISH)
    )


def _is_a_log(table: SeasonRows, periods: Sequence[_Period]) -> bool:
    """Return whether the rows are single fish or small groups, and not days or hours."""
    if table.option("layout") == "fish" or {"passage", "passage_down"}.isdisjoint(table.roles):
        return True
    with_fish = [one for one in periods if one.fish]
    days = Counter((one.rows[0].date, (one.fish or 0) > 0) for one in with_fish)
    times = {_time(one.rows[0]) for one in periods}
    # A table of hours has the same times on every day.
    is_regular = len(times) > 1 and len(periods) >= 0.8 * len(times) * len({x for x, _ in days})
    are_single = sum(abs(one.fish or 0) == 1 for one in with_fish) >= 0.7 * len(with_fish)
    return are_single and not is_regular and len(with_fish) - len(days) >= _FEWEST_REPEATS


def _joined(table: SeasonRows, periods: Sequence[_Period], is_log: bool) -> Iterator[_Period]:
    """Yield one period for each site and time, in order. Its two directions are added up."""

    def place(one: _Period) -> tuple[date, str, tuple[float | str, ...]]:
        row = one.rows[0]
        return (row.date, "", ()) if is_log else (row.date, row.reach, _time(row))

    rule = table.option("same_day") or "add" * is_log
    for (day, _, time), some in groupby(sorted(periods, key=place), place):
        own = list(some)
        rows, counted = tuple(one.rows[0] for one in own), [x for x in own if x.fish is not None]
        ways = Counter(_sign(table, x.rows[0]) for x in counted if "direction" in x.rows[0].cells)
        repeats = max(ways.values(), default=len(counted))
        if repeats > 1 and not rule:
            when = f"{day} at {time[-1]}" if time[-1] else day
            table.error(
                rows,
                f"the passage of {when} is given more than once. Keep one row. If the rows are "
                "different fish, give --same-day add, or name their hours with --column time=NAME.",
            )
        if not counted:
            yield _Period(rows, None, 1.0)
            continue
        watched = fmean(one.watched for one in counted)
        fish = watched * sum(one.expanded for one in counted) / (1 if rule == "add" else repeats)
        sds = [one.sd for one in counted if one.sd is not None]
        yield _Period(rows, fish, watched, math.hypot(*sds) if sds else None)


def _variances(periods: Sequence[_Period]) -> dict[int, float]:
    """Return the variance of each expanded period, by its first row.

    It comes from the differences between successive periods, because passage is correlated in time.
    """
    found, by_site = {}, defaultdict(list)
    for one in periods:
        by_site[one.rows[0].reach].append(one)
    for own in by_site.values():
        steps = [(b.expanded - a.expanded) ** 2 / 2 for a, b in pairwise(own)]
        for at, one in enumerate(own):
            squares = fmean(steps[max(at - 1, 0) : at + 1] or [one.expanded**2])
            found[one.rows[0].number] = (1 - one.watched) * squares if one.sd is None else one.sd**2
    return found


def _ask_about_absent_days(table: SeasonRows, periods: Sequence[_Period], is_log: bool) -> None:
    days = sorted({one.rows[0].date for one in periods})
    gaps = sum((late - early).days > 1 for early, late in pairwise(days))
    zero, uncounted = (
        {f"a day without a row {meaning}": {ABSENT_DAYS.name: word}}
        for word, meaning in (("zero", "had no fish"), ("uncounted", "was not counted"))
    )
    if is_log:
        table.ask("each row is a fish or a group of fish.", zero | uncounted, False)
    elif gaps >= _FEWEST_GAPS and all(one.fish != 0 for one in periods):
        table.ask("many days have no row, and no count is zero.", uncounted | zero, True)


def read_passage(table: SeasonRows) -> list[ReachCount]:
    """Return a count for each counted day. Its coverage is the share of its usual hours."""
    by_row = [_period(table, row) for row in table.rows]
    is_log, absent = _is_a_log(table, by_row), table.option(ABSENT_DAYS.name)
    periods = [*_joined(table, by_row, is_log)]
    if not absent:
        _ask_about_absent_days(table, periods, is_log)
    variances = _variances([one for one in periods if one.fish is not None])
    days = {day: [*own] for day, own in groupby(periods, lambda one: one.rows[0].date)}
    # A day that has fewer rows than most days lacks some hours, or one of the sites.
    usual, having = Counter(map(len, days.values())).most_common(1)[0]
    usual = usual if absent != "zero" and 2 * having > len(days) else 0
    values = {WHOLE_RUN: 1.0} if absent == "zero" else {}
    if re.search(r"sonar|didson|\baris\b|trap", table.key.survey_type.lower()):
        values[IS_INDIRECT] = 1.0
    found = {}
    for day, own in days.items():
        if counted := [one for one in own if one.fish is not None]:
            watched = fmean(one.watched for one in counted)
            counts = {"passage": round(watched * sum(one.expanded for one in counted), 9)}
            if watched < 1 or any(one.sd for one in counted):
                variance = sum(variances[one.rows[0].number] for one in counted)
                counts |= {"share_counted": watched, "passage_sd": math.sqrt(variance)}
            coverage = len(counted) / max(usual, len(own)) * (own[0].rows[0].coverage or 1)
            rows = tuple(row.number for one in counted for row in one.rows)
            found[day] = ReachCount(
                PASSAGE.name, day, "", counts, values, coverage if coverage < 1 else None, rows
            )
    for early, late in pairwise(days) if absent == "zero" else ():
        rows = (days[early][0].rows[0].number,)
        for day in (early + timedelta(step) for step in range(1, (late - early).days)):
            found[day] = ReachCount(PASSAGE.name, day, "", {"passage": 0.0}, values, None, rows)
    return [found[day] for day in sorted(found)]
