"""Write the results as an Excel workbook."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font

from spawnest.data.estimate import COLUMNS, Result
from spawnest.data.flags import FLAGS
from spawnest.tables import Cell, whole_file

_FISH_COLUMNS = ("estimate", "lower", "upper")


def _add_sheet(
    book: Workbook, title: str, headers: Sequence[str], rows: Iterable[Sequence[Cell]]
) -> None:
    """Add a sheet with a bold, frozen header row. Text is never stored as a formula."""
    sheet = book.create_sheet(title)
    widths = [0] * len(headers)
    for number, row in enumerate((headers, *rows), 1):
        for column, value in enumerate(row):
            cell = sheet.cell(number, column + 1)
            if isinstance(value, str):
                cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value) or None
                if value:
                    # Otherwise text that starts with = would be stored as a formula.
                    cell.data_type, cell.quotePrefix = "s", value.startswith(("=", "+", "-", "@"))
                widths[column] = max(widths[column], len(value))
            else:
                cell.value = value
                if headers[column] in _FISH_COLUMNS:
                    cell.number_format = "#,##0"
    for header, width in zip(sheet[1], widths, strict=True):
        header.font = Font(bold=True)
        sheet.column_dimensions[header.column_letter].width = min(max(width + 3, 12), 160)
    sheet.freeze_panes, sheet.auto_filter.ref = "A2", sheet.dimensions


def write_workbook(path: Path | str, results: Sequence[Result]) -> None:
    """Write one sheet with the rows of escapement.csv, and one that explains their flags.

    Numbers of fish are displayed without decimals, but the stored values are not rounded.
    """
    book = Workbook()
    book.remove(book.worksheets[0])
    _add_sheet(book, "escapement", COLUMNS, (result.row() for result in results))
    found = {flag for result in results for flag in result.flags}
    _add_sheet(book, "flags", ("flag", "meaning"), (f for f in FLAGS.items() if f[0] in found))
    with whole_file(path) as partial:
        book.save(partial)
