"""The file of counts in one browser tab, and its conversion to and from editable cells."""

import csv
import io
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from spawnest.data.assumptions import Assumptions
from spawnest.errors import InputError
from spawnest.pipeline.layout import pipeline_root
from spawnest.pipeline.published import is_at_hand, published_file
from spawnest.reading.findings import Findings
from spawnest.reading.formats.workbook import is_workbook, open_workbook
from spawnest.reading.options import ReadOptions
from spawnest.reading.tables.finding import likeliest_table

MOST_MEGABYTES, MOST_CELLS = 10, 10_000
_IRISH_CREEK = "spawnest-2017/auto_load.csv"


@dataclass(frozen=True)
class Grid:
    """The cells of a file, as the app's table shows them.

    Blank rows are kept, so row n of the file is `rows[n - 1]`. The row numbers in error messages
    then match the table.
    """

    rows: list[list[str]] = field(default_factory=list)
    delimiter: str = "\t"
    whole: bool = True
    """False if the file is too large to edit. `rows` then holds only its first rows."""
    headers: Sequence[str] = ()


@dataclass(frozen=True)
class Source:
    """A file of counts that was uploaded, pasted, typed or chosen from the examples."""

    name: str
    content: bytes
    known: Assumptions | None = None
    """The survey life and the detection of an example. None for the user's own counts."""
    credit: str = ""
    workbook: bytes = b""
    """The uploaded workbook, if any. It is kept because an edit replaces `content` with text."""

    def sheets(self) -> list[str]:
        """Return the names of the workbook's sheets, or an empty list for any other file."""
        with suppress(InputError):
            if self.workbook:
                return [sheet.name for sheet in open_workbook(self.workbook, Findings(self.name))]
        return []

    def grid(self, sheets: tuple[str, ...]) -> Grid:
        """Return the cells of the table on `sheet`, or an empty grid if the file has no table."""
        grid, findings = Grid(), Findings(self.name)
        with suppress(InputError):
            if table := likeliest_table(self.content, ReadOptions(sheets=sheets), findings):
                headers, width = table.columns.headers, 1
                grid = replace(grid, delimiter=table.sheet.delimiter or "\t", headers=headers)
                for number, cells in table.sheet.rows():
                    width = max(width, len(cells))
                    if number * width > MOST_CELLS:
                        return replace(grid, rows=grid.rows[:100], whole=False)
                    grid.rows.extend([] for _ in range(number - 1 - len(grid.rows)))
                    grid.rows.append([" ".join(cell.splitlines()) for cell in cells])
        return grid

    def edited(self, rows: Sequence[Sequence[str]], delimiter: str) -> "Source":
        """Return a copy whose content is `rows`, written as delimited text.

        Pass the original delimiter, because the reader uses it to decide whether the comma in 1,234
        is a decimal mark.
        """
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
        return replace(self, content=text.getvalue().encode(errors="replace"))


def uploaded(name: str, content: bytes) -> Source:
    """Return the source for an uploaded or pasted file."""
    return Source(name, content, workbook=content if is_workbook(content) else b"")


def blank() -> Source:
    """Return an empty table with columns for the date and the count."""
    return Source("The table", b"date,count\n")


def clemens_creek() -> Source:
    """Return the example that comes with the package."""
    path = pipeline_root() / "resources/example/clemens_creek_sockeye.csv"
    credit = "Example: sockeye in Clemens Creek, counted by Fisheries and Oceans Canada."
    return Source(path.name, path.read_bytes(), Assumptions(survey_life=15.5), credit)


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
    return Source("Irish Creek 1990", content, Assumptions(18.1, 1.8, 0.499, 0.05), credit)
