"""Read a kind of count that is kept by reach and day, such as redds, and group it into seasons."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise
from statistics import fmean
from typing import Any

from spawnest.data.season import ReachCount, Season, SeasonKey, Survey
from spawnest.evidence.catalogue import OF_A_REACH, OF_A_SEASON, roles_of
from spawnest.evidence.kind import Kind
from spawnest.messages import quoted
from spawnest.reading.cells.numbers import is_blank
from spawnest.reading.findings import Findings
from spawnest.reading.options import ReadOptions
from spawnest.reading.questions.question import Question, answer
from spawnest.reading.surveys.bad_rows import with_blank_seasons
from spawnest.reading.surveys.factors import read_factor
from spawnest.reading.surveys.marks import with_hatchery_shares
from spawnest.reading.surveys.mistyped_dates import find_mistyped_dates
from spawnest.reading.surveys.observations import Observation, Rows, Series, read_observations
from spawnest.reading.surveys.reach_checks import without_sums
from spawnest.reading.surveys.reaches import as_reaches
from spawnest.reading.surveys.season_boundaries import split_into_seasons
from spawnest.reading.surveys.seasons import MISTYPED_DATE, one_value, season_values
from spawnest.reading.surveys.stated_readings import with_empty_counts, without_running_totals
from spawnest.reading.surveys.telling_columns import Clues
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.table import Table


def counts_by_row(
    kind: Kind, rows: Rows, columns: Columns, findings: Findings
) -> dict[int, ReachCount]:
    """Return the kind's counts and stated values on each row that has no error."""
    names = [column.name for column in kind.columns]
    of_survey = [role for role in roles_of(kind) if role not in (*names, *OF_A_SEASON)]
    # The first column is always the row's count where it is not blank, so it has been read.
    read = {r: read_factor(r, rows.counted, columns, findings) for r in (*names[1:], *of_survey)}
    observed = {one.row: one for own in rows.observations.values() for one in own}
    places = {name: at for name in names if (at := columns.position(name)) is not None}
    found = {}
    for place, entry in enumerate(rows.counted):
        if (one := observed.get(entry.row)) is None:
            continue
        cells = {role: x for role, own in read.items() if (x := own[place]) is not None}
        written = (name for name, at in places.items() if not is_blank(entry.cells[at]))
        cells[next(written, names[-1])] = one.count
        counts = {name: cells.pop(name) for name in names if name in cells}
        values = cells | {
            r: one.values[r] for r in roles_of(kind) if r in one.values and r in OF_A_REACH
        }
        found[entry.row] = ReachCount(
            kind.name, one.date, one.reach, counts, values, one.coverage, (entry.row,)
        )
    return found


def _warn_of_blank_reaches(
    role: str, key: SeasonKey, members: Sequence[Observation], findings: Findings
) -> None:
    """Warn if a season's only value stands on several rows, but on none of some reach."""
    written = [one for one in members if role in one.values]
    having = {one.reach for one in written}
    if len(written) > 1 and (blank := [one for one in members if one.reach not in having]):
        name = role.replace("_", " ")
        findings.warn(
            f"reaches without their own {name}",
            [blank[0].row],
            f"the reach {quoted(blank[0].reach)} has no {name} in the season {key}. It takes "
            f"{written[0].values[role]:g}, the season's only value in the file, even if you gave "
            "an option. If it has another value, write that on its rows.",
        )


def season_of(
    key: SeasonKey, members: Sequence[Observation], columns: Columns, findings: Findings
) -> Season:
    """Return a season with its values. Its surveys stand for the rows, to place any bad row."""
    values = season_values(key, members, columns, findings)
    reaches = dict.fromkeys(one.reach for one in members)
    for role in OF_A_REACH if len(reaches) > 1 else ():
        if role in values:
            _warn_of_blank_reaches(role, key, members, findings)
            continue
        for reach in reaches:
            own = [one for one in members if one.reach == reach]
            one_value(role, f"reach {quoted(reach)} in {key}", own, columns, findings)
    surveys = tuple(Survey(one.date, one.count, source_rows=one.rows) for one in members)
    return Season(key, surveys, values)


def seasons_of_counts(
    counts: Mapping[int, ReachCount], rows: Rows, table: Table, findings: Findings
) -> Iterator[tuple[Season, list[ReachCount]]]:
    """Yield each season, still without counts, and the counts on its rows in order of date."""
    seasons = []
    for series, observations in rows.observations.items():
        by_year = split_into_seasons(observations)
        doubtful = find_mistyped_dates(observations, by_year, findings)
        for year, members in by_year.items():
            flags = (MISTYPED_DATE,) * any(one.row in doubtful for one in members)
            key = SeasonKey(*series, year)
            seasons.append(replace(season_of(key, members, table.columns, findings), flags=flags))
    seasons = with_hatchery_shares(seasons, rows.selected, table.columns, findings)
    for season in with_blank_seasons(seasons, rows, table, findings):
        own = [] if season.bad_days else [counts[one.source_rows[0]] for one in season.surveys]
        yield replace(season, surveys=()), _without_shared_values(season, own)


