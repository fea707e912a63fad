"""Report the formulas of a workbook that were never calculated, if their cells are needed."""

from collections.abc import Collection, Sequence

from spawnest.reading.findings import Findings
from spawnest.reading.formats.sheet import Uncalculated
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.rows import Entry
from spawnest.reading.tables.table import Table


def report_uncalculated_headers(written: Table, long: Table, row: int, findings: Findings) -> None:
    """Record an error for each such header that may belong to a column of counts.

    That is so if the table has several columns of counts, or if no date or no count was found.
    """
    if long.parts or not long.is_complete():
        for header in written.columns.headers:
            if isinstance(header, Uncalculated):
                findings.error("formulas without a result", [row], header.problem())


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
