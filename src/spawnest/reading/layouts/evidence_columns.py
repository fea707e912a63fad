"""Find the columns of a kind of evidence, and let its counts take the place of the live fish."""

from collections.abc import Sequence
from dataclasses import replace

from spawnest.evidence.kind import Kind
from spawnest.reading.cells.numbers import is_blank
from spawnest.reading.formats.sheet import tidy
from spawnest.reading.layouts.derived_columns import with_column
from spawnest.reading.options import ReadOptions
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.contents import find_roles
from spawnest.reading.tables.headers import role_rank
from spawnest.reading.tables.table import Table


def evidence_column(columns: Columns, role: str, options: ReadOptions) -> int | None:
    """Return the position of the one column that has, or is named for, a role."""
    if role in options.columns:
        return columns.positions.get(role)
    found = [at for at, header in enumerate(columns.headers) if role_rank(role, header) == 0]
    found = [at for at in found if at not in columns.positions.values()]
    return found[0] if len(found) == 1 else None


def with_roles(table: Table, options: ReadOptions) -> Table:
    return table._replace(columns=find_roles(table.columns, table.first_rows(), options))


def count_columns(table: Table, kind: Kind, options: ReadOptions) -> list[int]:
    """Return the positions of the table's columns that hold counts of this kind."""
    found = (evidence_column(table.columns, column.name, options) for column in kind.columns)
    return [at for at in found if at is not None]


def with_columns_as_count(table: Table, kind: Kind, options: ReadOptions) -> Table:
    """Return the table with the kind's first count that is not blank under the role "count"."""
    if not (positions := count_columns(table, kind, options)):
        return table

    def count(row: Sequence[str]) -> str:
        return next((row[at] for at in positions if not is_blank(tidy(row[at]))), "")

    table = with_column(table, f"{kind.label.capitalize()} counted", count, {"count": ""})
    chosen = {role: name for role, name in options.columns.items() if role != "count"}
    return with_roles(table, replace(options, columns=chosen))._replace(kind=kind.name)