def _without_shared_values(season: Season, counts: Sequence[ReachCount]) -> list[ReachCount]:
    """Return the counts with only those values that their reach has, and the season has not."""
    seen: dict[tuple[str, str], set[float]] = defaultdict(set)
    for one in counts:
        for role, value in one.values.items():
            seen[one.reach, role].add(value)

    def is_own(reach: str, role: str) -> bool:
        return role not in OF_A_SEASON or (
            role not in season.values and len(seen[reach, role]) == 1
        )

    return [
        replace(one, values={role: x for role, x in one.values.items() if is_own(one.reach, role)})
        for one in counts
    ]


def _of_one_day(kind: Kind, own: Sequence[ReachCount], same_day: str) -> ReachCount:
    """Return one count for the rows of one reach and day. `same_day` is a key of `SAME_DAY`."""
    rule: Any = {"add": sum, "repeats": fmean, "once": max}[same_day]
    numbers = {
        c.name: [one.counts[c.name] for one in own if c.name in one.counts] for c in kind.columns
    }
    counts = {name: float(rule(found)) for name, found in numbers.items() if found}
    values = {role: x for one in reversed(own) for role, x in one.values.items()}
    rows = tuple(row for one in own for row in one.source_rows)
    return replace(own[0], counts=counts, values=values, source_rows=rows)


def _are_different_places(
    days: Sequence[Sequence[ReachCount]], table: Table, findings: Findings
) -> bool:
    """Return whether the rows of each day have stretches that do not overlap, or coordinates."""
    assert findings.trace.rows
    by_row = {one.row: one for own in findings.trace.rows.observations.values() for one in own}
    groups = [[by_row[row] for one in own for row in one.source_rows] for own in days]
    clues = Clues(table, {one.row for group in groups for one in group})
    if not (columns := clues.stretch_columns(groups)):
        return clues.has_positions(groups)
    stretches = [[clues.stretch(one.row, columns) for one in group] for group in groups]
    return all(
        all(day) and all(a.end <= b.start for a, b in pairwise(sorted(filter(None, day))))
        for day in stretches
    )


def by_day(
    kind: Kind,
    season: Season,
    counts: Sequence[ReachCount],
    table: Table,
    options: ReadOptions,
    findings: Findings,
) -> Season:
    """Return the season with one count for each reach and day, which names its rows in the file."""
    if not (table.single_fish or "redds" in table.layouts):
        counts = without_sums(counts, findings)
    findings.trace.used.update(row for one in counts for row in one.source_rows)
    findings.trace.are_added |= table.single_fish or "redds" in table.layouts
    rows = findings.trace.rows
    series = (
        rows.observations.get(Series(*season.key[:3]), ()) if rows and options.absent_reach else ()
    )
    is_whole = table.columns.position("redd_reach") is None
    reaches = {one.reach for one in counts} | {
        one.reach for one in series if is_whole and as_reaches(one.reach)
    }
    counts = with_empty_counts(counts, reaches, options)
    days: dict[tuple[date, str], list[ReachCount]] = defaultdict(list)
    for one in counts:
        days[one.date, one.reach].append(one)
    shared = [own for own in days.values() if len(own) > 1]
    is_clear = options.same_day or table.single_fish or "redds" in table.layouts
    if shared and not (is_clear or _are_different_places(shared, table, findings)):
        question = Question(
            f"these rows count {kind.label} in one reach on {shared[0][0].date}. They are added "
            "up, and so are others like them. If they are different reaches, give --column "
            f"reach=NAME. If they count the same {kind.label}, give --same-day repeats.",
            (
                answer(f"they are different {kind.label}", same_day="add"),
                answer("they are repeat counts", same_day="repeats"),
            ),
        )
        findings.trace.are_added = True
        findings.ask(question, [one.source_rows[0] for own in shared for one in own])
    joined = (_of_one_day(kind, own, options.same_day or "add") for _, own in sorted(days.items()))
    traced = (
        replace(one, source_rows=tuple(findings.places.of(row).row for row in one.source_rows))
        for one in joined
    )
    return without_running_totals(replace(season, reach_counts=tuple(traced)), options, findings)


def read_reach_counts(
    kind: Kind, table: Table, options: ReadOptions, findings: Findings
) -> list[Season]:
    """Return the seasons of a kind that needs nothing but its declared columns."""
    rows = read_observations(table, options, findings)
    counts = counts_by_row(kind, rows, table.columns, findings)
    return [
        by_day(kind, season, own, table, options, findings)
        for season, own in seasons_of_counts(counts, rows, table, findings)
    ]
