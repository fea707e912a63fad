"""Write tables as the sheets of a workbook, and write the plain workbook of all estimates."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import cast

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.cell.cell import Cell as SheetCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from spawnest.data.estimate import COLUMNS, Result
from spawnest.evidence.flags import FLAGS
from spawnest.tables import Cell, whole_file

FISH = "#,##0"
FISH_COLUMNS = dict.fromkeys(("estimate", "lower", "upper"), FISH)


def put(sheet: Worksheet, row: int, column: int, value: Cell | date) -> SheetCell:
    """Set the cell at this place, counted from 1. Text is never stored as a formula."""
    cell = cast(SheetCell, sheet.cell(row, column))
    if not isinstance(value, str):
        cell.value = value
    elif value:
        cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
        cell.data_type = "s"
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True
    return cell


def add_sheet(
    book: Workbook,
    title: str,
    headers: Sequence[str],
    rows: Iterable[Sequence[Cell | date]],
    formats: Mapping[str, str] = FISH_COLUMNS,
) -> Worksheet:
    """Add a sheet with a bold, frozen header row. `formats` has number formats by header."""
    sheet: Worksheet = book.create_sheet(title)
    widths = [0] * len(headers)
    for number, row in enumerate((headers, *rows), 1):
        for at, value in enumerate(row):
            cell = put(sheet, number, at + 1, value)
            if isinstance(value, str):
                widths[at] = max(widths[at], len(value))
            elif value is not None and headers[at] in formats:
                cell.number_format = formats[headers[at]]
    for at, width in enumerate(widths, 1):
        sheet.cell(1, at).font = Font(bold=True)
        sheet.column_dimensions[get_column_letter(at)].width = min(max(width + 3, 12), 160)
    sheet.freeze_panes, sheet.auto_filter.ref = "A2", sheet.dimensions
    return sheet


def write_workbook(path: Path | str, results: Sequence[Result]) -> None:
    """Write one sheet with the rows of escapement.csv, and one that explains their flags.

    Numbers of fish are displayed without decimals, but the stored values are not rounded.
    """
    book = Workbook()
    book.remove(book.worksheets[0])
    add_sheet(book, "escapement", COLUMNS, (result.row() for result in results))
    found = {flag for result in results for flag in result.flags}
    add_sheet(book, "flags", ("flag", "meaning"), (f for f in FLAGS.items() if f[0] in found))
    with whole_file(path) as partial:
        book.save(partial)
