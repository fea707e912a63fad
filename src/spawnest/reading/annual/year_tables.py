"""Read a table of yearly values, such as escapements or catches, from text or a workbook."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple, NoReturn

from spawnest.data.limits import FIRST_YEAR, HEADER_SEARCH_ROWS, LAST_YEAR
from spawnest.messages import listing, quoted
from spawnest.reading.cells.numbers import read_number, read_numbers
from spawnest.reading.cells.text import compact, has_digit
from spawnest.reading.findings import Findings
from spawnest.reading.formats.delimited import has_unclosed_quote, split_text
from spawnest.reading.formats.files import read_content
from spawnest.reading.formats.sheet import MergedCopy, Row, Sheet, Uncalculated, tidy
from spawnest.reading.formats.workbook import is_workbook, open_workbook
from spawnest.reading.mapping.cells import changes_of
from spawnest.reading.mapping.editing import as_edit
from spawnest.reading.mapping.regions import cropped
from spawnest.reading.options import ReadOptions
from spawnest.reading.questions.question import answer
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.filters import parse_filters
from spawnest.reading.tables.finding import named_sheet
from spawnest.reading.tables.headers import role_rank
from spawnest.reading.tables.rows import is_summary
from spawnest.reading.tables.table import Table
from spawnest.reading.wording import choose_with, or_with

_YEAR_HEADER = re.compile(r"(return|run|spawn(ing)?|calendar|catch|brood)?(year|yr|season)|annee")
_YEAR = re.compile(r"(\d{4})(?:[.,]0+|[-/\u2013](?:\d\d){1,2})?")
"""A year. A season over New Year, such as 2001/02, gives the year in which it starts."""
_BRACKETED = re.compile(r"\(.*\)|\[.*\]")
_HEADERS = {
    "escapement": "(total)?(escapement|spawners|esc|estimate)",
    "trend_index": "trendindex",
    "hatchery_share": "hatchery(share|fraction|proportion)|phos",
    "hatchery_spawners": "hatchery(origin)?spawners",
    "harvest_cv": "(harvest|catch)cv|cv(of)?(harvest|catch)",
    "shared_cv": "sharedcv",
    "harvest": "(total)?(harvest|catch)",
    "cv": "(?!harvest|catch|shared|natural|hatchery).*cv|cv(of)?(esc|escapement|spawners)",
    "se": "(esc|escapement)?(se|sd|standarderror|standarddeviation)",
    "sd": "(esc|escapement)?(se|sd|stdev|standarderror|standarddeviation)",
    "lower": r"\d*(lower|lcl|lci)(?!.*(benchmark|goal)).*",
    "upper": r"\d*(upper|ucl|uci)(?!.*(benchmark|goal)).*",
    "age": "(total)?age(class)?",
    "count": "count|n|fish|number|n?aged|fishaged|freq(uency)?|proportion|percent|share",
    "sample": "sample(size|d)?",
}
"""The pattern of the headers for each role. Any other role matches only its own name."""
_KEYS = (
    *("columns", "where", "sheets", "stream", "species", "survey_type", "rename"),
    *("header_row", "range", "skip_rows", "units"),
)
"""What a mapping can say about a yearly table."""
_NOT_FISH = re.compile(r"%|percent|\brate|_rate|proportion|thousand|million|000", re.IGNORECASE)


class YearRow(NamedTuple):
    row: int
    year: int
    cells: list[str]


@dataclass(frozen=True)
class YearTable:
    """The rows of a table that has a year column, with methods to read its other columns."""

    rows: list[YearRow]
    table: Table
    chosen: Mapping[str, str]
    findings: Findings
    units: Collection[str] = ()
    """The roles whose unit the mapping gives."""

    @property
    def headers(self) -> Sequence[str]:
        return self.table.columns.headers

    def column(self, role: str) -> int | None:
        """Return the position of the column with this role, or None if there is none.

        It is the column that the user chose, or else the one with a usual header for the role.
        Raises `InputError` if several match, or if the chosen column does not exist.
        """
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
            found = [at for at, header in enumerate(self.headers) if _matches_role(header, role)]
        if len(found) > 1:
            names = listing([quoted(self.headers[at]) for at in found])
            advice = choose_with(self.findings.wording.column(role))
            self.findings.refuse(at_header, f"{names} could each be the {role}. {advice}")
        return found[0] if found else None

    def name_column(self, role: str) -> int | None:
        """Return the position of the stream, species or survey type, by a survey file's headers."""
        if role in self.chosen:
            return self.column(role)
        ranks = ((role_rank(role, header), at) for at, header in enumerate(self.headers))
        return min(((rank, at) for rank, at in ranks if rank is not None), default=(0, None))[1]

    def numeric_columns(self) -> list[int]:
        """Return the positions of the columns that hold any number, except the year column."""
        return [
            at
            for at in range(len(self.headers))
            if at != self.table.columns.positions["year"]
            and any(read_number(row.cells[at].rstrip("% ")) is not None for row in self.rows)
        ]

    def main_column(self, role: str) -> int:
        """Return the position of the column with this role, or else of the only numeric column.

        A column headed as escapement or harvest is not used for the other of the two. Raises
        `InputError` if no column is found.
        """
        if (found := self.column(role)) is not None:
            return found
        others = {"escapement", "harvest"} if role != "value" else set()
        numeric = [
            at
            for at in self.numeric_columns()
            if not any(_matches_role(self.headers[at], other) for other in others)
        ]
        if len(numeric) != 1:
            self.findings.refuse(
                [self.table.header_row],
                f"no column for the {role} among {self.table.columns.listed()}. "
                f"Give it the header '{role}'"
                + or_with("name it", self.findings.wording.column(role)),
            )
        return numeric[0]

    def numbers(self, at: int, fish: bool = False) -> dict[int, float]:
        """Return the numbers of the column at position `at` by row number, without the blanks.

        If they are numbers of `fish`, a negative one is recorded as an error, and a merged cell
        counts only on its first row.
        """
        cells = {row.row: row.cells[at] for row in self.rows}
        if fish:
            cells = {row: cell for row, cell in cells.items() if not isinstance(cell, MergedCopy)}
        found = read_numbers(cells, self.table.sheet.delimiter, self.findings, whole=fish)
        for row in self.rows:
            if fish and found.get(row.row, 0) < 0:
                what = f"{quoted(self.headers[at])} is {quoted(row.cells[at])} in {row.year}"
                self.findings.error(
                    "negative numbers", [row.row], f"{what}. Correct it, or leave it blank."
                )
        return found

    def by_year(self, at: int, fish: bool = False) -> dict[int, float]:
        """Return the numbers of a column by year. Raises `InputError` if a year has two rows."""
        self.check_one_row_a_year()
        found = self.numbers(at, fish)
        return {row.year: found[row.row] for row in self.rows if row.row in found}

    def fish_column(self, role: str) -> int:
        """Return the position of the main column for this role, which must hold numbers of fish.

        Raises `InputError` if the column seems to hold a rate, a percentage or thousands of fish.
        """
        at = self.main_column(role)
        cells = {row.row: row.cells[at] for row in self.rows}
        found = read_numbers(cells, self.table.sheet.delimiter, Findings(""), whole=True)
        percent = any("%" in cell for cell in cells.values())
        is_other = _NOT_FISH.search(self.headers[at]) or 0 < max(found.values(), default=0) < 1
        if role not in self.units and (percent or is_other):
            text = f"{quoted(self.headers[at])} seems not to be in fish. Give the number of fish."
            units = ("thousands", "millions", "fish") * (not percent)
            answers = (answer(f"it is in {unit}", units={role: unit}) for unit in units)
            self.findings.refuse([self.table.header_row], text, *answers)
        return at

    def fish(self, role: str) -> dict[int, float]:
        """Return the number of fish in each year, from the main column for this role."""
        return self.by_year(self.fish_column(role), fish=True)

    def check_one_row_a_year(self) -> None:
        first: dict[int, int] = {}
        for row, year, _ in self.rows:
            if first.setdefault(year, row) != row:
                ending = or_with("pick rows", self.findings.wording.where())
                text = f"both are for {year}. Keep one{ending}"
                self.findings.error("repeated years", [first[year], row], text)
        self.findings.raise_errors()


