"""Recognise how a table holds its counts, and bring it to a row for each count."""

from collections.abc import Sequence

from spawnest.evidence.redds import REDDS
from spawnest.reading.layouts.column_keys import KEY_OF, is_total
from spawnest.reading.layouts.derived_columns import (
    with_column,
    with_dates_of_weeks,
    with_parts_added,
    with_plain_status,
    with_value_as_count,
)
from spawnest.reading.layouts.evidence_columns import (
    with_columns_as_count,
    with_count_as,
    with_roles,
)
from spawnest.reading.layouts.own_rows import of_own_kind
from spawnest.reading.layouts.redd_columns import with_redds_as_count
from spawnest.reading.layouts.wide import ROLE_OF, keyed_columns, lengthened
from spawnest.reading.mapping.columns import with_mapped_columns, without_unmentioned
from spawnest.reading.options import LIVE, PLAIN_KINDS, ReadOptions
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.contents import (
    Sample,
    cells_by_column,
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
    table = with_roles(with_mapped_columns(table, options), options)
    is_plain, is_asked = options.layout in ("surveys", "redds"), options.layout in KEY_OF
    if not is_asked and (own := of_own_kind(table, options)).kind:
        return own
    if is_asked and options.layout not in table.layouts:
        table = _lengthened(table, str(options.layout), options)
    if not options.guess_the_rest:
        table = with_roles(without_unmentioned(table, options), options)
    if is_plain:
        return _with_other_counts(table, options)
    for layout in KEY_OF:
        if layout != options.layout and _may_be_wide(table.columns, layout, options):
            table = _lengthened(table, layout, options)
    sample = table.first_rows()
    for derive in (with_dates_of_weeks, with_plain_status, with_value_as_count, with_parts_added):
        if derived := derive(table, sample, options):
            sample = derived.first_rows()
            table = derived._replace(columns=find_roles(derived.columns, sample, options))
    if options.layout == "fish" or _has_a_row_for_each_fish(table.columns, sample):
        if not table.columns.has_count():
            table = with_column(table, "Count", "1", {"count": "each row is one fish"})
            table = table._replace(columns=find_roles(table.columns, table.first_rows(), options))
        table = table._replace(single_fish=True, layouts=(*table.layouts, "fish"))
    return _with_other_counts(table, options)


def _lengthened(table: Table, layout: str, options: ReadOptions) -> Table:
    """Return the table with a row for each count if it has this layout, and else as it is."""
    sample, is_asked = table.first_rows(), layout == options.layout
    keyed = keyed_columns(table, sample, layout, is_asked, options)
    if keyed and (is_asked or _needs_reshaping(table.columns, layout, list(keyed))):
        return with_roles(lengthened(table, sample, keyed, layout, options), options)
    return table


def _with_other_counts(table: Table, options: ReadOptions) -> Table:
    """Return the table with another kind under the role "count", if it has no live fish.

    With `options.kind`, that kind is used even if there are live fish.
    """
    if options.cells not in ("", LIVE) and "count" in table.columns.positions:
        table = with_count_as(table, options.cells, options)
    if options.kind in ("", REDDS.name):
        table = with_redds_as_count(table, options)
    for kind in PLAIN_KINDS if table.columns.has_date() else ():
        has_count = table.columns.has_count() or options.columns.get("count")
        if options.kind == kind.name or not (options.kind or has_count):
            table = with_columns_as_count(table, kind, options)
    return table if table.kind else of_own_kind(table, options)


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
    cells = cells_by_column(columns, sample)
    days = cells[columns.positions["date"]]
    has_status = any(mostly(says_live_or_dead, column) for column in cells)
    return has_status and len(set(days)) < len(days) and not possible_counts(columns, cells)
