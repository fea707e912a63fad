"""Join a sheet of sightings to its sheet of surveys, as field apps export them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from spawnest.messages import quoted
from spawnest.reading.cells.text import compact, identity
from spawnest.reading.findings import Findings
from spawnest.reading.formats.sheet import Row, Sheet
from spawnest.reading.options import COUNT_ROLES, ReadOptions
from spawnest.reading.tables.columns import Columns, assign_roles
from spawnest.reading.tables.header_row import cleaned
from spawnest.reading.tables.table import Table


class Keyed(NamedTuple):
    table: Table
    position: int
    """The position of the column of keys."""


def first_row_as_header(sheet: Sheet) -> Table:
    number, headers = cleaned(next(sheet.rows(), Row(1, [])))
    return Table(sheet, number, Columns(headers))


def _keyed(sheet: Sheet, name: str) -> Keyed | None:
    table = first_row_as_header(sheet)
    return next((Keyed(table, at) for at in table.columns.named(name)), None)


def _zeros(child: Table, options: ReadOptions) -> list[list[str]]:
    """Return the cells that say, for each species, that a survey saw nothing."""
    chosen = {r: x for r, x in (options.roles or options.columns).items() if child.columns.named(x)}
    roles = assign_roles(child.columns, chosen).positions
    counts, at = [roles[role] for role in COUNT_ROLES if role in roles], roles.get("species", -1)
    species = {child.cells(row)[at] for row in child.body()} if at >= 0 else {""}
    return [
        ["0" if i in counts else name if i == at else "" for i in range(child.columns.width)]
        for name in sorted(species - {""} or species)
    ]


def _joined(child: Keyed, parent: Keyed, options: ReadOptions, findings: Findings) -> Sheet:
    own, above = child.table, parent.table
    names = set(map(compact, own.columns.headers))
    added = [at for at, name in enumerate(above.columns.headers) if compact(name) not in names]
    surveys: dict[str, list[str]] = {}
    for row in above.body():
        cells = above.cells(row)
        if (key := identity(cells[parent.position])) in surveys:
            problem = (
                f"two rows of the sheet {quoted(above.sheet.name)} have the key {quoted(key)}."
            )
            findings.refuse((), f"{problem} Give each survey its own, or correct `join`.")
        surveys[key] = [cells[at] for at in added]
    rows = [Row(row.number, own.cells(row)) for row in own.body()]
    keys = [identity(row.cells[child.position]) for row in rows]
    # A sighting without a survey has no date, which is reported when the dates are read.
    rows = [
        Row(n, cells + surveys.get(key, [])) for (n, cells), key in zip(rows, keys, strict=True)
    ]
    empty = [surveys[key] for key in sorted(surveys.keys() - keys)]
    zeros = [zero + cells for zero in _zeros(own, options) for cells in empty]
    rows += [Row(*pair) for pair in enumerate(zeros, rows[-1].number + 1 if rows else 2)]
    findings.layout.append(
        f"The sheet {quoted(own.sheet.name)} is joined to {quoted(above.sheet.name)}."
        + " A survey without a sighting is a zero, in a row added at the end." * bool(empty)
    )
    header = Row(own.header_row, [*own.columns.headers, *(above.columns.headers[i] for i in added)])

    def every_row() -> Iterator[Row]:
        return iter([header, *rows])

    return replace(own.sheet, rows=every_row, merges=())


def with_join(sheets: Sequence[Sheet], options: ReadOptions, findings: Findings) -> list[Sheet]:
    """Return the sheets that have the column of the mapping's `join`, each with its surveys."""
    if not (join := options.join):
        return list(sheets)
    named = (
        _keyed(one, join["key"]) for one in sheets if identity(one.name) == identity(join["sheet"])
    )
    parent = next(filter(None, named), None)
    others = (one for one in sheets if parent and one is not parent.table.sheet)
    children = [child for one in others if (child := _keyed(one, join["column"]))]
    if not (parent and children):
        findings.refuse(
            (),
            f"the `join` needs a sheet {quoted(join['sheet'])} with {quoted(join['key'])} "
            f"in its first row, and another with {quoted(join['column'])}. Check those names.",
        )
    return [_joined(child, parent, options, findings) for child in children]