def header_key(header: str) -> str:
    """Return a header in `compact` form, without any text in brackets such as a unit."""
    return compact(_BRACKETED.sub("", header))


def _matches_role(header: str, role: str) -> bool:
    return bool(re.fullmatch(_HEADERS.get(role, role), header_key(header)))


def _year_columns(row: Row, chosen: str | None) -> tuple[Columns, Sequence[int]]:
    """Return the row as a header, and the positions of the columns that could be the year."""
    columns = Columns([tidy(cell) for cell in row.cells])
    if chosen:
        return columns, columns.named(chosen)
    keys = map(header_key, columns.headers)
    return columns, [at for at, key in enumerate(keys) if _YEAR_HEADER.fullmatch(key)]


def _refuse_without_header(
    sheets: Sequence[Sheet], chosen: str | None, findings: Findings
) -> NoReturn:
    """Raise `InputError` that says why no row is the header of a yearly table."""
    for sheet in sheets:
        for index, row in enumerate(sheet.rows()):
            columns, found = _year_columns(row, chosen)
            if not found:
                continue
            if index >= HEADER_SEARCH_ROWS:
                problem = (
                    f"the header must be among the first {HEADER_SEARCH_ROWS} rows that are not "
                    "empty. Delete some of the rows above it."
                )
            elif len(found) > 1:
                names = listing([quoted(columns.headers[at]) for at in found])
                advice = choose_with(findings.wording.column("year"))
                problem = f"{names} could each be the year. {advice}"
            else:
                problem = (
                    f"the header names only {quoted(columns.headers[found[0]])}. Add a column "
                    "for the values, with a header such as 'harvest' or 'escapement'."
                )
            findings.refuse([row.number], problem)
    findings.refuse(
        (),
        "it needs a header with one column for the year. Call that column 'year' or 'season'"
        + or_with("name it", findings.wording.column("year")),
    )


