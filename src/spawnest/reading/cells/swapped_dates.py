"""Find the dates whose day and month a spreadsheet swapped.

If dates are typed day first into a spreadsheet that expects the month first, or the other way
round, those after the 12th stay text. The others become dates with the day and the month swapped.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from datetime import date
from itertools import pairwise

from spawnest.messages import quoted
from spawnest.reading.cells.date_order import DateCell
from spawnest.reading.findings import Findings
from spawnest.reading.formats.sheet import Retyped

_STORED = re.compile(r"\d{4}-\d\d-\d\d|\d{5}(?:\.\d+)?$")
_CLEARLY_SHORTER = 0.75


def turn_back_swapped(
    cells: Sequence[DateCell], days: list[date | None], findings: Findings
) -> None:
    """Turn swapped dates back, changing `days` in place, with a warning.

    They are turned back only if that clearly shortens the time from each row to the next. If it
    shortens the time a little or leaves it equal, the dates stay as they are, with a warning.
    """
    stored: dict[int, dict[int, date]] = defaultdict(dict)
    typed: dict[int, list[DateCell]] = defaultdict(list)
    for index, (cell, day) in enumerate(zip(cells, days, strict=True)):
        if day and _STORED.match(cell.text) and not isinstance(cell.text, Retyped):
            stored[day.year][index] = day
        elif day and cell.possible.day_first != cell.possible.month_first:
            typed[day.year].append(cell)
    # Each year is judged alone, because the years may have been typed on different computers.
    years = [
        year
        for year, found in stored.items()
        if all(day.day <= 12 for day in found.values())
        and not any(all(cell.possible[:2]) for cell in typed.get(year, ()))
    ]
    example = next((typed[year][0] for year in years if year in typed), None)
    if example is None:
        return
    if len(years) < len(stored):
        years = [year for year in years if year in typed]
    swapped = {
        index: date(year, day.day, day.month)
        for year in years
        for index, day in stored[year].items()
        if day.day != day.month
    }
    before, after = (_days_between_rows(cells, days, set(years), new) for new in ({}, swapped))
    if not swapped or after > before:
        return
    is_clear, first = after < _CLEARLY_SHORTER * before, min(swapped)
    outcome = "is read as" if is_clear else "is used as it is, but may mean"
    findings.warn(
        "dates with day and month swapped",
        [cells[index].row for index in swapped],
        f"the day and the month look swapped. Dates such as {quoted(example.text)} stayed text, "
        f"so the spreadsheet seems to have misread the others: {days[first]} {outcome} "
        f"{swapped[first]}. To settle it, write all the dates as 2021-11-05.",
    )
    if is_clear:
        for index, day in swapped.items():
            days[index] = day


def _days_between_rows(
    cells: Sequence[DateCell],
    days: Sequence[date | None],
    years: set[int],
    changed: Mapping[int, date],
) -> int:
    """Return the sum of the days from each row to the next of its group and year."""
    groups: dict[Hashable, list[date]] = defaultdict(list)
    for index, (cell, day) in enumerate(zip(cells, days, strict=True)):
        if day and day.year in years:
            groups[cell.group, day.year].append(changed.get(index, day))
    return sum(abs((b - a).days) for group in groups.values() for a, b in pairwise(group))
