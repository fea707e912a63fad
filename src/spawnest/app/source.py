"""The file of counts in one browser tab, and its conversion to and from editable cells."""

import csv
import io
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest

from spawnest.data.stated import Assumptions
from spawnest.errors import InputError
from spawnest.pipeline.layout import pipeline_root
from spawnest.pipeline.published import is_at_hand, published_file
from spawnest.reading.drafting import read_survey_bytes
from spawnest.reading.findings import Findings
from spawnest.reading.formats.edits import Changes, Edits, with_edits
from spawnest.reading.formats.sheet import Sheet
from spawnest.reading.formats.workbook import is_workbook, open_workbook
from spawnest.reading.layouts.labels import names_from_labels
from spawnest.reading.layouts.long_form import long_form
from spawnest.reading.options import ReadOptions
from spawnest.reading.surveys.reader import Reading
from spawnest.reading.tables.finding import first_table_of_each_sheet, sheets_of
from spawnest.reading.tables.splitting import split_beside
from spawnest.reading.tables.table import Table

MOST_MEGABYTES, MOST_CELLS = 10, 10_000
_IRISH_CREEK = "spawnest-2017/auto_load.csv"


@dataclass(frozen=True)
class Grid:
    """The cells of a text file or of one sheet, as the app's table shows them.

    Blank rows are kept, so row n of the file is `rows[n - 1]`. The row numbers in error messages
    then match the table.
    """

    rows: list[list[str]] = field(default_factory=list)
    whole: bool = True
    """False if the file is too large or damaged to edit. `rows` then holds only its start."""
    sheet: str = ""


@dataclass(frozen=True)
class Outline:
    """The parts of a file that the menus offer."""

    sheets: Sequence[str] = ()
    """The sheets that are read."""
    columns: dict[str, str] = field(default_factory=dict)
    """The label of each column, by the name that `ReadOptions.columns` needs for it."""


@dataclass(frozen=True)
class Source:
    """A file of counts that was uploaded, pasted, typed or chosen from the examples."""

    name: str
    content: bytes
    known: Assumptions | None = None
    """The survey life and the detection of an example. None for the user's own counts."""
    credit: str = ""
    edits: Edits = field(default_factory=dict)
    """The changed cells of a workbook. An edit of a text file changes `content` instead."""
    delimiter: str = ""
    """The delimiter that a text file had before its first edit."""

    def read(self, options: ReadOptions) -> Reading:
        """Return the surveys. Raises `InputError` if they cannot be read."""
        return read_survey_bytes(self.content, self.name, options, self.edits)

    def sheets(self) -> list[str]:
        """Return the names of the workbook's sheets, or an empty list for any other file."""
        return [sheet.name for sheet in self._sheets if sheet.name]

    def names_on_tab(self, sheet: str) -> tuple[str, str]:
        """Return the stream and the species that a sheet gets when all the sheets are read."""
        tables = self._first_tables(ReadOptions())
        at = next((at for at, table in enumerate(tables) if table.sheet.name == sheet), None)
        if at is None:
            return "", ""
        stream, species = (names_from_labels(tables, x)[0][at] for x in ("stream", "species"))
        return stream, species

    def outline(self, options: ReadOptions) -> Outline:
        """Return the sheets that these options read, and the columns of their tables.

        A column is named by its header where that is clear, because its position can differ
        between sheets and between tables that stand side by side.
        """
        options = ReadOptions(sheets=options.sheets, layout=options.layout)
        firsts, columns = self._first_tables(options), dict[str, str]()
        with suppress(InputError):
            for table in (one for first in firsts for one in split_beside(first, options)[0]):
                for at, header in enumerate(table.columns.headers, 1):
                    is_clear = header and len(table.columns.named(header)) == 1
                    label = f"{header} (#{at})" if header else f"Column {at}"
                    columns |= {header: header} if is_clear else {f"#{at}": label}
                # The headers `Chum Live` and `Coho Live` become one column, `Live`.
                long = long_form(table, options).columns
                added = zip(long.headers, long.file_numbers(), strict=True)
                columns |= {header: header for header, number in added if not number}
        return Outline([table.sheet.name for table in firsts], columns)

    def grid(self, name: str = "") -> Grid:
        """Return the cells of the text file or of the named sheet."""
        sheets = with_edits(self._sheets, self.edits)
        return next((_grid_of(sheet) for sheet in sheets if sheet.name == name), Grid())

    def edited(self, rows: Sequence[Sequence[str]], name: str = "") -> "Source":
        """Return a copy in which the text file or the named sheet has these cells."""
        sheet = next((sheet for sheet in self._sheets if sheet.name == name), None)
        if is_workbook(self.content):
            changes = _changes(_grid_of(sheet).rows, rows) if sheet else {}
            return replace(self, edits={**self.edits, name: changes})
        # The delimiter is kept, because it decides whether the comma in 1,234 is a decimal mark.
        delimiter, text = self.delimiter or (sheet.delimiter if sheet else "\t"), io.StringIO()
        csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
        return replace(self, content=text.getvalue().encode(errors="replace"), delimiter=delimiter)

    @cached_property
    def _sheets(self) -> list[Sheet]:
        """The sheets of a workbook without its edits, or the one sheet of a text file."""
        if not is_workbook(self.content):
            return [table.sheet for table in self._first_tables(ReadOptions())]
        with suppress(InputError):
            return open_workbook(self.content, Findings(self.name))
        return []

    def _first_tables(self, options: ReadOptions) -> list[Table]:
        with suppress(InputError):
            sheets = sheets_of(self.content, findings := Findings(self.name), self.edits)
            return first_table_of_each_sheet(sheets, options, findings)
        return []


