"""Day first or month first, decided once for a whole column."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Sequence
from datetime import date
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

from spawnest.messages import quoted
from spawnest.reading.cells.date_formats import Readings
from spawnest.reading.findings import Findings


class Order(IntEnum):
    """The values are positions in `Readings`."""

    DAY_FIRST = 0
    MONTH_FIRST = 1
    YEAR_FIRST = 2

    def __str__(self) -> str:
        return self.name.lower().replace("_", " ")

    def of(self, readings: Readings) -> date | None:
        return readings[:3][self]


class DateCell(NamedTuple):
    row: int
    text: str
    readings: Readings
    group: Hashable
    """Rows of one group, such as one reach of one stream, tend to be in order of date."""


def choose_order(
    cells: Sequence[DateCell],
    unused: Collection[Readings],
    day_first: bool | None,
    declared: bool | None,
    findings: Findings,
) -> Order:
    """The order of the fields, from the option, the dates or the header, in that order.

    `unused` are the dates of rows that were set aside, which still show how the file is written.
    """
    if day_first is not None:
        return Order.DAY_FIRST if day_first else Order.MONTH_FIRST
    used = {cell.readings for cell in cells}
    if declared is None and _is_year_first(used):
        cell = next(cell for cell in cells if cell.readings.year_first != cell.readings.day_first)
        _say(cell, Order.YEAR_FIRST, "which keeps the surveys together", findings)
        return Order.YEAR_FIRST
    for evidence in (used, unused):
        only_day = sum(1 for each in evidence if each.day_first and not each.month_first)
        only_month = sum(1 for each in evidence if each.month_first and not each.day_first)
        if only_day or only_month:
            return Order.DAY_FIRST if only_day >= only_month else Order.MONTH_FIRST
    unclear = next((c for c in cells if c.readings.day_first != c.readings.month_first), None)
    if unclear is None or declared is not None:
        return Order.MONTH_FIRST if declared is False else Order.DAY_FIRST

    by_day, by_month = (_course(cells, order) for order in (Order.DAY_FIRST, Order.MONTH_FIRST))
    for order, this, other in (
        (Order.DAY_FIRST, by_day, by_month),
        (Order.MONTH_FIRST, by_month, by_day),
    ):
        # Shuffled rows can fall in order by chance, but then the dates lie months apart.
        if this.in_order and not other.in_order and this.days < other.days:
            _say(unclear, order, "the only reading that puts the rows in order", findings)
            return order
    findings.error(
        "unclear dates",
        [unclear.row],
        f"the date {quoted(unclear.text)} could be {unclear.readings.day_first} or "
        f"{unclear.readings.month_first}, and no other date settles it. "
        "Give --day-first or --month-first.",
    )
    return Order.DAY_FIRST


def _is_year_first(readings: Collection[Readings]) -> bool:
    """Read the usual way, `21-10-07` and `21-10-15` would scatter one season over many years."""
    open_to_doubt = [each for each in readings if len(set(each[:3])) > 1]
    if not open_to_doubt or not all(each.year_first for each in open_to_doubt):
        return False
    years = {
        order: {day.year for day in days if day}
        for order in Order
        if all(days := [order.of(each) for each in open_to_doubt])
    }
    year_first = years.pop(Order.YEAR_FIRST)
    if not years:
        return len(open_to_doubt) > 2 * len(year_first)
    return all(len(other) > max(2, 1.5 * len(year_first)) for other in years.values())


class _Course(NamedTuple):
    in_order: bool
    days: int
    """The time from each row to the next, added up."""


def _course(cells: Sequence[DateCell], order: Order) -> _Course:
    groups: dict[Hashable, list[date]] = defaultdict(list)
    for cell in cells:
        if day := order.of(cell.readings):
            groups[cell.group].append(day)
    steps = [(late - early).days for days in groups.values() for early, late in pairwise(days)]
    in_order = min(steps, default=0) >= 0 or max(steps) <= 0
    return _Course(in_order, sum(map(abs, steps)))


def _say(cell: DateCell, order: Order, why: str, findings: Findings) -> None:
    findings.warn(
        "unclear dates",
        [cell.row],
        f"the dates are read {order}, {why}: {quoted(cell.text)} is {order.of(cell.readings)}. "
        "To settle it, give --day-first or --month-first.",
    )
