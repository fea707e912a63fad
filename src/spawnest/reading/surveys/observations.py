"""Turn the rows of a table into checked observations, grouped by series."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from spawnest.errors import InputError
from spawnest.evidence.catalogue import OF_A_SEASON, STATED
from spawnest.messages import quoted
from spawnest.reading.cells.text import identity
from spawnest.reading.findings import Findings
from spawnest.reading.mapping.cells import changes_of
from spawnest.reading.options import COUNT_ROLES, ReadOptions
from spawnest.reading.surveys.blank_counts import (
    fill_marked_zeros,
    presence_columns,
    warn_of_blanks_beside_carcasses,
)
from spawnest.reading.surveys.counts import read_counts
from spawnest.reading.surveys.dates import read_dates
from spawnest.reading.surveys.factors import FACTORS, read_factor, read_month_days
from spawnest.reading.surveys.names import read_names, unused_name_columns
from spawnest.reading.surveys.selection import Rule, build_rules, carcass_rows, made_up_rows, select
from spawnest.reading.surveys.stream_codes import add_stream_codes, code_columns
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.filters import parse_filters
from spawnest.reading.tables.formulas import without_uncalculated
from spawnest.reading.tables.headers import describes_fish
from spawnest.reading.tables.merged_cells import count_merged_once, fill_down
from spawnest.reading.tables.rows import Entry, read_body
from spawnest.reading.tables.table import Table


class Series(NamedTuple):
    """A stream, species and survey type. A series has one season for each year surveyed."""

    stream: str
    species: str
    survey_type: str


@dataclass(frozen=True, slots=True)
class Observation:
    """The values of one row: a count of one reach, or of the whole stream, on one day."""

    row: int
    date: date
    count: float
    reach: str = ""
    detection: float | None = None
    detection_sd: float | None = None
    coverage: float | None = None
    values: Mapping[str, Any] = field(default_factory=dict)
    """The stated values of the row's season or reach, by name. A blank one is absent."""
    further_rows: tuple[int, ...] = ()
    """The other rows of that day and reach that were combined with this one."""

    @property
    def rows(self) -> tuple[int, ...]:
        return (self.row, *self.further_rows)


class Rows(NamedTuple):
    """The observations of a table, with the rows that they were chosen from."""

    observations: dict[Series, list[Observation]]
    all: list[Entry]
    selected: list[Entry]
    """The rows that passed the filters and rules. Some may have no live count."""
    counted: list[Entry]
    """The selected rows that have a live count."""
    of_carcasses: dict[str, list[Entry]]
    """The rows whose count is of dead fish, under the role "dead" or "new_dead"."""
    made_up: list[Entry]
    """The rows whose live count is marked as made up."""
    delimiter: str
    rules: list[Rule]
    groups: Sequence[Hashable]
    """The series and reach of each counted row."""
    parts: dict[int, str]
    """A name for the part of the stream that a row counts, where the reach column has none."""
    totals: list[tuple[int, ...]]
    """The groups of rows that repeat one total."""
    lent: set[int]
    """The rows whose numbers also stand for a zero that has no row of its own."""
    placed: list[tuple[int, Series, date | None]]
    """The number, series and date of each counted row, including those that have errors."""


def read_observations(table: Table, options: ReadOptions, findings: Findings) -> Rows:
    """Return the observations of each series, in the order of the file.

    A row with an invalid date or count is omitted, and its error is recorded in `findings`.
    """
    columns = table.columns
    filters = parse_filters(options.where, columns, findings, options.day_first, options.rename)
    rules = build_rules(columns, filters, bool(table.kind), options.totals)
    wanted = {
        *columns.positions.values(),
        *columns.unasked.values(),
        *unused_name_columns(columns),
        *(
            consulted := [
                *code_columns(columns),
                *presence_columns(columns),
                *(r.position for r in rules),
            ]
        ),
    }
    consulted += [at for at, header in enumerate(columns.headers) if describes_fish(header)]
    findings.trace.consulted.update(columns.headers[at] for at in consulted)
    all_entries = read_body(table, wanted, findings)
    all_entries = without_uncalculated(all_entries, columns, [r.position for r in rules], findings)
    fill_down(all_entries, columns, options, findings)
    count_merged_once(all_entries, columns, findings)
    findings.trace.renamed |= _old_names(all_entries, columns, options.rename)
    _change_cells(all_entries, table, options)
    selected = select(all_entries, rules, columns, findings)
    fill_marked_zeros(selected, columns, findings)
    if not table.kind:
        warn_of_blanks_beside_carcasses(selected, columns, findings)
    counted = read_counts(selected, columns, table.sheet.delimiter, findings)
    counted = _without_unlabelled_totals(counted, table, findings)
    entries = [entry for entry, _ in counted]
    add_stream_codes(all_entries, columns, findings)

    names = [
        read_names(role, entries, table, getattr(options, role), findings)
        for role in Series._fields
    ]
    series = list(map(Series, *names))
    reaches = read_names("reach", entries, table, "", findings)
    groups = list(zip(series, reaches, strict=True))
    days = read_dates(entries, groups, all_entries, columns, options.day_first, findings)
    if corrected := _corrected_days(options.rename):
        days = [corrected.get(day, day) for day in days]
    factors = [read_factor(role, entries, columns, findings) for role in FACTORS]
    stated: dict[str, list[Any]] = {
        role: read_month_days(role, entries, columns, options.day_first, findings)
        if STATED[role].is_date
        else read_factor(role, entries, columns, findings)
        for role in OF_A_SEASON
        if columns.position(role) is not None
    }
    _warn_of_uncounted_reaches(selected, entries, table, findings)

    observations: dict[Series, list[Observation]] = defaultdict(list)
    for index, ((entry, count), day) in enumerate(zip(counted, days, strict=True)):
        if day is not None and count is not None:
            values = {role: own[index] for role, own in stated.items() if own[index] is not None}
            detection, sd, coverage = (column[index] for column in factors)
            observation = Observation(
                entry.row, day, count, reaches[index], detection, sd, coverage, values
            )
            observations[series[index]].append(observation)
    findings.trace.rows = Rows(
        observations,
        all_entries,
        selected,
        entries,
        carcass_rows(all_entries, rules),
        made_up_rows(all_entries, rules),
        table.sheet.delimiter,
        rules,
        groups,
        parts={},
        totals=[],
        lent=set(),
        placed=list(zip((entry.row for entry in entries), series, days, strict=True)),
    )
    return findings.trace.rows