def _changes(before: Sequence[Sequence[str]], after: Sequence[Sequence[str]]) -> Changes:
    return {
        (number, at): new
        for number, pair in enumerate(zip_longest(before, after, fillvalue=()), 1)
        for at, (old, new) in enumerate(zip_longest(*pair, fillvalue=""))
        if new != old
    }


def _grid_of(sheet: Sheet) -> Grid:
    grid, width = Grid(sheet=sheet.name), 1
    try:
        for number, cells in sheet.rows():
            width = max(width, len(cells))
            if number * width > MOST_CELLS:
                return replace(grid, rows=grid.rows[:100], whole=False)
            grid.rows.extend([] for _ in range(number - 1 - len(grid.rows)))
            grid.rows.append([" ".join(cell.splitlines()) for cell in cells])
    except InputError:
        # The reader reports the fault. An edit would lose the rows below it.
        return replace(grid, rows=grid.rows[:100], whole=False)
    return grid


def blank() -> Source:
    """Return an empty table with columns for the date and the count."""
    return Source("The table", b"date,count\n")


def clemens_creek() -> Source:
    """Return the example that comes with the package."""
    path = pipeline_root() / "resources/example/clemens_creek_sockeye.csv"
    credit = "Example: sockeye in Clemens Creek, counted by Fisheries and Oceans Canada."
    return Source(path.name, path.read_bytes(), Assumptions.of(survey_life=15.5), credit)


def has_irish_creek() -> bool:
    """Return whether the Irish Creek counts are available without a download."""
    return is_at_hand(_IRISH_CREEK)


def irish_creek() -> Source:
    """Return the Irish Creek example, with its survey life and detection."""
    credit = (
        "Example: pink salmon in Irish Creek, 1990, counted by the Alaska Department of Fish and "
        "Game. Its weir passed 44,900."
    )
    content = published_file(_IRISH_CREEK).read_bytes()
    given = Assumptions.of(survey_life=18.1, survey_life_sd=1.8, detection=0.499, detection_sd=0.05)
    return Source("Irish Creek 1990", content, given, credit)
