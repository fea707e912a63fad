"""Account for every cell of a file: it was used, or it was not used for a stated reason."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from spawnest.data.season import Season
from spawnest.evidence.catalogue import OWN_ROWS
from spawnest.messages import counted, listing
from spawnest.reading.cells.numbers import read_number
from spawnest.reading.formats.sheet import Sheet, tidy
from spawnest.reading.mapping.columns import positions
from spawnest.reading.options import COUNT_ROLES, ReadOptions
from spawnest.reading.tables.splitting import set_aside_rows
from spawnest.reading.tables.table import Table
from spawnest.reading.trace import DESCRIBES, Trace, passes_over, uses_of, written_tables

UNEXPLAINED = "not used, for a reason that was not recorded"
_WORDS = {
    "count": "live fish",
    "new_dead": "new carcasses",
    "dead": "carcasses seen",
    "new_redds": "redds",
    **{kind.columns[0].name: own.counts or kind.label for kind, own in OWN_ROWS.items()},
}


@dataclass
class ColumnUse:
    """One column of a table, and what it holds on the rows that were used."""

    sheet: str
    header: str
    role: str
    """Its role, or "" if it is not used."""
    reason: str = ""
    cells: int = 0
    total: float | None = None
    """The sum of its numbers, if it holds counts."""


class UnusedRows(NamedTuple):
    sheet: str
    reason: str
    rows: list[int]
    cells: int


@dataclass
class Cells:
    """The cells of a file that are not empty."""

    used: int = 0
    columns: list[ColumnUse] = field(default_factory=list)
    rows: list[UnusedRows] = field(default_factory=list)

    @property
    def unused(self) -> int:
        in_columns = sum(one.cells for one in self.columns if not one.role)
        return in_columns + sum(one.cells for one in self.rows)


class _Part(NamedTuple):
    """One table in its sheet."""

    left: int
    columns: Sequence[ColumnUse]
    reasons: dict[int, str]
    """For each of its rows, why it was not used, or "" if it was."""


@dataclass(frozen=True)
class Account:
    sheets: Sequence[Sheet]
    traces: Sequence[Trace]
    options: ReadOptions

    def _reasons(self, written: Table) -> dict[int, str]:
        """Return why each row of a table was not used, or "" if any pass used any part of it."""
        found = dict[int, str]()
        for trace, index in passes_over(written, self.traces):
            placed = (row for row, _, _ in trace.rows.placed) if trace.rows else ()
            reasons = (
                dict.fromkeys(placed, "its season is left blank, or it repeats another row")
                | trace.left_out
            )
            for number, reason in (reasons | dict.fromkeys(trace.used, "")).items():
                place = trace.places.of(number)
                if place.table == index and found.get(place.row) != "":
                    found[place.row] = reason and found.get(place.row, reason)
        return found

    def _part(self, written: Table) -> _Part:
        uses, sheet = uses_of(written, self.traces), written.sheet
        ignored = positions(written.columns, self.options.ignore)
        keys = positions(written.columns, filter(None, [self.options.join.get("column")]))
        rivals = {header for trace in self.traces for header in trace.rivals}
        columns = []
        for at, header in enumerate(written.columns.headers):
            role = uses.get(at + 1, "joins the sheets" * (at in keys))
            reason = "it has no role"
            if at in ignored or header in rivals:
                reason = (
                    "the mapping ignores it" if at in ignored else "the chosen column stands for it"
                )
            total = 0.0 if role in COUNT_ROLES else None
            shown = "describes the rows" if role == DESCRIBES else role
            columns.append(
                ColumnUse(sheet.name, str(header), shown, "" if role else reason, total=total)
            )
        known, is_grid = self._reasons(written), self._is_grid(written)
        reasons = {
            row.number: known.get(
                row.number,
                "it holds no count" if is_grid else UNEXPLAINED,
            )
            for row in written.body()
        }
        return _Part(sheet.left + written.left, columns, reasons)

    def _is_grid(self, written: Table) -> bool:
        return any(trace.tables[at].parts for trace, at in passes_over(written, self.traces))

    def _sheets(self) -> Sequence[Sheet]:
        """Return the file's sheets. A text file is split at the delimiter that was used."""
        delimiter = self.traces[0].written[0].sheet.delimiter
        return [sheet for sheet in self.sheets if sheet.delimiter == delimiter]

    @cached_property
    def cells(self) -> Cells:
        found, tables = Cells(), written_tables(self.traces)
        for sheet in self._sheets():
            own = [table for table in tables if table.sheet.name == sheet.name]
            parts = [self._part(table) for table in own]
            found.columns += [column for part in parts for column in part.columns]
            headers = {
                n
                for table in own
                for n in range(table.header_row - table.is_tall, table.header_row + 1)
            }
            outside = "it is outside the tables of surveys" if own else "the sheet is not read"
            is_parent = (
                not own
                and self.options.join.get("sheet", "").casefold() == sheet.name.casefold() != ""
            )
            aside = {
                n
                for x in self.traces[0].others
                if x.sheet.name == sheet.name
                for n in set_aside_rows(x)
            }
            rows, cells = defaultdict[str, list[int]](list), Counter[str]()
            for number, typed in sheet.rows():
                filled = {at: text for at, text in enumerate(typed) if text.strip()}
                for left, columns, reasons in (part for part in parts if number in part.reasons):
                    inside = {
                        at - left: filled.pop(at)
                        for at in [*filled]
                        if 0 <= at - left < len(columns)
                    }
                    if reasons[number]:
                        rows[reasons[number]].append(number)
                        cells[reasons[number]] += len(inside)
                    else:
                        found.used += _add(inside, columns)
                if is_parent or number in headers:
                    found.used += len(filled)
                elif filled:
                    reason = "part of a table that holds no surveys" if number in aside else outside
                    rows[reason].append(number)
                    cells[reason] += len(filled)
            found.rows += [
                UnusedRows(sheet.name, reason, rows[reason], cells[reason]) for reason in rows
            ]
        return found

    def roles_in(self, sheet: str) -> dict[int, str]:
        """Return the role of each used column of a sheet, by its position from 0."""
        parts = (self._part(x) for x in written_tables(self.traces) if x.sheet.name == sheet)
        return {
            part.left + at: column.role
            for part in parts
            for at, column in enumerate(part.columns)
            if column.role
        }

    def unused_rows_in(self, sheet: str) -> list[int]:
        """Return the numbers of the rows of a sheet that no table uses."""
        tables = (x for x in written_tables(self.traces) if x.sheet.name == sheet)
        used = {row for table in tables for row, why in self._reasons(table).items() if not why}
        rows = (row for one in self.cells.rows if one.sheet == sheet for row in one.rows)
        return sorted({*rows} - used)

    def summary(self, seasons: Sequence[Season]) -> str:
        """Return one line, such as "43 rows, each one redd; 43 redds in 1 season"."""
        reasons = [
            x for table in written_tables(self.traces) for x in self._reasons(table).values()
        ]
        layouts = {
            name for trace in self.traces for table in trace.tables for name in table.layouts
        }
        each = (
            "with several counts"
            if any(t.parts for x in self.traces for t in x.tables)
            else "one count"
        )
        each = (
            "one redd"
            if "redds" in layouts
            else "one fish or group of fish"
            if "fish" in layouts
            else each
        )
        sums = listing([f"{x:,.10g} {name}" for name, x in sums_of(seasons).items()])
        left_out = sum(map(bool, reasons))
        return (
            f"{len(reasons) - left_out:,} row{'s' * (len(reasons) - left_out != 1)}, each {each}; "
            f"{sums} in {len(seasons):,} season{'s' * (len(seasons) != 1)}"
            + f"; {counted(left_out, 'row')} not used"
            * bool(left_out)
        )


def _add(cells: dict[int, str], columns: Sequence[ColumnUse]) -> int:
    """Add the cells of a used row to their columns, and return the number of them that are used."""
    for at, text in cells.items():
        column = columns[at]
        column.cells += 1
        if column.total is not None:
            column.total += max(read_number(tidy(text), ",") or 0, 0)
    return sum(bool(columns[at].role) for at in cells)


def _numbers(season: Season) -> Iterator[tuple[str, float]]:
    for one in season.surveys:
        yield from (
            (role, x)
            for role in ("count", "new_dead", "dead")
            if (x := getattr(one, role)) is not None
        )
    for other in season.reach_counts:
        yield from islice(other.counts.items(), 1)


def sums_of(seasons: Sequence[Season]) -> dict[str, float]:
    """Return the sum of each kind of count in these seasons, by its name in words."""
    sums = defaultdict[str, float](float)
    for role, number in (pair for season in seasons for pair in _numbers(season)):
        sums[_WORDS.get(role, role.replace("_", " "))] += number
    return dict(sums)
