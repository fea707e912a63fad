"""Give a kind of evidence the rows of each season, and let it make its own counts of them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

from spawnest.data.limits import Quantity
from spawnest.data.season import ReachCount, Season, SeasonKey
from spawnest.evidence.catalogue import OWN_ROWS
from spawnest.evidence.kind import Kind, load
from spawnest.evidence.rows import UNDATED, TableRow
from spawnest.messages import quoted
from spawnest.reading.cells.numbers import is_blank, read_number
from spawnest.reading.findings import NO_COUNT, Findings
from spawnest.reading.layouts.own_rows import ANY_YEAR, NO_DATES, NO_YEAR
from spawnest.reading.options import ReadOptions
from spawnest.reading.questions.question import YEAR, Answer, Question, Until, answer
from spawnest.reading.surveys.bad_rows import with_blank_seasons
from spawnest.reading.surveys.mistyped_dates import find_mistyped_dates
from spawnest.reading.surveys.observations import Rows, read_observations
from spawnest.reading.surveys.reach_counts import season_of
from spawnest.reading.surveys.season_boundaries import split_into_seasons
from spawnest.reading.surveys.seasons import MISTYPED_DATE
from spawnest.reading.tables.table import Table


@dataclass
class _SeasonRows:
    """This follows `evidence.rows.SeasonRows`."""

    key: SeasonKey
    rows: Sequence[TableRow]
    roles: Sequence[str]
    options: ReadOptions
    findings: Findings

    def option(self, name: str) -> str:
        return str(getattr(self.options, name) or "")

    def number(self, row: TableRow, role: str, allowed: Quantity) -> float | None:
        text = row.cells.get(role)
        if text is None or re.fullmatch(r"-9{3,}", text):
            return None
        value = read_number(text.removesuffix("%").strip(), ",." * (allowed.unit == "FISH"))
        if value is not None and allowed.allows(value := value / (100 if "%" in text else 1)):
            return value
        fault = "is not a number" if value is None else "is out of range"
        name = role.replace("_", " ")
        self.error([row], f"{name} {quoted(text)} {fault}. Write {allowed.expected}, or a blank.")
        return None

    def error(self, rows: Iterable[TableRow], text: str) -> None:
        self.findings.error("faulty rows", [row.number for row in rows], text)

    def warn(self, rows: Iterable[TableRow], text: str) -> None:
        self.findings.warn("doubtful rows", [row.number for row in rows], text)

    def ask(self, text: str, answers: Mapping[str, Mapping[str, Any]], is_as_read: bool) -> None:
        until = Until.AS_READ if is_as_read else Until.ASSUMED
        question = Question(text, [Answer(*one) for one in answers.items()], until)
        self.findings.ask(question, also=[self.rows[0].number])


def _about_year(name: str) -> Question:
    if len(years := re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", PurePath(name).name)) == 1:
        said = answer(f"the season is {years[0]}", season=int(years[0]))
        return Question("the table has no year, but the file's name has.", [said], Until.SETTLED)
    answers = (
        answer(f"the season can be called {ANY_YEAR}", season=ANY_YEAR),
        answer("that is the year", season=YEAR),
    )
    return Question(f"{NO_YEAR}. Give --season YEAR. The estimate is the same.", answers, change=0)


def _without_other_types(rows: Rows, pattern: str, kind: Kind, findings: Findings) -> None:
    others = [one for one in rows.observations if not re.search(pattern, one.survey_type.lower())]
    for series in others if len(others) < len(rows.observations) else ():
        for one in rows.observations.pop(series):
            findings.leave_out(one.row, f"{quoted(series.survey_type)} gives no {kind.label}")


def _cells_by_row(
    kind: Kind, table: Table, rows: Rows, findings: Findings
) -> tuple[list[str], dict[int, tuple[dict[str, str], list[tuple[str, str]]]]]:
    """Return the roles that have a column, and each row's cells with and without a role."""
    columns, own = table.columns, OWN_ROWS[kind]
    roles = ("date", *(one.name for one in kind.columns), *own.also_reads)
    places = {role: at for role in roles if (at := columns.position(role)) is not None}
    others: dict[int, list[tuple[str, str]]] = {}
    if own.layouts.keys() & table.layouts:
        taken = {*columns.positions.values(), *columns.unasked.values()}
        free = [at for at in range(columns.width) if at not in taken]
        findings.trace.explain(columns.headers[at] for at in free)
        typed = ((row.number, table.cells(row)) for row in table.body())
        others = {n: [(columns.headers[at], cells[at]) for at in free] for n, cells in typed}
    return [*places], {
        row: (
            {role: cells[at] for role, at in places.items() if not is_blank(cells[at])},
            others.get(row, []),
        )
        for row, cells in rows.counted
    }


def read_own_rows(
    kind: Kind, table: Table, options: ReadOptions, findings: Findings
) -> list[Season]:
    """Return the seasons of a kind that reads its own rows."""
    rows, why_date = read_observations(table, options, findings), table.columns.reasons.get("date")
    is_undated = (why_date or "").startswith((NO_DATES, NO_YEAR))
    if why_date == NO_YEAR:
        findings.ask(_about_year(findings.place))
    _without_other_types(rows, OWN_ROWS[kind].survey_types, kind, findings)
    roles, cells = _cells_by_row(kind, table, rows, findings)
    seasons, counts = [], dict[SeasonKey, list[ReachCount]]()
    for series, observations in rows.observations.items():
        by_year = split_into_seasons(observations)
        doubtful = set() if is_undated else find_mistyped_dates(observations, by_year, findings)
        for year, members in by_year.items():
            key = SeasonKey(*series, year)
            own = [TableRow(x.row, x.date, x.reach, x.coverage, *cells[x.row]) for x in members]
            read = load(OWN_ROWS[kind].reader)
            counts[key] = read(_SeasonRows(key, own, roles, options, findings))
            flags = (MISTYPED_DATE,) * any(one.row in doubtful for one in members)
            seasons.append(replace(season_of(key, members, table.columns, findings), flags=flags))

    def placed(count: ReachCount) -> ReachCount:
        findings.trace.used.update(count.source_rows)
        values = {**count.values, **({UNDATED: 1.0} if is_undated else {})}
        in_file = tuple(findings.places.of(row).row for row in count.source_rows)
        return replace(count, values=values, source_rows=in_file)

    found = []
    for season in with_blank_seasons(seasons, rows, table, findings):
        own_counts = () if season.bad_days else tuple(map(placed, counts[season.key]))
        for row in (one.source_rows[0] for one in season.surveys if not season.bad_days):
            if row not in findings.trace.used:
                findings.leave_out(row, NO_COUNT)
        if own_counts or season.bad_days:
            found.append(replace(season, surveys=(), reach_counts=own_counts))
    return found