def _table_with_year_column(sheet: Sheet, options: ReadOptions) -> Table | None:
    """Return the table whose header is the first row with one year column, or None."""
    rows = (row for row in sheet.rows() if row.number >= (options.header_row or 0))
    for row in islice(rows, 1 if options.header_row else HEADER_SEARCH_ROWS):
        columns, found = _year_columns(row, options.columns.get("year"))
        if len(found) == 1 and sum(map(bool, columns.headers)) > 1:
            columns.positions["year"] = found[0]
            return Table(sheet, row.number, columns)
    return None


def _find_table(content: bytes, options: ReadOptions, findings: Findings) -> Table:
    if not is_workbook(content):
        sheets = list(split_text(content, findings))
    elif not options.sheets:
        sheets = [sheet for sheet in open_workbook(content, findings) if not sheet.hidden]
    else:
        sheets = [named_sheet(open_workbook(content, findings), options.sheets[0], findings)]
    sheets = [cropped(sheet, options) for sheet in sheets]
    tables = [table for one in sheets if (table := _table_with_year_column(one, options))]
    if not tables:
        _refuse_without_header(sheets, options.columns.get("year"), findings)
    if tables[0].sheet.name:
        if len(tables) > 1:
            names = listing([quoted(table.sheet.name) for table in tables])
            advice = choose_with(findings.wording.sheet())
            findings.refuse((), f"the sheets {names} each hold years. {advice}")
        findings.place += f", sheet {quoted(tables[0].sheet.name)}"
    return tables[0]


