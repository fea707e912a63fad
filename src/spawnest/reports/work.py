"""Show the work behind a season's number: each kind's counts, and what was assumed."""

from spawnest.data.formatting import fish
from spawnest.data.record import Entry
from spawnest.evidence.display import WorkTable, displays_in
from spawnest.reports.answers import counted_and_error, origin_in_words
from spawnest.reports.blocks import Table
from spawnest.reports.split import split_table


def _as_table(work: WorkTable) -> Table:
    """Return a kind's table as text, without the columns that are blank."""
    formats = list(work.formats.values())
    rows = [
        ["" if x is None else format(x, form) for x, form in zip(row, formats, strict=True)]
        for row in work.rows
    ]
    used = [at for at in range(len(formats)) if any(row[at] for row in rows)]
    headers = [list(work.formats)[at] for at in used]
    numeric = [place for place, at in enumerate(used) if formats[at]]
    return Table(headers, [[row[at] for at in used] for row in rows], numeric)


def work_tables(entry: Entry) -> list[Table]:
    """Return the tables of each kind of evidence that a season has."""
    tables = (table for display in displays_in(entry.season) for table in display.tables(entry))
    shown = (_as_table(table) for table in tables if not table.only_in_workbook)
    return [*shown, *filter(None, [split_table([entry])])]


def work_in_words(entry: Entry) -> str:
    """Return a paragraph with all that a season's number rests on, apart from the single counts."""
    row = entry.row
    parts = [counted_and_error(row)]
    parts += [sentence for display in displays_in(entry.season) for sentence in display.work(entry)]
    if row.total_return != row.estimate and row.total_return is not None:
        parts.append(f"With jacks and removals, {fish(row.total_return)} fish returned.")
    return " ".join(filter(None, [*parts, origin_in_words(row)]))
