"""The counts that a tab holds: a file's bytes, which can be shown as cells and edited."""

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
    """Row n of the file is entry n - 1, so that the reader's messages name the right row."""

    rows: list[list[str]] = field(default_factory=list)
    delimiter: str = "\t"
    whole: bool = True
    """Otherwise the file is too large to edit, and these are its first rows."""
    headers: Sequence[str] = ()


@dataclass(frozen=True)
class Source:
    name: str
    content: bytes
    known: Assumptions | None = None
    """What goes with an example."""
    credit: str = ""
    workbook: bytes = b""
    """The file as it was uploaded, if it is one. Editing a sheet turns `content` into text."""

    def sheets(self) -> list[str]:
        with suppress(InputError):
            if self.workbook:
                return [sheet.name for sheet in open_workbook(self.workbook, Findings(self.name))]
        return []

    def grid(self, sheet: str | None) -> Grid:
        """Empty for a file that holds no table. Reading it will say why."""
        grid, findings = Grid(), Findings(self.name)
        with suppress(InputError):
            if table := likeliest_table(self.content, ReadOptions(sheet=sheet), findings):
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
        """The delimiter is kept, as it tells how to read a number like 1,234."""
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
        return replace(self, content=text.getvalue().encode(errors="replace"))


def uploaded(name: str, content: bytes) -> Source:
    return Source(name, content, workbook=content if is_workbook(content) else b"")


def blank() -> Source:
    return Source("The table", b"date,count\n")


def clemens_creek() -> Source:
    path = pipeline_root() / "resources/example/clemens_creek_sockeye.csv"
    credit = "Example: sockeye in Clemens Creek, counted by Fisheries and Oceans Canada."
    return Source(path.name, path.read_bytes(), Assumptions(survey_life=15.5), credit)


def has_irish_creek() -> bool:
    return is_at_hand(_IRISH_CREEK)


def irish_creek() -> Source:
    credit = (
        "Example: pink salmon in Irish Creek, 1990, counted by the Alaska Department of Fish and "
        "Game. Its weir passed 44,900."
    )
    content = published_file(_IRISH_CREEK).read_bytes()
    return Source("Irish Creek 1990", content, Assumptions(18.1, 1.8, 0.499, 0.05), credit)
