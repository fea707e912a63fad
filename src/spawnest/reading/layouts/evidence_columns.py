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
from spawnest.reading.tables.headers import Mapped, columns_for
from spawnest.reading.tables.table import Table


def evidence_column(columns: Columns, role: str, options: ReadOptions) -> int | None:
    """Return the position of the one column that has, or is named for, a role."""
    if role in options.columns:
        return columns.positions.get(role)
    found = columns_for(role, columns.headers)
    found = [at for at in found if at not in columns.positions.values()]
    return found[0] if len(found) == 1 else None


def with_roles(table: Table, options: ReadOptions) -> Table:
    return table._replace(columns=find_roles(table.columns, table.first_rows(), options))


def with_count_as(table: Table, role: str, options: ReadOptions) -> Table:
    """Return the table in which the column of counts has another role, or none if that is ""."""
    old, header = table.columns, table.columns.header("count")
    is_written = old.file_numbers()[old.positions["count"]]
    new = Mapped.of(header if is_written else role.replace("_", " ").capitalize(), role)
    headers = [new if at == old.positions["count"] else x for at, x in enumerate(old.headers)]
    settled = {name: one for name, one in old.settled.items() if name != "count"}
    gathered = {
        number: one._replace(header=new) if one.header == header else one
        for number, one in table.gathered.items()
    }
    columns = Columns(headers, settled=settled, numbers=old.numbers)
    chosen = {name: x for name, x in options.columns.items() if name != "count"}
    table = table._replace(columns=columns, gathered=gathered)
    return with_roles(table, replace(options, columns=chosen))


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
