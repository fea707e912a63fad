"""Recognise how a table holds its counts, and bring it to a row for each count."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from spawnest.reading.cells.numbers import is_blank
from spawnest.reading.formats.sheet import Row
from spawnest.reading.layouts.column_keys import KEY_OF, is_total
from spawnest.reading.layouts.wide import ROLE_OF, keyed_columns, lengthened
from spawnest.reading.options import ReadOptions
from spawnest.reading.tables.columns import Columns, Settled
from spawnest.reading.tables.contents import (
    Sample,
    find_roles,
    mostly,
    possible_counts,
    says_live_or_dead,
)
from spawnest.reading.tables.table import Table


def long_form(table: Table, options: ReadOptions) -> Table:
    """Return the table with a row for each count, and with the roles of its columns.

    A header can hold two keys, as `Reach 1 Chum` does, so the layouts are tried in turn.
    """
    sample = table.first_rows()
    table = table._replace(columns=find_roles(table.columns, sample, options))
    if options.layout == "surveys":
        return table
    for layout in sorted(KEY_OF, key=lambda layout: layout != options.layout):
        is_asked = layout == options.layout
        if is_asked or _may_be_wide(table.columns, layout, options):
            keyed = keyed_columns(table, sample, layout, is_asked)
            if keyed and (is_asked or _needs_reshaping(table.columns, layout, list(keyed))):
                table = lengthened(table, sample, keyed, layout)
                sample = table.first_rows()
                table = table._replace(columns=find_roles(table.columns, sample, options))
    if options.layout == "fish" or _has_a_row_for_each_fish(table.columns, sample):
        if not table.columns.has_count():
            table = with_column(table, "Count", "1", {"count": "each row is one fish"})
            table = table._replace(columns=find_roles(table.columns, table.first_rows(), options))
        table = table._replace(single_fish=True, layouts=(*table.layouts, "fish"))
    return table


def with_column(table: Table, header: str, cell: str, reasons: dict[str, str]) -> Table:
    """Return the table with a last column that holds `cell` on every row.

    The column is settled for the role in `reasons`, if there is one. The other roles are still to
    be found.
    """
    old = table.columns

    def rows() -> Iterator[Row]:
        for number, cells in table.body():
            padding = [""] * (old.width - len(cells))
            yield Row(number, [*cells[: old.width], *padding, cell, *cells[old.width :]])

    added = {role: Settled(old.width, reason) for role, reason in reasons.items()}
    columns = Columns([*old.headers, header], numbers=[*old.file_numbers(), 0])
    return table._replace(columns=replace(columns, settled={**old.settled, **added}), own_rows=rows)


def _may_be_wide(columns: Columns, layout: str, options: ReadOptions) -> bool:
    """Return whether the table lacks the role that the layout's headers would give."""
    role = ROLE_OF[layout]
    if role in options.columns or (options.columns.get("count") and columns.has_count()):
        return False
    if role == "date":
        at = columns.positions.get("date")
        return not columns.has_date() or (at == 0 and not columns.has_count())
    return columns.has_date() and role not in columns.positions


def _needs_reshaping(columns: Columns, layout: str, keyed: Sequence[int]) -> bool:
    """Return whether the keyed columns are the counts, and not details beside a column of counts.

    A total of the reaches is the count of the stream. A total of species or streams is no count.
    """
    count = columns.positions.get("count")
    if count is None or count in keyed or ROLE_OF[layout] == "date":
        return True
    return layout != "reaches" and is_total(columns.headers[count])


def _has_a_row_for_each_fish(columns: Columns, sample: Sample) -> bool:
    """Return whether each row is called live or dead, and no column could be the count."""
    if columns.has_count() or "date" not in columns.positions:
        return False
    cells = [[row[at] for row in sample if not is_blank(row[at])] for at in range(columns.width)]
    days = cells[columns.positions["date"]]
    has_status = any(mostly(says_live_or_dead, column) for column in cells)
    return has_status and len(set(days)) < len(days) and not possible_counts(columns, cells)
