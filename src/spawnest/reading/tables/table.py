"""A table: its header, the roles of its columns, and its rows."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from types import MappingProxyType
from typing import NamedTuple

from spawnest.reading.cells.text import compact, has_digit
from spawnest.reading.formats.merges import with_merges_filled
from spawnest.reading.formats.sheet import Row, Sheet, tidy
from spawnest.reading.tables.columns import Columns

SAMPLE_ROWS = 60


class Gathered(NamedTuple):
    """Where the cells of one of the file's columns went, when the table was reshaped."""

    names: Mapping[str, str]
    """What the column's header stood for, by role."""
    header: str
    """The header of the column that holds them now."""


class Table(NamedTuple):
    sheet: Sheet
    header_row: int
    """The row number of the header. If the header has two rows, this is the second."""
    columns: Columns
    single_fish: bool = False
    """Whether each row is a fish or a group of fish, so that the rows of a day add up."""
    own_rows: Callable[[], Iterator[Row]] | None = None
    """A function that yields the rows, if they are not simply those below the header."""
    title: str = ""
    """The line of text above the header."""
    parts: Sequence[str] = ()
    """The file's column for each of the rows that one row of the file became."""
    layouts: tuple[str, ...] = ()
    """The keys of `LAYOUTS` from which the table was brought to a row for each count."""
    kind: str = ""
    """The kind of evidence under the role "count", such as redds, or "" for live fish."""
    is_tall: bool = False
    """Whether the header has two rows."""
    left: int = 0
    """The number of the sheet's columns on its left."""
    gathered: Mapping[int, Gathered] = MappingProxyType({})
    """The columns that are no longer there, by their number in the file."""

    def is_complete(self) -> bool:
        """Return whether the table has columns for both the date and the count."""
        return self.columns.has_date() and self.columns.has_count()

    def body(self) -> Iterator[Row]:
        """Return the rows below the header. A merged cell is copied to each row that it spans."""
        if self.own_rows:
            return self.own_rows()
        rows = (row for row in self.sheet.rows() if row.number > self.header_row)
        return with_merges_filled(rows, self.sheet.merges) if self.sheet.merges else rows

    def with_rows(self, rows: Sequence[Row]) -> "Table":
        """Return a copy of the table that has these rows."""
        return self._replace(own_rows=lambda: iter(rows))

    def first_rows(self) -> list[list[str]]:
        """Return the cleaned cells of the first rows, with one cell for each header.

        They end before text that follows an empty row, because another table may start there.
        """
        sample: list[list[str]] = []
        above = self.header_row
        for row in islice(self.body(), SAMPLE_ROWS):
            if len(sample) > 1 and row.number > above + 1 and not has_digit("".join(row.cells)):
                break
            sample.append(self.cells(row))
            above = row.number
        return sample

    def block_starts(self) -> list[int]:
        """Return the positions at which another table may start beside the first.

        They follow an empty column, or repeat the first header.
        """
        headers = [compact(header) for header in self.columns.headers]
        named = [at for at, header in enumerate(headers) if header]
        starts = [at for at in named[1:] if not headers[at - 1] or headers[at] == headers[named[0]]]
        sample = self.first_rows() if starts else []
        return [at for at in starts if headers[at - 1] or not any(row[at - 1] for row in sample)]

    def cells(self, row: Row) -> list[str]:
        """Return the cleaned cells of a row, with one cell for each header."""
        width = len(self.columns.headers)
        return [tidy(cell) for cell in row.cells[:width]] + [""] * (width - len(row.cells))
