"""Decide whether the dates of a column have the day, the month or the year first."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Sequence
from datetime import date
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

from spawnest.messages import quoted
from spawnest.reading.cells.date_formats import PossibleDates
from spawnest.reading.findings import Findings
from spawnest.reading.questions.question import answer


class Order(IntEnum):
    """The order of a date's fields. Each value is an index into `PossibleDates`."""

    DAY_FIRST = 0
    MONTH_FIRST = 1
    YEAR_FIRST = 2

    def __str__(self) -> str:
        return self.name.lower().replace("_", " ")

    def of(self, possible: PossibleDates) -> date | None:
        """Return the date that a cell means in this order, or None if it is not valid."""
        return possible[:3][self]


class DateCell(NamedTuple):
    """The date cell of one row, with the dates that it could mean."""

    row: int
    text: str
    possible: PossibleDates
    group: Hashable
    """The row's series and reach. The rows of one group are usually in order of date."""


def choose_order(
    cells: Sequence[DateCell],
    unused: Collection[PossibleDates],
    day_first: bool | None,
    declared: bool | None,
    findings: Findings,
) -> Order:
    """Return the order of day, month and year to use for a whole column of dates.

    The first of these that gives an answer decides: the user's option (`day_first`), a date that is
    valid in only one order, the header (`declared`), and the only order that makes the rows
    chronological. If none does, an error is recorded. With no option or header, year first is
    chosen if the other orders would scatter the surveys over many years.

    `unused` holds the dates of rows that were left out. They still show how the file writes dates.
    """
    if day_first is not None:
        return Order.DAY_FIRST if day_first else Order.MONTH_FIRST
    used = {cell.possible for cell in cells}
    if declared is None and _is_year_first(used):
        cell = next(cell for cell in cells if cell.possible.year_first != cell.possible.day_first)
        _warn_of_order(cell, Order.YEAR_FIRST, "which keeps the surveys close in time", findings)
        return Order.YEAR_FIRST
    for evidence in (used, unused):
        only_day = sum(1 for each in evidence if each.day_first and not each.month_first)
        only_month = sum(1 for each in evidence if each.month_first and not each.day_first)
        if only_day or only_month:
            return Order.DAY_FIRST if only_day >= only_month else Order.MONTH_FIRST
    unclear = next((c for c in cells if c.possible.day_first != c.possible.month_first), None)
    if unclear is None or declared is not None:
        return Order.MONTH_FIRST if declared is False else Order.DAY_FIRST

    by_day, by_month = (
        _date_sequence(cells, order) for order in (Order.DAY_FIRST, Order.MONTH_FIRST)
    )
    for order, this, other in (
        (Order.DAY_FIRST, by_day, by_month),
        (Order.MONTH_FIRST, by_month, by_day),
    ):
        # Unsorted rows can be chronological by chance, but then their dates are months apart. So
        # the chosen order must also give the shorter time between rows.
        if this.in_order and not other.in_order and this.days < other.days:
            _warn_of_order(unclear, order, "the only way that puts the rows in order", findings)
            return order
    findings.error(
        "unclear dates",
        [unclear.row],
        f"the date {quoted(unclear.text)} could be {unclear.possible.day_first} or "
        f"{unclear.possible.month_first}, and no other date settles it. "
        "Give --day-first or --month-first.",
        answer("the day comes first", day_first=True),
        answer("the month comes first", day_first=False),
    )
    return Order.DAY_FIRST


def _is_year_first(possible: Collection[PossibleDates]) -> bool:
    """Return whether the dates seem to start with a two-digit year, as in `21-10-07`.

    Such dates are recognised because any other order scatters one season over many years.
    """
    ambiguous = [each for each in possible if len(set(each[:3])) > 1]
    if not ambiguous or not all(each.year_first for each in ambiguous):
        return False
    years = {
        order: {day.year for day in days if day}
        for order in Order
        if all(days := [order.of(each) for each in ambiguous])
    }
    year_first = years.pop(Order.YEAR_FIRST)
    if not years:
        return len(ambiguous) > 2 * len(year_first)
    return all(len(other) > max(2, 1.5 * len(year_first)) for other in years.values())


class _DateSequence(NamedTuple):
    in_order: bool
    days: int
    """The sum of the days between each row and the next."""


def _date_sequence(cells: Sequence[DateCell], order: Order) -> _DateSequence:
    """Return whether the rows are sorted by date in this `order`, and how far apart they are."""
    groups: dict[Hashable, list[date]] = defaultdict(list)
    for cell in cells:
        if day := order.of(cell.possible):
            groups[cell.group].append(day)
    steps = [(late - early).days for days in groups.values() for early, late in pairwise(days)]
    in_order = min(steps, default=0) >= 0 or max(steps) <= 0
    return _DateSequence(in_order, sum(map(abs, steps)))


def _warn_of_order(cell: DateCell, order: Order, why: str, findings: Findings) -> None:
    findings.warn(
        "unclear dates",
        [cell.row],
        f"the dates are read {order}, {why}: {quoted(cell.text)} is {order.of(cell.possible)}. "
        "To settle it, give --day-first or --month-first.",
    )
