"""Find the table in a file: its sheet or delimiter, and its header row."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from spawnest.data.limits import HEADER_SEARCH_ROWS
from spawnest.messages import listing, quoted
from spawnest.reading.cells.text import compact, has_digit
from spawnest.reading.findings import Findings
from spawnest.reading.formats.delimited import split_text
from spawnest.reading.formats.sheet import Row, Sheet, tidy
from spawnest.reading.formats.workbook import is_workbook, open_workbook
from spawnest.reading.options import ReadOptions
from spawnest.reading.tables.columns import Columns, assign_roles, pick_up_evidence

_WIDEST_HEADER = 2000


class Table(NamedTuple):
    sheet: Sheet
    header_row: int
    """The row number of the header. If the header has two rows, this is the second."""
    columns: Columns

    def is_complete(self) -> bool:
        """Return whether the table has columns for both the date and the count."""
        return self.columns.has_date() and self.columns.has_count()

    def body(self) -> Iterator[Row]:
        """Return the rows below the header."""
        return (row for row in self.sheet.rows() if row.number > self.header_row)


def likeliest_table(content: bytes, options: ReadOptions, findings: Findings) -> Table | None:
    """Return the table that looks most like a survey table, or None if the file is empty.

    Unlike `find_table`, it returns a table even if a date or count column is missing.
    """
    if is_workbook(content):
        return _in_workbook(open_workbook(content, findings), options, findings)
    return _in_text(split_text(content, findings), options)


def find_table(content: bytes, options: ReadOptions, findings: Findings) -> Table:
    """Return the table of surveys. Raises `InputError` unless it has a date and a count column."""
    table = likeliest_table(content, options, findings)
    if table is None:
        findings.refuse((), "it is empty. It needs a header, then a date and a count on each row.")
    if table.sheet.name:
        findings.place += f", sheet {quoted(table.sheet.name)}"
    headers = [header for header in table.columns.headers if header]
    if not table.columns.positions and headers and all(map(has_digit, headers)):
        findings.refuse(
            [table.header_row],
            "the file has no header. Add a first row that names the columns, such as date,count.",
        )
    for problem in table.columns.problems:
        findings.error("problems with columns", [table.header_row], problem)
    findings.raise_errors()
    pick_up_evidence(table.columns, options)
    for doubt in table.columns.warnings:
        findings.warn("warnings about columns", [table.header_row], doubt)
    return table


def _in_text(sheets_by_delimiter: Sequence[Sheet], options: ReadOptions) -> Table | None:
    """Return the table under the first delimiter that gives a full header, or else the closest."""
    tables: list[Table] = []
    for split in sheets_by_delimiter:
        # Spaces also separate the words of a title, so they are used as the delimiter only if no
        # other delimiter gives several columns.
        if split.delimiter == " " and any(len(table.columns.headers) > 1 for table in tables):
            break
        if table := _find_header(split, options.columns):
            if table.is_complete():
                return table
            tables.append(table)
    return max(tables, key=_header_score, default=None)


def named_sheet(sheets: Sequence[Sheet], wanted: str, findings: Findings) -> Sheet:
    """Return the sheet named `wanted`, ignoring case if needed, or raise `InputError`."""
    named = [sheet for sheet in sheets if sheet.name == wanted] or [
        sheet for sheet in sheets if tidy(sheet.name).casefold() == tidy(wanted).casefold()
    ]
    if not named:
        names = listing([quoted(sheet.name) for sheet in sheets])
        findings.refuse((), f"it has no sheet {quoted(wanted)}. Give --sheet one of {names}.")
    return named[0]


def _in_workbook(sheets: Sequence[Sheet], options: ReadOptions, findings: Findings) -> Table | None:
    """Return the table in the sheet that the user named, or else in the best visible sheet.

    Raises `InputError` if no sheet is named and several hold surveys.
    """
    if options.sheets:
        return _find_header(named_sheet(sheets, options.sheets[0], findings), options.columns)
    visible = [sheet for sheet in sheets if not sheet.hidden]
    tables = [table for sheet in visible if (table := _find_header(sheet, options.columns))]
    filled = [table for table in tables if table.is_complete() and next(table.body(), None)]
    if len(filled) > 1:
        names = listing([quoted(table.sheet.name) for table in filled])
        findings.refuse((), f"the sheets {names} each hold surveys. Choose with --sheet NAME.")
    return filled[0] if filled else max(tables, key=_header_score, default=None)


def _find_header(sheet: Sheet, chosen: Mapping[str, str]) -> Table | None:
    """Return the table whose header is the first row that names a date and a count.

    If no row names both, the row that comes closest is used.
    """
    rows = [
        Row(row.number, [tidy(cell) for cell in row.cells[:_WIDEST_HEADER]])
        for row in islice(sheet.rows(), HEADER_SEARCH_ROWS)
    ]
    tables = []
    for index, row in enumerate(rows):
        table = Table(sheet, row.number, assign_roles(row.cells, chosen))
        below = rows[index + 1] if index + 1 < len(rows) else None
        if below and _groups_headers_below(row, below):
            joined = Table(sheet, below.number, assign_roles(_join_header_rows(row, below), chosen))
            if joined.is_complete():
                return joined
        # A line of notes above the table, such as "Date:, 7 Oct, Fish:, coho", is not the header.
        is_cover = len(row.cells) > 1 and row.cells[0].endswith(":") and has_digit(row.cells[1])
        if table.is_complete() and not is_cover:
            return table
        tables.append(table)
    return max(tables, key=_header_score, default=None)


def _groups_headers_below(upper: Row, lower: Row) -> bool:
    """Return whether `upper` is the first row of a two-row header.

    In such a header, a cell such as `Live` spans several cells below it, such as `Adults` and
    `Jacks`.
    """
    if lower.number != upper.number + 1 or any(map(has_digit, lower.cells)):
        return False
    above = upper.cells + [""] * len(lower.cells)
    spans = any(
        above[at - 1] and not above[at] and lower.cells[at - 1] and lower.cells[at]
        for at in range(2, len(lower.cells))
    )
    names = [compact(cell) for cell in lower.cells if cell]
    return spans and (not lower.cells[0] or len(set(names)) < len(names))


def _join_header_rows(upper: Row, lower: Row) -> list[str]:
    """Return one header for each column of a two-row header, such as `Live Adults`."""
    width = max(len(upper.cells), len(lower.cells))
    above, below = (row.cells + [""] * (width - len(row.cells)) for row in (upper, lower))
    headers, group = [], ""
    for top, bottom in zip(above, below, strict=True):
        group = top or (group if bottom else "")
        headers.append(f"{group} {bottom}".strip())
    return headers


def _header_score(table: Table) -> tuple[int, int, int]:
    """Return a sort key that is higher for a table whose header looks more like a survey's."""
    columns = table.columns
    return (
        columns.has_date() + columns.has_count(),
        len(columns.positions),
        min(2, sum(map(bool, columns.headers))),
    )
