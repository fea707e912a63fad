"""Read a daily covariate, such as flow or visibility, with the same rules as a survey file."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from statistics import fmean

from spawnest.messages import quoted
from spawnest.reading.cells.numbers import missing_codes, read_numbers
from spawnest.reading.cells.text import identity
from spawnest.reading.findings import Findings
from spawnest.reading.formats.files import read_content
from spawnest.reading.layouts.joining import one_table
from spawnest.reading.options import ReadOptions
from spawnest.reading.surveys.dates import read_dates
from spawnest.reading.surveys.names import read_names
from spawnest.reading.tables.filters import parse_filters
from spawnest.reading.tables.finding import find_tables, sheets_of
from spawnest.reading.tables.merged_cells import fill_down
from spawnest.reading.tables.rows import read_body


@dataclass(frozen=True)
class DatedValues:
    """The daily values of one covariate, for each stream."""

    by_stream: dict[str, dict[date, float]]
    """The values by the `identity` of the stream's name. The key "" is for all other streams."""
    warnings: tuple[str, ...] = ()

    def of(self, stream: str) -> dict[date, float]:
        """Return the stream's own values by date, or else those that name no stream."""
        return self.by_stream.get(identity(stream)) or self.by_stream.get("", {})


def read_dated_values(
    path: Path, column: str, options: ReadOptions, positive: bool = False
) -> DatedValues:
    """Return the values of one column of a file, by stream and date.

    Blank cells are skipped, and several values on one day are averaged. If `positive` is true, a
    value of zero or less is an error.
    """
    findings = Findings(str(path), options.wording)
    options = replace(options, columns={**options.columns, "count": column}, layout="surveys")
    found_tables = find_tables(sheets_of(read_content(path), findings), options, findings)
    if not any(table.columns.named(column) for table in found_tables.surveys):
        headers = found_tables.surveys[0].columns.listed()
        findings.refuse((), f"column: {column} names no column. Use one of {headers}.")
    table = one_table(found_tables, options, findings)
    columns, at = table.columns, table.columns.positions["count"]
    filters = parse_filters(options.where, columns, findings, options.day_first)
    rows = read_body(table, {*columns.positions.values(), *(f.position for f in filters)}, findings)
    fill_down(rows, columns, options, findings)
    wanted = [row for row in rows if not any(f.rejects(row.cells[f.position]) for f in filters)]
    cells = {row.row: row.cells[at] for row in wanted}
    numbers = read_numbers(cells, table.sheet.delimiter, findings)
    for code in missing_codes(numbers):
        text = f"{numbers.pop(code):g} is taken to mean no value. If it is real, round it up."
        findings.warn("codes for no value", [code], text)
    entries = [row for row in wanted if row.row in numbers]
    streams = read_names("stream", entries, table, options.stream, findings)
    days = read_dates(entries, streams, rows, columns, options.day_first, findings)

    found: dict[str, dict[date, list[float]]] = defaultdict(lambda: defaultdict(list))
    for entry, stream, day in zip(entries, streams, days, strict=True):
        if positive and numbers[entry.row] <= 0:
            findings.error(
                "values with no logarithm",
                [entry.row],
                f"{quoted(entry.cells[at])} has no logarithm. Correct it, or set `log: false`.",
            )
        elif day:
            found[identity(stream)][day].append(numbers[entry.row])
    findings.raise_errors()
    if not found:
        findings.refuse((), f"the column {quoted(column)} has no values. Check it and `where`.")
    means = {name: {day: fmean(x) for day, x in own.items()} for name, own in found.items()}
    return DatedValues(means, (*map(str, findings.questions()), *findings.warnings()))