def _is_broken(row: Row, table: Table) -> bool:
    """Return whether a text row has an unclosed quotation mark or numbers past the last column."""
    if not (delimiter := table.sheet.delimiter):
        return False
    extra_cells = (read_number(cell.strip()) for cell in row.cells[len(table.columns.headers) :])
    return has_unclosed_quote(row, delimiter) or any(number is not None for number in extra_cells)


def _year_rows(table: Table, where: Sequence[str], findings: Findings) -> Iterator[YearRow]:
    """Yield the data rows that pass the filters, skipping notes, totals and repeated headers."""
    filters, year = parse_filters(where, table.columns, findings), None
    year_at, width = table.columns.positions["year"], len(table.columns.headers)
    for row in table.body():
        cells = [tidy(cell) for cell in row.cells] + [""] * (width - len(row.cells))
        label, match = next(filter(None, cells), ""), _YEAR.fullmatch(cells[year_at])
        has_numbers = any(read_number(cell) is not None for cell in cells)
        if isinstance(year_cell := cells[year_at], Uncalculated):
            findings.error("formulas without a result", [row.number], year_cell.problem())
            continue
        is_header = cells[year_at] == table.columns.header("year")
        if not match and (is_header or not has_numbers or is_summary(label) or label[0] == "#"):
            continue
        # A blank year, as in a merged cell, means the same year as the row above.
        year = int(match[1]) if match else None if cells[year_at] else year
        if any(one.rejects(cells[one.position]) for one in filters):
            continue
        if _is_broken(row, table):
            text = "it has more cells than the header, or an open quotation mark. Correct it."
            findings.error("broken rows", [row.number], text)
        elif year is None:
            hint = "Write it in full, as 2021." if has_digit(cells[year_at]) else "Give its year."
            text = f"{quoted(cells[year_at])} is not a year. {hint}"
            findings.error("cells that are not years", [row.number], text)
        elif not FIRST_YEAR <= year <= LAST_YEAR:
            text = f"the year {year} is out of range. Give one from {FIRST_YEAR} to {LAST_YEAR}."
            findings.error("years out of range", [row.number], text)
        else:
            yield YearRow(row.number, year, cells)


def read_year_table(path: Path, options: ReadOptions, roles: Collection[str]) -> YearTable:
    """Return the table of yearly values in a file. Raises `InputError` if it is invalid.

    `roles` are the roles, other than the year, for which the user may name a column.
    """
    return year_table_of(read_content(path), str(path), options, roles)


def year_table_of(
    content: bytes, name: str, options: ReadOptions, roles: Collection[str]
) -> YearTable:
    """As `read_year_table`. The content tells the format, and `name` is only for messages."""
    findings, wording = Findings(name, options.wording), options.wording
    for role in options.columns.keys() - {"year", *roles}:
        allowed = listing(["year", *roles])
        findings.refuse((), f"{wording.named('column')} names {quoted(role)}. Use {allowed}.")
    table = _find_table(content, options, findings)
    rows = list(_year_rows(table, options.where, findings))
    for key in sorted(as_edit(options).keys() - set(_KEYS)) if options.mapping else ():
        findings.refuse(
            (), f"`{key}` does not apply to a yearly table. Remove it from the mapping."
        )
    findings.raise_errors()
    if not rows:
        places = listing([*filter(None, ("the file", wording.named("where")))])
        findings.refuse((), f"no row has a year. Check {places}.")
    if hidden := [row.row for row in rows if row.row in table.sheet.hidden_rows]:
        text = "hidden rows are read like the others. To leave a row out, delete it."
        findings.warn("hidden rows", hidden, text)
    found = YearTable(rows, table, options.columns, findings, options.units)
    for role in (*("stream", "species", "survey_type") * bool(options.rename), *options.units):
        if (
            at := found.column(role) if role in options.units else found.name_column(role)
        ) is None and role in options.units:
            at = found.main_column(role)
        for change in changes_of(role, options) if at is not None else ():
            for row in rows:
                row.cells[at or 0] = change(row.cells[at or 0])
    return found
