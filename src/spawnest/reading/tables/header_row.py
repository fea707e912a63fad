"""Find the header of a table among the first rows of a sheet."""

from collections.abc import Sequence
from itertools import islice, takewhile

from spawnest.data.limits import HEADER_SEARCH_ROWS, MAX_COLUMNS
from spawnest.reading.cells.text import compact, has_digit
from spawnest.reading.formats.sheet import Row, Sheet, tidy
from spawnest.reading.layouts.long_form import long_form
from spawnest.reading.options import ReadOptions
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.contents import is_written_date
from spawnest.reading.tables.table import SAMPLE_ROWS, Table

_USUAL_LENGTH = 20
"""A longer text takes as long to search as several cells do."""


def cleaned(row: Row) -> Row:
    """Return the row with cleaned cells, for use as a header or a title."""
    return Row(row.number, [tidy(cell) for cell in row.cells[: MAX_COLUMNS + 1]])


def title_of(row: Row | None) -> str:
    """Return the text of the row above a header, or "" if it has too many cells to be a title."""
    texts = [text for cell in (row.cells if row else ()) if (text := tidy(cell))]
    return " ".join(texts) if len(texts) <= 4 else ""


def header_at(
    sheet: Sheet, rows: Sequence[Row], index: int, options: ReadOptions
) -> tuple[Table, Table]:
    """Return the table whose header starts at `rows[index]`, as it is written and in long form.

    The long form has only the first rows. It shows whether the header is that of a survey table.
    """
    row, following = cleaned(rows[index]), rows[index + 1 : index + 2 + SAMPLE_ROWS]
    title = title_of(rows[index - 1] if index else None)
    if following and _groups_headers_below(row, below := cleaned(following[0])):
        joined = Table(
            sheet, below.number, Columns(_join_header_rows(row, below)), title=title, is_tall=True
        )
        if (long := long_form(joined.with_rows(following[1:]), options)).is_complete():
            return joined, long
    table = Table(sheet, row.number, Columns(row.cells), title=title)
    start = table.with_rows(following)
    long = long_form(start, options)
    if not long.is_complete() and (starts := start.block_starts()):
        left = long_form(start._replace(columns=Columns(row.cells[: starts[0]])), options)
        long = max(long, left, key=header_score)
    return table, long


def find_header(sheet: Sheet, options: ReadOptions) -> tuple[Table, Table] | None:
    """Return `header_at` the first row that gives a date and a count, or None if there is no row.

    If no row gives both, the row that comes closest is used. Each filled cell of a row is tried as
    a header, so the search ends after `MAX_COLUMNS` of them.
    """
    if number := options.header_row:
        rows = list(takewhile(lambda row: row.number <= number + 2 * SAMPLE_ROWS, sheet.rows()))
        places = (index for index, row in enumerate(rows) if row.number == number)
        return next((header_at(sheet, rows, index, options) for index in places), None)
    rows = list(islice(sheet.rows(), HEADER_SEARCH_ROWS + SAMPLE_ROWS))
    tables, tried = [], 0
    for index, row in enumerate(map(cleaned, rows[:HEADER_SEARCH_ROWS])):
        if tried > MAX_COLUMNS:
            break
        tried += sum(1 + len(cell) // _USUAL_LENGTH for cell in row.cells if cell)
        table, long = header_at(sheet, rows, index, options)
        # A line of notes above the table, such as "Date:, 7 Oct, Fish:, coho", is not the header.
        is_cover = len(row.cells) > 1 and row.cells[0].endswith(":") and has_digit(row.cells[1])
        if long.is_complete() and not is_cover and not _is_a_survey(row, long):
            return table, long
        tables.append((table, long))
    return max(tables, key=lambda pair: header_score(pair[1]), default=None)


def _is_a_survey(row: Row, table: Table) -> bool:
    """Return whether the row is a survey, although one of its cells could be a header."""
    at = table.columns.positions.get("date", len(row.cells))
    is_reshaped = bool(set(table.layouts) - {"fish", "redds"})
    return not is_reshaped and at < len(row.cells) and is_written_date(row.cells[at])


def header_score(table: Table) -> tuple[bool, int, int, int]:
    """Return a sort key that is higher for a table whose header looks more like a survey's."""
    columns = table.columns
    named = [role for role in columns.positions if role not in columns.settled]
    return (
        not any(map(str.isdigit, columns.headers)),
        2 if table.is_complete() else bool(named) and (columns.has_date() or columns.has_count()),
        len(named),
        min(2, sum(map(bool, columns.headers))),
    )


def _groups_headers_below(upper: Row, lower: Row) -> bool:
    """Return whether `upper` is the first row of a two-row header.

    In such a header, a cell such as `Live` spans several cells below it, such as `Adults` and
    `Jacks`.
    """
    if lower.number != upper.number + 1 or any(map(has_digit, lower.cells)):
        return False
    above = upper.cells + [""] * len(lower.cells)
    # An empty column between headers separates two tables, each with a title above it.
    if (
        any(
            not above[at] and not cell and any(lower.cells[:at]) and any(lower.cells[at:])
            for at, cell in enumerate(lower.cells)
        )
        and lower.cells[0]
    ):
        return False
    spans = any(
        above[at - 1] and not above[at] and lower.cells[at - 1] and lower.cells[at]
        for at in range(2, len(lower.cells))
    )
    names = [compact(cell) for cell in lower.cells if cell]
    is_one_table = not lower.cells[0] or names.count(names[0]) == 1 if names else False
    return spans and is_one_table and (not lower.cells[0] or len(set(names)) < len(names))


def _join_header_rows(upper: Row, lower: Row) -> list[str]:
    """Return one header for each column of a two-row header, such as `Live Adults`."""
    width = max(len(upper.cells), len(lower.cells))
    above, below = (row.cells + [""] * (width - len(row.cells)) for row in (upper, lower))
    headers, group = [], ""
    for top, bottom in zip(above, below, strict=True):
        group = top or (group if bottom else "")
        headers.append(f"{group} {bottom}".strip())
    return headers