def _change_cells(entries: Sequence[Entry], table: Table, options: ReadOptions) -> None:
    """Give the cells the names, codes and units of the mapping. The entries are changed."""
    roles = table.columns.unasked | table.columns.positions
    first = next((role for role in COUNT_ROLES[1:] if role in roles and role in options.units), "")
    for role, at in roles.items():
        # The count of another kind is a copy of that kind's first column.
        for change in changes_of(
            first or role if role == "count" and table.kind else role, options
        ):
            for entry in entries:
                entry.cells[at] = change(entry.cells[at])


def _old_names(entries: Sequence[Entry], columns: Columns, rename: Mapping[str, str]) -> set[str]:
    places = [
        at for role in (*Series._fields, "reach") if (at := columns.position(role)) is not None
    ]
    names = {identity(entry.cells[at]) for entry in entries for at in places} if rename else set()
    found = (
        old for old in rename if {identity(old), identity(old.partition(":")[2])} & names - {""}
    )
    return {*found, *map(str, _corrected_days(rename))}


def _corrected_days(rename: Mapping[str, str]) -> dict[date | None, date]:
    corrected: dict[date | None, date] = {}
    for old, new in rename.items():
        with suppress(ValueError):
            corrected[date.fromisoformat(old)] = date.fromisoformat(new)
    return corrected


def series_of_row(entry: Entry, columns: Columns, options: ReadOptions) -> tuple[str, ...]:
    """Return the row's stream, species and survey type, in the form in which names are matched."""
    return tuple(
        identity(entry.cells.get(columns.positions.get(role, -1)) or getattr(options, role))
        for role in Series._fields
    )


def dates_of(
    entries: Sequence[Entry], rows: Rows, columns: Columns, options: ReadOptions
) -> dict[int, date]:
    """Return the dates of `entries` and of the live counts, without those that are not clear."""
    together = sorted([*rows.counted, *entries], key=lambda entry: entry.row)
    reach_at = columns.positions.get("reach", -1)
    groups = [
        (series_of_row(entry, columns, options), entry.cells.get(reach_at)) for entry in together
    ]
    with suppress(InputError):
        days = read_dates(together, groups, rows.all, columns, options.day_first, Findings(""))
        return {entry.row: day for entry, day in zip(together, days, strict=True) if day}
    return {}


def _without_unlabelled_totals(
    counted: list[tuple[Entry, float | None]], table: Table, findings: Findings
) -> list[tuple[Entry, float | None]]:
    """Return the rows, except those that have no date and hold the sum of the counts above them."""
    date_at = table.columns.positions[table.columns.date_role()]
    kept = []
    subtotal = total = 0.0
    for entry, count in counted:
        if not entry.cells[date_at] and count and count in (subtotal, total):
            findings.leave_out(entry.row, "a total or other summary")
            subtotal = 0.0
        else:
            kept.append((entry, count))
            subtotal += count or 0
            total += count or 0
    return kept


def _warn_of_uncounted_reaches(
    selected: list[Entry], counted: list[Entry], table: Table, findings: Findings
) -> None:
    """Warn of each reach that is listed in the file but never has a count.

    No later step can notice such a reach, because all of its rows are left out.
    """
    if (at := table.columns.positions.get("reach")) is None:
        return
    stream_at = table.columns.positions.get("stream", -1)

    def place(entry: Entry) -> tuple[str, str]:
        return entry.cells.get(stream_at, "").casefold(), entry.cells[at].casefold()

    known = set(map(place, counted))
    streams = {stream for stream, _ in known}
    for entry in selected:
        stream, reach = place(entry)
        if reach and stream in streams and (stream, reach) not in known:
            known.add((stream, reach))
            findings.warn(
                "reaches that were never counted",
                [entry.row],
                f"the reach {quoted(entry.cells[at])} never has a count, so its fish are in no "
                "estimate. If it holds spawners, give the other reaches a coverage.",
            )
