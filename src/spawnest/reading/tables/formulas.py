"""Report the formulas of a workbook that were never calculated, if their cells are needed."""

from collections.abc import Collection, Sequence

from spawnest.reading.findings import Findings
from spawnest.reading.formats.sheet import Uncalculated
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.rows import Entry


def without_uncalculated(
    entries: Sequence[Entry], columns: Columns, filtered: Collection[int], findings: Findings
) -> list[Entry]:
    """Return the entries that need no such formula, and record an error for the others.

    `filtered` are the columns that decide which rows are kept. In a column that the reader took
    without being asked, the formula gets a warning and its cell becomes blank.
    """
    needed = {*columns.positions.values(), *filtered}
    used = sorted({*needed, *columns.unasked.values()})
    faulty = set()
    for row, cells in entries:
        for at in used:
            if isinstance(cell := cells[at], Uncalculated):
                findings.fault(at in needed, "formulas without a result", [row], cell.problem())
                cells[at] = ""
                if at in needed:
                    faulty.add(row)
    return [entry for entry in entries if entry.row not in faulty]
