"""Read the date of each row, from one column or from columns for the year, month and day."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from datetime import date
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from spawnest.data.limits import FIRST_YEAR, LAST_YEAR
from spawnest.messages import quoted
from spawnest.reading.cells.date_formats import (
    UNREADABLE,
    PossibleDates,
    full_year,
    in_usual_calendar,
    limit_passed,
    looks_like_date,
    read_date,
    read_month,
)
from spawnest.reading.cells.date_order import DateCell, Order, choose_order
from spawnest.reading.cells.swapped_dates import turn_back_swapped
from spawnest.reading.findings import Findings
from spawnest.reading.questions.question import YEAR, answer
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.headers import role_rank, says_day_first
from spawnest.reading.tables.rows import Entry

_YEAR = re.compile(r"([0-9]{4}|[0-9]{2})(?:[.,]0+)?|([0-9]{4}) ?[-/\u2013] ?(?:[0-9]{2}){1,2}")
_LONGEST_GAP_AT_NEW_YEAR = 90
_NO_YEAR = "dates without a year"


class _DateText(NamedTuple):
    day: str
    month: str
    year: str


def read_dates(
    entries: Sequence[Entry],
    groups: Sequence[Hashable],
    all_entries: Sequence[Entry],
    columns: Columns,
    day_first: bool | None,
    findings: Findings,
) -> list[date | None]:
    """Return the date of each of `entries`, or None where an error has been recorded.

    `groups` gives each entry's series and reach. `all_entries` also has the rows that were left
    out, whose dates help to show whether the day or the month comes first.
    """
    positions = columns.positions
    role = columns.date_role()
    parts = (positions[role], positions.get("month", -1), positions.get("year", -1))

    def written(entry: Entry) -> _DateText:
        day, month, year = [entry.cells.get(at, "") for at in parts]
        return _DateText(in_usual_calendar(day), month, year)

    @cache
    def possible(cell: _DateText) -> PossibleDates:
        return _read(cell, role)

    texts = [written(entry) for entry in entries]
    cells = [
        DateCell(entry.row, text.day, possible(text), group)
        for entry, text, group in zip(entries, texts, groups, strict=True)
    ]
    if role == "date" and "month" not in positions:
        _refuse_days_without_month(cells, columns, findings)
    unused = {possible(written(entry)) for entry in all_entries}
    declared = says_day_first(columns.header(role))
    order = choose_order(cells, unused, day_first, declared, findings)
    days = [order.of(cell.possible) for cell in cells]
    if any(one.day_first != one.month_first for one in unused) and order is not Order.YEAR_FIRST:
        findings.trace.day_first = order is Order.DAY_FIRST
    for cell, text, day in zip(cells, texts, days, strict=True):
        if day is None:
            kind, problem = _date_error(text, cell.possible, role, order, day_first is not None)
            answers = [answer("that is the year", season=YEAR)] * (
                kind == _NO_YEAR and not text.year
            )
            findings.error(kind, [cell.row], problem, *answers)
    turn_back_swapped(cells, days, findings)
    if "year" in positions:
        _carry_over_new_year(cells, texts, days, columns, findings)
        _compare_years(cells, texts, days, columns, findings)
    return days


def _year(text: str) -> int | None:
    """Return the year in a cell, or None. A season such as `2021-22` gives its first year."""
    match = _YEAR.fullmatch(text)
    return full_year(match[1] or match[2]) if match else None


def _read(cell: _DateText, role: str) -> PossibleDates:
    """Return the dates that the date cells of one row could mean.

    `role` says what the column of days holds: "date", "day" (of the month) or "day_of_year".
    """
    year = _year(cell.year)
    day_of_month = re.fullmatch(r"([0-9]{1,2})(?:[.,]0+)?", cell.day)
    if role == "day" or (role == "date" and day_of_month and cell.month):
        month = read_month(cell.month)
        if not (year and month and day_of_month):
            return UNREADABLE
        return read_date(f"{year}-{month}-{day_of_month[1]}")._replace(lacks_year=True)
    if role == "day_of_year":
        return read_date(re.sub("[.,][0-9]*$", "", cell.day), year)
    return read_date(cell.day, year)


def _refuse_days_without_month(
    cells: Sequence[DateCell], columns: Columns, findings: Findings
) -> None:
    if cells and all(re.fullmatch("[0-2]?[0-9]|3[01]", cell.text) for cell in cells):
        findings.refuse(
            [cells[0].row],
            f"the column {quoted(columns.header('date'))} holds days without a month. Write whole "
            "dates, such as 2021-11-05, or add columns for the year and the month.",
        )


def _date_error(
    text: _DateText, possible: PossibleDates, role: str, order: Order, from_option: bool
) -> tuple[str, str]:
    """Return the kind of error and the message for a date that could not be read."""
    shown = quoted(text.day if role == "date" else " ".join(filter(None, reversed(text))))
    if not text.day:
        return "counts without a date", "the count has no date. Fill it in, or remove the row."
    if possible.day_first or possible.month_first:
        source = "as the option says" if from_option else "as the other dates are"
        return (
            "dates in another order",
            f"the date {shown} cannot be read {order}, {source}. Write all dates in one order, "
            "best as 2021-11-05, or check --day-first and --month-first.",
        )
    year = _year(text.year)
    limit = limit_passed(text.day)
    if not limit and year is not None and not FIRST_YEAR <= year <= LAST_YEAR:
        shown = quoted(" ".join(filter(None, reversed(text))))
        limit = f"the year must be from {FIRST_YEAR} to {LAST_YEAR}"
    if limit:
        return "dates out of range", f"the date {shown} is out of range: {limit}. Correct it."
    if year is None and looks_like_date(text.day):
        return (
            _NO_YEAR,
            f"the date {shown} has no year. Write it as 2021-11-05, give the year a column "
            "(--column year=NAME), or give --season YEAR.",
        )
    return "unreadable dates", f"{shown} is not a date. Write it as 2021-11-05."


def _carry_over_new_year(
    cells: Sequence[DateCell],
    texts: Sequence[_DateText],
    days: list[date | None],
    columns: Columns,
    findings: Findings,
) -> None:
    """Move the dates after New Year into the next calendar year, changing `days` in place.

    A year column often gives the year in which the run started, even for its January surveys. Dates
    from January to June are moved if the year is written as `2021-22`, or if moving them makes one
    continuous run. The second case gets a warning.
    """
    is_run_year = role_rank("year", columns.header("year")) == 1
    runs: dict[Hashable, list[tuple[int, date]]] = defaultdict(list)
    for index, (cell, text, day) in enumerate(zip(cells, texts, days, strict=True)):
        if day and cell.possible.lacks_year:
            runs[cell.group, text.year].append((index, day))
    moved = []
    for run in runs.values():
        typed = [day for _, day in run]
        carried = [_a_year_later(day) if day.month < 7 else day for day in typed]
        spans_two_years = bool(re.search("[-/\u2013]", texts[run[0][0]].year))
        if not spans_two_years:
            gap = max(((b - a).days for a, b in pairwise(sorted(carried))), default=0)
            one_run = len({day.year for day in carried}) == 2 and gap <= _LONGEST_GAP_AT_NEW_YEAR
            one_run = one_run and max(carried) - min(carried) < max(typed) - min(typed)
            if not one_run or not (is_run_year or carried == sorted(carried)):
                continue
        for (index, day), later in zip(run, carried, strict=True):
            days[index] = later
            if later != day and not spans_two_years:
                moved.append((cells[index].row, later))
    if moved:
        findings.warn(
            "dates after New Year",
            [row for row, _ in moved],
            "the run continues past New Year but the year column does not change, so the later "
            f"dates are put in the next year, as in {min(moved)[1]}. If that is wrong, write "
            "whole dates.",
        )


def _a_year_later(day: date) -> date:
    leap_day = (day.month, day.day) == (2, 29)
    return date(day.year + 1, day.month, 28 if leap_day else day.day)


def _compare_years(
    cells: Sequence[DateCell],
    texts: Sequence[_DateText],
    days: Sequence[date | None],
    columns: Columns,
    findings: Findings,
) -> None:
    """Report the dates that disagree with the year column.

    This happens because a spreadsheet adds the current year to a date typed without one. It is an
    error if most rows disagree, and otherwise a warning.
    """
    clashes = []
    for cell, text, day in zip(cells, texts, days, strict=True):
        year = _year(text.year)
        # A run over New Year may be named after either of its two years.
        if day and year and day.year - year not in (0, 1 if day.month < 7 else -1):
            clashes.append((cell.row, day, year))
        elif day and day.year == year and not cell.possible.lacks_year:
            findings.confirmed_years.add(cell.row)
    report = findings.error if len(clashes) > len(cells) / 2 else findings.warn
    for row, day, year in clashes:
        report(
            "dates that differ from their year",
            [row],
            f"the date is {day}, but the column {quoted(columns.header('year'))} says {year}. "
            "Correct the one that is wrong, or ignore the year column with --column year=.",
        )
