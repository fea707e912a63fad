"""Separate the tables that share a sheet, whether one is beside or below another."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile

from spawnest.messages import quoted
from spawnest.reading.cells.names import is_stream_name
from spawnest.reading.cells.text import compact, plain
from spawnest.reading.formats.sheet import Row, tidy
from spawnest.reading.layouts.long_form import long_form
from spawnest.reading.options import ReadOptions
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.contents import is_written_date
from spawnest.reading.tables.header_row import header_at, title_of
from spawnest.reading.tables.table import Table

_SUMMARY = re.compile(r"\b(?:summary|summaries|totals?|peaks?|averages?|means?|pivot|estimates?)\b")


def is_summary_label(label: str) -> bool:
    """Return whether a title or a tab says that its table summarises the surveys."""
    return bool(_SUMMARY.search(plain(label))) and not is_stream_name(label)


def split_beside(table: Table, options: ReadOptions) -> tuple[list[Table], list[Table]]:
    """Return the survey tables that stand side by side, and the other tables beside them."""
    if not (starts := table.block_starts()):
        return [table], []
    above = [*takewhile(lambda row: row.number < table.header_row, table.sheet.rows())][-1:]
    rows = list(table.body())
    blocks = [_block(table, rows, above, *edges) for edges in pairwise([0, *starts, None])]
    is_survey = [long_form(block, options).is_complete() for block in blocks]
    surveys = [block for block, complete in zip(blocks, is_survey, strict=True) if complete]
    others = [block for block, complete in zip(blocks, is_survey, strict=True) if not complete]
    if len(surveys) > 1 or (surveys and all(_is_apart(one, len(rows), options) for one in others)):
        return surveys, others
    return [table], []


def _block(
    table: Table, rows: Sequence[Row], above: Sequence[Row], start: int | None, end: int | None
) -> Table:
    """Return the table that the columns from `start` up to `end` make."""

    def cut(rows: Sequence[Row]) -> list[Row]:
        parts = (Row(number, cells[start:end]) for number, cells in rows)
        return [row for row in parts if "".join(row.cells).strip()]

    title = title_of(next(iter(cut(above)), None))
    columns = Columns(table.columns.headers[start:end])
    return table._replace(columns=columns, title=title, left=start or 0).with_rows(cut(rows))


def _is_apart(block: Table, rows: int, options: ReadOptions) -> bool:
    """Return whether a block is a short table of its own, and not more columns of the surveys."""
    roles = long_form(block, options).columns.positions.keys()
    is_short = sum(1 for _ in block.body()) < rows
    return is_short and bool(roles & {"date", "year", "count", "stream", "species", "reach"})


def split_below(table: Table, options: ReadOptions) -> tuple[list[Table], list[Table]]:
    """Return the survey tables from this table's header downwards, and the other tables.

    A row starts a survey table if it is a header that differs from the one above, or if it repeats
    that header under a title of its own. Other tables need an empty row or a title above them.
    """
    if not any(map(_may_be_header, table.body())):
        return [table], []
    rows = list(table.body())
    found: list[tuple[Table, bool, list[Row]]] = [(table, True, [])]
    latest, long = table, long_form(table, options)
    for index, row in enumerate(rows):
        current, is_survey, members = found[-1]
        if row.number <= current.header_row:
            continue
        if _may_be_header(row):
            other, other_long = header_at(table.sheet, rows, index, options)
            has_title = bool(members) and _is_title(members[-1])
            other = other._replace(title=other.title if has_title else "")
            is_summary = is_summary_label(other.title)
            is_same = _names(other) == _names(latest)
            if other_long.is_complete() and not is_summary and not other_long.single_fish:
                has_own_title = has_title and bool(latest.title)
                starts = has_own_title or bool(long.parts) or not (is_same and is_survey)
            else:
                is_apart = has_title or (index > 0 and row.number > rows[index - 1].number + 1)
                is_summary = is_summary or is_summary_label(" ".join(row.cells))
                starts = is_apart and _is_other_table(rows[index : index + 4], long, is_summary)
                other_long = long._replace(columns=Columns(()))
            if starts:
                if has_title:
                    members.pop()
                found.append((other, other_long.is_complete(), []))
                if other_long.is_complete():
                    latest, long = other, other_long
                continue
        if not is_survey and _resumes(row, members, long) and not is_summary_label(current.title):
            found.append((latest._replace(header_row=row.number - 1), True, []))
        found[-1][2].append(row)
    tables = [(each.with_rows(members), is_survey) for each, is_survey, members in found]
    return [one for one, is_survey in tables if is_survey], [one for one, s in tables if not s]


def _names(table: Table) -> list[str]:
    return [compact(header) for header in table.columns.headers if header]


def _may_be_header(row: Row) -> bool:
    """Return whether the row has several cells, and neither a number nor just one date."""
    if any(map(str.isdigit, row.cells)):
        return False
    cells = [cell for cell in map(str.strip, row.cells) if cell]
    return len(cells) > 1 and sum(map(is_written_date, cells)) != 1


def _is_title(row: Row) -> bool:
    cells = [cell for cell in map(tidy, row.cells) if cell]
    return len(cells) == 1 and not is_written_date(cells[0])


def _is_other_table(rows: Sequence[Row], above: Table, is_summary: bool) -> bool:
    """Return whether the first row is the header of a table that holds no surveys."""
    header, *body = rows
    has_numbers = any(cell.strip()[:1].isdigit() for row in body[:1] for cell in row.cells)
    has_own_date_header = any("date" in compact(cell) for cell in header.cells)
    if not has_numbers or (is_summary and has_own_date_header):
        return has_numbers
    is_wide = bool({"dates", "weeks"} & set(above.layouts))
    return is_summary if is_wide else not any(_has_date(row) for row in body[:1])


def _has_date(row: Row) -> bool:
    return any(is_written_date(tidy(cell)) for cell in row.cells)


def _resumes(row: Row, members: Sequence[Row], surveys: Table) -> bool:
    """Return whether the surveys go on at this row, after a table of something else."""
    return _has_date(row) and not any(map(_has_date, members[:1])) and bool(members)


def set_aside_rows(table: Table) -> Iterator[int]:
    """Yield the numbers of the header and the rows of a table that is not read."""
    yield table.header_row
    yield from (row.number for row in table.body())


def describe(table: Table) -> str:
    """Return words by which the user can recognise a table, such as "the table 'Totals'"."""
    return f"the table {quoted(table.title or ', '.join(filter(None, table.columns.headers)))}"
