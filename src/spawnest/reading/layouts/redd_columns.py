"""Find the redds in a table, whatever its layout, and keep them apart from the live fish."""

import re
from collections.abc import Sequence
from itertools import pairwise

from spawnest.evidence.redds import REDDS
from spawnest.reading.cells.numbers import is_blank, read_number
from spawnest.reading.cells.text import compact, plain
from spawnest.reading.formats.sheet import tidy
from spawnest.reading.layouts.derived_columns import with_column
from spawnest.reading.layouts.evidence_columns import (
    count_columns,
    evidence_column,
    with_columns_as_count,
    with_count_as,
    with_roles,
)
from spawnest.reading.options import REDD_COUNTS, ReadOptions
from spawnest.reading.tables.contents import cells_by_column
from spawnest.reading.tables.headers import CountRank, Mapped, count_header, describes_fish
from spawnest.reading.tables.table import Table

REDD_KIND = re.compile("(new|visible)?redds?(?:survey|count)?s?")
"""A survey type or a status that says only that redds were counted."""
_FISH = re.compile("live|adult|fish|spawn|carcass|salmon")
_NO_REDD = re.compile("0|none|noredds?|nonewredds?")
_HEADERS = {"new_redds": "New redds", "visible_redds": "Visible redds"}


def may_hold_redds(table: Table, options: ReadOptions) -> bool:
    """Return whether anything speaks of redds. This is quick, unlike a search for their columns."""
    stated = [role for role, name in (*options.columns.items(), *options.roles.items()) if name]
    stated += [options.cells, *(one.get("quantity", "") for one in options.counts)]
    if options.layout == "redds" or not {*REDD_COUNTS, "redd_id"}.isdisjoint(stated):
        return True
    words = " ".join([table.title, table.sheet.name, *table.columns.headers]).lower()
    return "redd" in words or any(map(describes_fish, table.columns.headers))


def _is_total_of_redds(table: Table, at: int) -> bool:
    """Return whether a column such as `Total` is the running total or the sum of redd columns."""
    headers, rows = table.columns.headers, table.first_rows()
    others = [place for place, header in enumerate(headers) if "redd" in header.lower()]
    totals = [read_number(row[at]) or 0 for row in rows]
    redds = [[read_number(row[place]) or 0 for row in rows] for place in others]
    steps = [late - early for early, late in pairwise([0, *totals])]
    return any(totals) and (
        totals == [sum(row) for row in zip(*redds, strict=True)]
        or any(all(x in pair for x, *pair in zip(own, steps, totals, strict=True)) for own in redds)
    )


def _without_false_live_count(table: Table, options: ReadOptions) -> Table:
    """Return the table without a count of live fish, if that column really counts redds."""
    header = table.columns.header("count")
    is_stated = options.columns.get("count") or options.cells or not options.guess_the_rest
    if not header or is_stated or isinstance(header, Mapped) or _FISH.search(header.lower()):
        return table
    found = count_header(header)
    if any(evidence_column(table.columns, role, options) is not None for role in REDD_COUNTS):
        is_total = found and found.rank == CountRank.GENERIC
        if is_total and _is_total_of_redds(table, table.columns.positions["count"]):
            return with_count_as(table, "", options)
        return table
    label = plain(f"{table.title} {table.sheet.name}")
    if re.search(r"\bredds\b|\bredd counts?\b", label) and not re.search(
        "live|fish|spawner", label
    ):
        role = "new_redds" if re.search(r"\bnew\b", label) else "visible_redds"
        return with_count_as(table, role, options)
    return table


def _with_rows_of_redds(table: Table, options: ReadOptions) -> Table:
    """Return the table with a column of redds, if a column such as `Type` marks rows of redds."""
    columns, count_at = table.columns, table.columns.positions.get("count")
    if count_at is None or _FISH.search(columns.header("count").lower()):
        return table
    other = "0" if table.single_fish else ""
    cells = cells_by_column(columns, [table.cells(row) for row in table.body()])
    for at in (at for at, header in enumerate(columns.headers) if describes_fish(header)):
        kinds = {
            word: kind[1]
            for word in {*map(compact, cells[at])}
            if (kind := REDD_KIND.fullmatch(word))
        }
        for role, header in _HEADERS.items():
            if words := {
                w for w, kind in kinds.items() if (kind == "new") == (role == "new_redds")
            }:

                def cell(row: Sequence[str], at: int = at, words: set[str] = words) -> str:
                    return row[count_at] if compact(row[at]) in words else other

                table = with_column(table, header, cell, {})
        if kinds:
            return with_roles(table, options)
    return table


def _has_no_names(table: Table, at: int) -> bool:
    """Return whether the column of names is empty, although some day and reach has several rows.

    A blank name otherwise means that a survey found no redd.
    """
    rows, places = [table.cells(row) for row in table.body()], table.columns.positions.values()
    surveys = {tuple(row[place] for place in places) for row in rows}
    return len(surveys) < len(rows) and all(is_blank(row[at]) for row in rows)


def _with_single_redds(table: Table, options: ReadOptions) -> Table:
    """Return the table with a count of one on each row, if each row is one redd."""
    at = evidence_column(table.columns, "redd_id", options)
    if at is not None and _has_no_names(table, at):
        at = None
    if at is None and options.layout != "redds":
        return table

    def cell(row: Sequence[str]) -> str:
        name = "redd" if at is None else tidy(row[at])
        return "0" if is_blank(name) or _NO_REDD.fullmatch(compact(name)) else "1"

    table = with_column(table, _HEADERS["new_redds"], cell, {})
    return with_roles(table, options)._replace(layouts=(*table.layouts, "redds"))


def _counts_single_redds(table: Table, options: ReadOptions) -> bool:
    """Return whether the only count is a 1 beside each redd's name, and so says nothing more."""
    names, new, seen = (
        evidence_column(table.columns, r, options) for r in ("redd_id", *REDD_COUNTS)
    )
    if names is None or seen is None or new is not None or "visible_redds" in options.columns:
        return False
    rows = [table.cells(row) for row in table.body()]
    return all((read_number(row[seen]) or 0) == (not is_blank(row[names])) for row in rows)


def with_redds_as_count(table: Table, options: ReadOptions) -> Table:
    """Return the table with its redds under the role "count", if it has redds and no live fish.

    With `options.kind`, that is also done if it has live fish. The count is the new redds, or
    the visible ones where those are blank.
    """
    if not table.columns.has_date() or not may_hold_redds(table, options):
        return table
    table = _without_false_live_count(table, options)
    if not options.kind and (table.columns.has_count() or options.columns.get("count")):
        return table

    for derive in (_with_rows_of_redds, _with_single_redds):
        table = table if count_columns(table, REDDS, options) else derive(table, options)
    if _counts_single_redds(table, options):
        table = _with_single_redds(table, options)
    return with_columns_as_count(table, REDDS, options)
