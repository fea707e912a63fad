"""Choose between the columns that could have one role, where the choice changes no number."""

from collections.abc import Sequence
from statistics import fmean

from spawnest.reading.cells.date_formats import read_date
from spawnest.reading.cells.numbers import is_blank, read_number
from spawnest.reading.cells.text import identity
from spawnest.reading.tables.columns import Settled
from spawnest.reading.tables.table import Table

Rows = Sequence[Sequence[str]]


def _meanings(cell: str, role: str) -> set[object]:
    if role == "date" and (days := {day for day in read_date(cell)[:3] if day}):
        return {*days}
    return {identity(cell) if (number := read_number(cell)) is None else number}


def _agreeing(role: str, rivals: Sequence[int], rows: Rows) -> Settled | None:
    """Return the clearest column, if it has every value of the others and none of them differs."""

    def holds(at: int, other: int) -> bool:
        pairs = ((row[at], row[other]) for row in rows if not is_blank(row[other]))
        return all(_meanings(a, role) & _meanings(b, role) for a, b in pairs)

    def vagueness(at: int) -> int:
        return sum(len(_meanings(row[at], role)) for row in rows)

    whole = [at for at in rivals if all(holds(at, other) for other in rivals if other != at)]
    reason = "the other columns that could have this role are empty or say the same"
    return Settled(min(whole, key=vagueness), reason) if whole else None


def _mean_of(rivals: Sequence[int], rows: Rows) -> Settled | None:
    """Return the only column that is the mean of the rivals, to the nearest fish, on every row."""
    counts = [[x for at in rivals if (x := read_number(row[at])) is not None] for row in rows]

    def is_mean(at: int) -> bool:
        found = ((read_number(row[at]), own) for row, own in zip(rows, counts, strict=True) if own)
        return all(x is not None and abs(x - fmean(own)) <= 0.5 for x, own in found)

    # Among a few small counts, a column could be near the mean by chance.
    if sum(max(own) - min(own) > 2 for own in counts if own) < 2:
        return None
    means = [at for at in range(len(rows[0])) if is_mean(at)]
    reason = "it is the mean of the other columns of counts"
    return Settled(means[0], reason) if len(means) == 1 else None


def settled_rivals(table: Table) -> dict[str, Settled]:
    """Return a column for each ambiguous role that the cells of the whole table decide."""
    ambiguous, found = table.columns.ambiguous_roles, {}
    rows = [table.cells(row) for row in table.body()] if ambiguous else []
    for role, rivals in ambiguous.items() if rows else ():
        chosen = _agreeing(role, rivals, rows)
        if chosen := chosen or (_mean_of(rivals, rows) if role == "count" else None):
            found[role] = chosen
    return found
