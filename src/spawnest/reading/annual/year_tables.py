"""A table with a row for each year, such as escapements or catches, in any form of file."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from spawnest.data.limits import HEADER_SEARCH_ROWS
from spawnest.errors import InputError
from spawnest.messages import listing, quoted
from spawnest.reading.cells.numbers import read_number, read_numbers
from spawnest.reading.cells.text import compact, has_digit
from spawnest.reading.findings import Findings
from spawnest.reading.formats.delimited import split_text, swallows_rows
from spawnest.reading.formats.files import read_content
from spawnest.reading.formats.sheet import Row, Sheet, tidy
from spawnest.reading.formats.workbook import is_workbook, open_workbook
from spawnest.reading.options import ReadOptions
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.filters import parse_filters
from spawnest.reading.tables.finding import Table, named_sheet
from spawnest.reading.tables.rows import is_summary

_YEAR_HEADER = re.compile(r"(return|run|spawn(ing)?|calendar|catch|brood)?(year|yr|season)|annee")
_YEAR = re.compile(r"((?:18|19|20|21)\d\d)(?:[.,]0+|[-/\u2013](?:\d\d){1,2})?")
"""A season over the new year, such as 2001/02, goes by the year in which it starts."""
_ASIDE = re.compile(r"\(.*\)|\[.*\]")
_HEADERS = {
    "escapement": "(total)?(escapement|spawners|esc|estimate)",
    "harvest": "(total)?(harvest|catch)",
    "cv": ".*cv",
    "se": "(esc|escapement)?(se|sd|standarderror|standarddeviation)",
    "lower": r"\d*(lower|lcl|lci).*",
    "upper": r"\d*(upper|ucl|uci).*",
    "age": "(total)?age(class)?",
    "count": "count|n|fish|number|n?aged|fishaged|freq(uency)?|proportion|percent|share",
    "sample": "sample(size|d)?",
}
"""Those that take a role, besides its own name."""
_NOT_FISH = re.compile(r"%|percent|\brate|_rate|proportion|thousand|million|000", re.IGNORECASE)


class YearRow(NamedTuple):
    row: int
    year: int
    cells: list[str]


@dataclass(frozen=True)
class YearTable:
    rows: list[YearRow]
    table: Table
    chosen: Mapping[str, str]
    findings: Findings

    @property
    def headers(self) -> Sequence[str]:
        return self.table.columns.headers

    def column(self, role: str) -> int | None:
        """The one that the user chose, or else the one with a usual header."""
        columns, at_header = self.table.columns, [self.table.header_row]
        if self.chosen.get(role) == "":
            return None
        if role in self.chosen:
            found = columns.named(self.chosen[role])
            if not found:
                named = quoted(self.chosen[role])
                self.findings.refuse(
                    at_header, f"no column {named}. Use one of {columns.listed()}."
                )
        else:
            found = [at for at, header in enumerate(self.headers) if _heads(header, role)]
        if len(found) > 1:
            names = listing([quoted(self.headers[at]) for at in found])
            advice = f"Choose with `columns: {{{role}: NAME}}`."
            self.findings.refuse(at_header, f"{names} could each be the {role}. {advice}")
        return found[0] if found else None

    def numeric_columns(self) -> list[int]:
        """Besides the year."""
        return [
            at
            for at in range(len(self.headers))
            if at != self.table.columns.positions["year"]
            and any(read_number(row.cells[at].rstrip("% ")) is not None for row in self.rows)
        ]

    def main_column(self, role: str) -> int:
        """As `column`; failing that, the only one with numbers, unless it is something else."""
        if (found := self.column(role)) is not None:
            return found
        others = {"escapement", "harvest"} if role != "value" else set()
        numeric = [
            at
            for at in self.numeric_columns()
            if not any(_heads(self.headers[at], other) for other in others)
        ]
        if len(numeric) != 1:
            self.findings.refuse(
                [self.table.header_row],
                f"no column for the {role} among {self.table.columns.listed()}. "
                f"Head it '{role}', or name it with `columns: {{{role}: NAME}}`.",
            )
        return numeric[0]

    def numbers(self, at: int, fish: bool = False) -> dict[int, float]:
        """By row, without blanks. Numbers of `fish` cannot be negative."""
        cells = {row.row: row.cells[at] for row in self.rows}
        found = read_numbers(cells, self.table.sheet.delimiter, self.findings, whole=fish)
        for row in self.rows:
            if fish and found.get(row.row, 0) < 0:
                what = f"{quoted(self.headers[at])} is {quoted(row.cells[at])} in {row.year}"
                self.findings.error(
                    "negative numbers", [row.row], f"{what}. Correct it, or leave it blank."
                )
        return found

    def by_year(self, at: int, fish: bool = False) -> dict[int, float]:
        self.check_one_row_a_year()
        found = self.numbers(at, fish)
        return {row.year: found[row.row] for row in self.rows if row.row in found}

    def fish(self, role: str) -> dict[int, float]:
        """The main column, which must hold fish and not a rate or thousands."""
        found = self.by_year(at := self.main_column(role), fish=True)
        percent = any("%" in row.cells[at] for row in self.rows)
        if percent or _NOT_FISH.search(self.headers[at]) or 0 < max(found.values(), default=0) < 1:
            text = f"{quoted(self.headers[at])} seems not to be in fish. Give the number of fish."
            self.findings.refuse([self.table.header_row], text)
        return found

    def check_one_row_a_year(self) -> None:
        first: dict[int, int] = {}
        for row, year, _ in self.rows:
            if first.setdefault(year, row) != row:
                text = f"both are for {year}. Keep one, or pick rows with `where: [NAME=VALUE]`."
                self.findings.error("repeated years", [first[year], row], text)
        self.findings.raise_errors()


def bare(header: str) -> str:
    """A header without its unit, spaces or case."""
    return compact(_ASIDE.sub("", header))


def _heads(header: str, role: str) -> bool:
    return bool(re.fullmatch(_HEADERS.get(role, role), bare(header)))


def _headed(sheet: Sheet, chosen: str | None) -> Table | None:
    for row in islice(sheet.rows(), HEADER_SEARCH_ROWS):
        columns = Columns([tidy(cell) for cell in row.cells])
        usual = [
            at for at, name in enumerate(columns.headers) if _YEAR_HEADER.fullmatch(bare(name))
        ]
        found = columns.named(chosen) if chosen else usual
        if len(found) == 1 and sum(map(bool, columns.headers)) > 1:
            columns.positions["year"] = found[0]
            return Table(sheet, row.number, columns)
    return None


def _find_table(content: bytes, options: ReadOptions, findings: Findings) -> Table:
    if not is_workbook(content):
        sheets = list(split_text(content, findings))
    elif options.sheet is None:
        sheets = [sheet for sheet in open_workbook(content, findings) if not sheet.hidden]
    else:
        sheets = [named_sheet(open_workbook(content, findings), options.sheet, findings)]
    tables = [table for one in sheets if (table := _headed(one, options.columns.get("year")))]
    if not tables:
        findings.refuse(
            (),
            "it needs a header with one column for the year. Head that column 'year', or name it "
            "with `columns: {year: NAME}`.",
        )
    if tables[0].sheet.name:
        if len(tables) > 1:
            names = listing([quoted(table.sheet.name) for table in tables])
            findings.refuse((), f"the sheets {names} each hold years. Choose with `sheet: NAME`.")
        findings.place += f", sheet {quoted(tables[0].sheet.name)}"
    return tables[0]


def _is_broken(row: Row, table: Table) -> bool:
    if not (delimiter := table.sheet.delimiter):
        return False
    spill = (read_number(cell.strip()) for cell in row.cells[len(table.columns.headers) :])
    return swallows_rows(row, delimiter) or any(number is not None for number in spill)


def _year_rows(table: Table, where: Sequence[str], findings: Findings) -> Iterator[YearRow]:
    filters, year = parse_filters(where, table.columns, findings), None
    year_at, width = table.columns.positions["year"], len(table.columns.headers)
    for row in table.body():
        cells = [tidy(cell) for cell in row.cells] + [""] * (width - len(row.cells))
        label, match = next(filter(None, cells), ""), _YEAR.fullmatch(cells[year_at])
        has_numbers = any(read_number(cell) is not None for cell in cells)
        is_header = cells[year_at] == table.columns.header("year")
        if not match and (is_header or not has_numbers or is_summary(label) or label[0] == "#"):
            continue
        # A blank year is a merged cell, or stands for the one above.
        year = int(match[1]) if match else None if cells[year_at] else year
        if any(one.rejects(cells[one.position]) for one in filters):
            continue
        if _is_broken(row, table):
            text = "it has more cells than the header, or an open quotation mark. Correct it."
            findings.error("broken rows", [row.number], text)
        elif year is None:
            hint = "Write it in full, as 2021." if has_digit(cells[year_at]) else "Give its year."
            text = f"{quoted(cells[year_at])} is not a year. {hint}"
            findings.error("cells that are no years", [row.number], text)
        else:
            yield YearRow(row.number, year, cells)


def read_year_table(path: Path, options: ReadOptions, roles: Collection[str]) -> YearTable:
    """`roles` are those that the user may name a column for, besides the year."""
    findings = Findings(str(path))
    for role in options.columns.keys() - {"year", *roles}:
        findings.refuse((), f"`columns` names {quoted(role)}. Use {listing(['year', *roles])}.")
    try:
        table = _find_table(read_content(path), options, findings)
        rows = list(_year_rows(table, options.where, findings))
    except InputError as error:
        # These are settings, and not options of a command.
        raise InputError(re.sub("--(where|sheet)", r"`\1:`", str(error))) from None
    findings.raise_errors()
    if not rows:
        findings.refuse((), "no row has a year. Check the file, and `where`.")
    return YearTable(rows, table, options.columns, findings)
