"""Recognise the yearly tables that give an index, and read one with a column for each stream."""

from dataclasses import replace
from typing import Literal

from spawnest.errors import InputError
from spawnest.reading.annual.series import YearlySeries, is_own_table
from spawnest.reading.annual.year_tables import YearTable, year_table_of
from spawnest.reading.cells.text import identity
from spawnest.reading.layouts.column_keys import is_total
from spawnest.reading.options import ReadOptions
from spawnest.reading.tables.contents import is_written_date
from spawnest.reading.tables.headers import columns_for

_OF_A_DATE = ("date", "month", "day", "day_of_year")


def shape_of(content: bytes, options: ReadOptions) -> Literal["surveys", "rows", "columns"]:
    """Return whether a file has surveys, a row for each stream and year, or a column each."""
    year = {role: name for role, name in options.columns.items() if role == "year"}
    bare = ReadOptions(year, sheets=options.sheets, header_row=options.header_row)
    try:
        table = year_table_of(content, "", replace(bare, range=options.range), ())
        if is_own_table(table):
            return "rows"
        cells = (*table.headers, *(cell for row in table.rows[:50] for cell in row.cells))
        has_dates = any(columns_for(role, table.headers) for role in _OF_A_DATE)
        has_dates |= not options.columns.keys().isdisjoint(_OF_A_DATE)
        if has_dates or options.layout or any(map(is_written_date, cells)):
            return "surveys"
        is_wide = table.name_column("stream") not in _with_words(table)
        return "columns" if is_wide and table.column("escapement") is None else "rows"
    except InputError:
        return "surveys"


def _with_words(table: YearTable) -> set[int]:
    return {*range(len(table.headers))} - {*table.numeric_columns()}


def read_stream_columns(
    content: bytes, name: str, options: ReadOptions
) -> tuple[list[YearlySeries], tuple[str, ...]]:
    """Return a series for each column of numbers, apart from a total, and the warnings."""
    table, found = year_table_of(content, name, options, ()), []
    names = {identity(old): new for old, new in options.rename.items()}
    for at in table.numeric_columns():
        if is_total(header := table.headers[at]) or not header:
            text = f"column {at + 1} is taken for a total, and is not used."
            table.findings.warn("totals", [table.table.header_row], text)
            continue
        fish = table.by_year(at, fish=True)
        stream = names.get(identity(header), str(header))
        years = {row.year: fish.get(row.year) for row in table.rows}
        found.append(YearlySeries((stream, options.species, ""), years, {}, {}, is_index=True))
    table.findings.raise_errors()
    if not found:
        table.findings.refuse((), "it has no column of numbers. Give one for each stream.")
    return found, table.findings.warnings()
