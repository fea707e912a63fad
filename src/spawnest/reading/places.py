"""Say where in a file a row came from.

The reader joins a file's tables into one, and may turn one row of the file into several. The rows
of the joined table therefore have numbers of their own. For a plain table they equal the file's.
"""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from spawnest.messages import listing, quoted

TABLE_STRIDE = 10**15
"""The row numbers of each table begin this far after those of the table before it."""


class Origin(NamedTuple):
    """Where one table came from."""

    sheet: str = ""
    """The name of its sheet, if the file has tables on several sheets."""
    columns: Sequence[str] = ()
    """The file's column for each of the rows that one row of the file became."""
    hidden_rows: Container[int] = ()


class Place(NamedTuple):
    """A row as the user sees it in the file."""

    table: int
    row: int
    sheet: str
    column: str

    def within(self) -> str:
        """Return the sheet and the column as text, or "" if the row's number is enough."""
        named = (("sheet", self.sheet), ("column", self.column))
        return ", ".join(f"{what} {quoted(name)}" for what, name in named if name)

    def __str__(self) -> str:
        return f"row {self.row}" + (f" ({self.within()})" if self.within() else "")


@dataclass(frozen=True)
class Places:
    """The origins of a file's tables, in the order in which they were joined."""

    origins: Sequence[Origin] = (Origin(),)
    tables: int = 1
    """The number of survey tables. The origins after them are of headers and of other tables."""

    def of(self, number: int) -> Place:
        """Return the place in the file of a row of the joined table."""
        table, rest = divmod(number, TABLE_STRIDE)
        sheet, columns, _ = self.origins[table]
        row, part = divmod(rest, len(columns) or 1)
        return Place(table, row, sheet, columns[part] if columns else "")

    def is_plain(self) -> bool:
        """Return whether the surveys have the same row numbers as in the file."""
        return self.tables == 1 and not self.origins[0].columns

    def is_hidden(self, number: int) -> bool:
        place = self.of(number)
        return place.row in self.origins[place.table].hidden_rows

    def in_file_order(self, number: int) -> tuple[int, int]:
        """Return a key that sorts rows by their table and then from the top down."""
        place = self.of(number)
        return min(place.table, 2 * self.tables - 1) % self.tables, place.row

    def named(self, numbers: Iterable[int]) -> str:
        """Return rows of the joined table as text, such as "row 5 and row 9".

        The word "row" is repeated so that a text search for "row 9" finds the message. A column is
        named only if the message is about no other column of its row.
        """
        found: dict[tuple[str, int], Place] = {}
        for place in map(self.of, sorted(set(numbers))):
            first = found.setdefault((place.sheet, place.row), place)
            if first.column != place.column:
                found[place.sheet, place.row] = place._replace(column="")
        return listing(list(map(str, found.values())), most=4)
