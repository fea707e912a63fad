"""Recognise the table of a kind of evidence that reads its own rows."""

import re
from collections.abc import Sequence
from dataclasses import replace

from spawnest.evidence.catalogue import OWN_ROWS
from spawnest.evidence.kind import Kind
from spawnest.reading.cells.date_formats import looks_like_date
from spawnest.reading.cells.numbers import is_blank, read_number
from spawnest.reading.formats.sheet import tidy
from spawnest.reading.layouts.derived_columns import with_column
from spawnest.reading.layouts.evidence_columns import evidence_column, with_count_as, with_roles
from spawnest.reading.layouts.redd_columns import may_hold_redds
from spawnest.reading.layouts.titles import GIVEN_SEASON
from spawnest.reading.options import ReadOptions
from spawnest.reading.tables.headers import columns_for, says_live
from spawnest.reading.tables.table import Table

NO_DATES = "the table has no dates, so this one only stands for its season"
NO_YEAR, ANY_YEAR = "the table has no dates and no year", 2000
_FEWEST_COLUMNS = 2


def is_named(kind: Kind, options: ReadOptions) -> bool:
    """Return whether an option or a mapping speaks of a kind."""
    stated = [role for role, name in (*options.columns.items(), *options.roles.items()) if name]
    stated += [options.cells, *(one.get("quantity", "") for one in options.counts)]
    return options.layout in OWN_ROWS[kind].layouts or any(x.name in stated for x in kind.columns)


def may_hold_own_rows(table: Table, options: ReadOptions) -> bool:
    """Return whether anything speaks of such a kind. This is quick, unlike the search for it."""
    return any(
        is_named(kind, options)
        or any(columns_for(role, table.columns.headers) for role in (*own.required, *own.if_alone))
        for kind, own in OWN_ROWS.items()
    )


def _is_shown(kind: Kind, table: Table, options: ReadOptions) -> bool:
    """Return whether the headers show a kind, and its columns are not all empty."""
    own, has_count = OWN_ROWS[kind], table.columns.has_count()
    places = [evidence_column(table.columns, role, options) for role in own.required]
    if None in places and not (has_count or may_hold_redds(table, options)):
        alone = (evidence_column(table.columns, role, options) for role in own.if_alone)
        places = [at for at in alone if at is not None] or places
    if None in places or not options.guess_the_rest:
        return False
    return any(not is_blank(table.cells(row)[at or 0]) for row in table.body() for at in places)


def _with_stand_in_date(table: Table, options: ReadOptions) -> Table:
    at = table.columns.positions.get("year")

    def day(cells: Sequence[str]) -> str:
        if at is None:
            return f"{options.season or ANY_YEAR}-07-01"
        year = re.match(r"\d{4}\b", tidy(cells[at]))
        return f"{year[0]}-07-01" if year else cells[at]

    given = f"{NO_DATES}, and {GIVEN_SEASON}" if options.season else NO_YEAR
    return with_column(table, "Date", day, {"date": given if at is None else NO_DATES})


def _with_count(table: Table, kind: Kind, options: ReadOptions) -> Table:
    """Return the table with a count on each of the kind's rows. It only places the seasons."""
    found = {one: evidence_column(table.columns, one.name, options) for one in kind.columns}
    places = [at for at in found.values() if at is not None]
    counts = [at for one, at in found.items() if at is not None and one.is_count][:1]
    date_at = table.columns.positions.get("date")
    is_own_layout = options.layout in OWN_ROWS[kind].layouts

    def count(cells: Sequence[str]) -> str:
        if numbers := [x for at in counts if (x := read_number(tidy(cells[at]), ",")) is not None]:
            return f"{min(abs(numbers[0]), 1e6):.0f}"
        if is_own_layout:
            return "1" * (sum(map(bool, cells)) > _FEWEST_COLUMNS)
        if any(not is_blank(tidy(cells[at])) for at in places):
            return "1"
        return "0" * (date_at is None or looks_like_date(tidy(cells[date_at])))

    return with_column(table, f"{kind.label.capitalize()} counted", count, {"count": ""})


def _as_kind(kind: Kind, table: Table, options: ReadOptions) -> Table | None:
    own, columns, named = OWN_ROWS[kind], table.columns, is_named(kind, options)
    is_own_layout = options.layout in own.layouts
    if not (named or _is_shown(kind, table, options)):
        return None
    if is_own_layout and sum(map(bool, columns.headers)) < _FEWEST_COLUMNS:
        return None
    if not is_own_layout and not any(
        evidence_column(columns, one.name, options) is not None for one in kind.columns
    ):
        return None
    if not columns.has_date() and own.needs_dates and not is_own_layout:
        return None
    if (
        own.count_as
        and "count" in columns.positions
        and evidence_column(columns, own.count_as, options) is None
        and not says_live(columns.header("count"))
        and (named or not options.as_before)
    ):
        table = with_count_as(table, own.count_as, options)
    elif not options.kind and (columns.has_count() or options.columns.get("count")):
        return None
    if not columns.has_date():
        table = with_roles(_with_stand_in_date(table, options), options)
    table = with_roles(_with_count(table, kind, options), _without_count(options))
    return table._replace(
        kind=kind.name, layouts=(*table.layouts, *own.layouts.keys() & {options.layout})
    )


def _without_count(options: ReadOptions) -> ReadOptions:
    return replace(
        options, columns={x: name for x, name in options.columns.items() if x != "count"}
    )


def of_own_kind(table: Table, options: ReadOptions) -> Table:
    """Return the table as one of such a kind, if it has one and no other counts.

    With `options.kind`, that kind is used even if there are other counts.
    """
    kinds = (kind for kind in OWN_ROWS if options.kind in ("", kind.name))
    return next(filter(None, (_as_kind(kind, table, options) for kind in kinds)), table)
