"""Find the season of each row that has an error, so that the file's other seasons can go on."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

from spawnest.data.season import BAD_ROW, Season, SeasonKey
from spawnest.reading.findings import Findings
from spawnest.reading.surveys.observations import Rows, Series
from spawnest.reading.surveys.season_boundaries import split_into_seasons
from spawnest.reading.tables.finding import Table

_OF_THE_WHOLE_FILE = (
    *("problems with columns", "open quotation marks", "unclear numbers"),
    *("unclear dates", "dates in another order", "dates that differ from their year"),
    "seasons under a column of totals",
)
"""The kinds of error that name a row, but cast doubt on the other rows too."""
_YEAR = re.compile(r"(?<![0-9])(?:19|20)[0-9]{2}(?![0-9])")


@dataclass(frozen=True)
class _Dated:
    row: int
    date: date
    count: float


def with_blank_seasons(
    seasons: Sequence[Season], rows: Rows, table: Table, findings: Findings
) -> list[Season]:
    """Return the seasons, with `bad_days` set on each that has a row with an error.

    Those errors become warnings. Raises `InputError` if an error is not confined to known seasons,
    or if no good season remains.
    """
    bad = findings.rows_with_errors(_OF_THE_WHOLE_FILE)
    if not bad:
        findings.raise_errors()
        return list(seasons)
    keys = _seasons_of_rows(bad, seasons, rows, table)
    by_key = {season.key: season for season in seasons}
    if keys.keys() != bad or by_key.keys() <= set(keys.values()):
        findings.raise_errors()
    days = {row: day for row, _, day in rows.placed}
    bad_days: dict[SeasonKey, set[date | None]] = defaultdict(set)
    for row, key in keys.items():
        bad_days[key].add(days.get(row))
    for key, unknown in bad_days.items():
        season = by_key.get(key, Season(key, ()))
        surveys = tuple(survey for survey in season.surveys if survey.date not in unknown)
        by_key[key] = replace(season, surveys=surveys, bad_days=frozenset(unknown))
    findings.excuse_errors({row: left_blank(key) for row, key in keys.items()})
    return list(by_key.values())


def left_blank(key: SeasonKey) -> str:
    """Return the sentence that ends the warning about a bad row of this season."""
    return f"Until then the season {key} is left blank ({BAD_ROW})."


def _seasons_of_rows(
    bad: Collection[int], seasons: Sequence[Season], rows: Rows, table: Table
) -> dict[int, SeasonKey]:
    """Return the season of each of the rows `bad`, leaving out those whose season is not clear."""
    positions = table.columns.positions
    cells = {row.number: dict(enumerate(row.cells)) for row in table.body()}

    def written(row: int, roles: Sequence[str]) -> tuple[str, ...]:
        found = cells.get(row, {})
        return tuple(str(found.get(positions[role], "")) for role in roles if role in positions)

    # A row that could not be read at all belongs to the one series that is written as it is.
    series_of = {row: series for row, series, _ in rows.placed}
    spelt: dict[tuple[str, ...], set[Series]] = defaultdict(set)
    for row, series in series_of.items():
        spelt[written(row, Series._fields)].add(series)
    bad_in: dict[Series, list[int]] = defaultdict(list)
    for row in bad:
        alike = {series_of[row]} if row in series_of else spelt[written(row, Series._fields)]
        if len(alike) == 1 and (row in series_of or row in cells):
            bad_in[min(alike)].append(row)

    counts = {one.row: one.count for each in rows.observations.values() for one in each}
    dated: dict[Series, list[_Dated]] = defaultdict(list)
    for row, series, day in rows.placed:
        if day and series in bad_in:
            dated[series].append(_Dated(row, day, counts.get(row, 0.0)))
    named = {(s.key[:3], one.date): s.key.season for s in seasons for one in s.surveys}
    keys = {}
    for series, own in bad_in.items():
        years: dict[int, int] = {}
        spans: dict[int, set[int]] = defaultdict(set)
        for year, members in split_into_seasons(dated[series]).items():
            name = next((named[series, m.date] for m in members if (series, m.date) in named), year)
            years |= {m.row: named.get((series, m.date), name) for m in members}
            spans[name] |= {m.date.year for m in members}
        in_order = sorted(years)
        # In a shuffled file, the rows beside a row say nothing about its season.
        if 2 * sum(years[a] != years[b] for a, b in pairwise(in_order)) >= len(in_order):
            in_order = []
        for row in own:
            at = bisect(in_order, row)
            beside = [years[other] for other in in_order[max(at - 1, 0) : at + 1]]
            text = " ".join(written(row, ("date", "year")))
            if found := years.get(row) or _season_without_date(text, beside, spans):
                keys[row] = SeasonKey(*series, found)
    return keys


def _season_without_date(
    text: str, beside: Sequence[int], spans: Mapping[int, set[int]]
) -> int | None:
    """Return the season of a row whose date `text` cannot be read, or None if it is not clear.

    `beside` has the seasons of the series' rows above and below it. `spans` has the calendar years
    of each season's surveys.
    """
    between = beside[0] if len(beside) == 2 and beside[0] == beside[1] else None
    if not (match := _YEAR.search(text)):
        return between
    year = int(match[0])
    if between:
        return between if year in spans[between] else None
    if all(years == {season} for season, years in spans.items()):
        return year
    possible = {year - 1, year} & spans.keys()
    return min(possible) if len(possible) == 1 and year in spans[min(possible)] else None
