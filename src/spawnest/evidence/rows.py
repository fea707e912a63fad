"""What a kind of evidence gets, if it reads the rows of its own table."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from spawnest.data.limits import Quantity
from spawnest.data.season import ReachCount, SeasonKey

if TYPE_CHECKING:
    from spawnest.data.reaches import ReachCounts, ReddReach

UNDATED = "undated"
"""A count has this among its values if the file has no dates, so that its date means nothing."""


class TableRow(NamedTuple):
    number: int
    date: date
    reach: str
    coverage: float | None
    cells: Mapping[str, str]
    """The cells that are not blank, by their role. That of the date is as it was typed."""
    others: Sequence[tuple[str, str]] = ()
    """In the kind's own layout, the header and the text of each cell that has no role."""


class SeasonRows(Protocol):
    """The rows of one season. A fault names its rows, and the reading goes on."""

    key: SeasonKey
    rows: Sequence[TableRow]
    """In order of date, and then as in the file."""
    roles: Sequence[str]
    """The roles that have a column."""

    def option(self, name: str) -> str:
        """Return a reading option, such as `layout` or one of the kind's choices, or ""."""

    def number(self, row: TableRow, role: str, allowed: Quantity) -> float | None:
        """Return the number in a cell, or None if it is blank or has an error."""

    def error(self, rows: Iterable[TableRow], text: str) -> None: ...

    def warn(self, rows: Iterable[TableRow], text: str) -> None: ...

    def ask(self, text: str, answers: Mapping[str, Mapping[str, Any]], is_as_read: bool) -> None:
        """Ask a question. `answers` has each meaning with its lines of a mapping.

        The first is the likely one. Unless it `is_as_read`, the file is read again with it.
        """


def is_undated(count: "ReachCount | ReachCounts | ReddReach") -> bool:
    return UNDATED in count.values
