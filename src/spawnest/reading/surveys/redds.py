"""Read the redd surveys of a table whose count is of redds, and group them into seasons."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from statistics import fmean

from spawnest.data.season import SEASON_EVIDENCE, ReddCount, Season, SeasonKey, Survey
from spawnest.messages import quoted
from spawnest.reading.cells.numbers import is_blank
from spawnest.reading.cells.text import compact, identity
from spawnest.reading.findings import Findings
from spawnest.reading.layouts.redd_columns import REDD_KIND
from spawnest.reading.options import ReadOptions
from spawnest.reading.surveys.bad_rows import with_blank_seasons
from spawnest.reading.surveys.factors import read_factor
from spawnest.reading.surveys.marks import with_hatchery_shares
from spawnest.reading.surveys.mistyped_dates import find_mistyped_dates
from spawnest.reading.surveys.observations import Observation, Rows, read_observations
from spawnest.reading.surveys.season_boundaries import split_into_seasons
from spawnest.reading.surveys.seasons import MISTYPED_DATE, one_value
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.contents import cells_by_column
from spawnest.reading.tables.headers import describes_fish
from spawnest.reading.tables.table import Table

_SCHEDULE = re.compile(
    "(?:(?:bi)?weekly|peak|(?:non|not)?index|supp(?:lemental|lementary)?|spot(?:check)?|census|once"
    "|single(?:pass)?|tributary)(?:survey|count|reach)?"
)
_INDEX = re.compile("(?:is)?index(?:yn|area)?|reachtype")
_PARTS = dict.fromkeys(("y", "yes", "true"), "index") | dict.fromkeys(
    ("n", "no", "false"), "non-index"
)
_FACTORS = ("visible_redds", "redd_detection", "redd_detection_sd")


def _with_parts(table: Table) -> Table:
    """Return the table with the role `redd_reach` for a column that divides each reach.

    A survey type such as Weekly or Peak is no series of its own: an index part and a part that was
    walked once add up. A survey type that only says what was counted is dropped.
    """
    columns = table.columns
    positions, unasked, reasons = {**columns.positions}, {**columns.unasked}, {**columns.reasons}
    cells = cells_by_column(columns, [table.cells(row) for row in table.body()])
    words = [{*map(compact, own)} for own in cells]
    parts = [
        at
        for at, header in enumerate(columns.headers)
        if _INDEX.fullmatch(compact(header)) and words[at] and not any(map(str.isdigit, words[at]))
    ]
    if (at := positions.get("survey_type")) is not None:
        if all(map(_SCHEDULE.fullmatch, words[at])):
            parts.append(positions.pop("survey_type"))
        elif any(map(REDD_KIND.fullmatch, words[at])) and (
            describes_fish(columns.headers[at]) or all(map(REDD_KIND.fullmatch, words[at]))
        ):
            del positions["survey_type"]
    if parts and columns.position("redd_reach") is None:
        unasked["redd_reach"] = parts[0]
        reasons["redd_reach"] = "it divides each reach into parts, which add up"
    changed = replace(columns, positions=positions, unasked=unasked, reasons=reasons)
    return table._replace(columns=changed)


def _counts_by_row(rows: Rows, columns: Columns, findings: Findings) -> dict[int, ReddCount]:
    """Return the redds on each row that has no error."""
    factors = {role: read_factor(role, rows.counted, columns, findings) for role in _FACTORS}
    observed = {one.row: one for own in rows.observations.values() for one in own}
    new_at, part_at = (columns.position(role) for role in ("new_redds", "redd_reach"))
    found = {}
    for place, entry in enumerate(rows.counted):
        if (one := observed.get(entry.row)) is None:
            continue
        part = "" if part_at is None else entry.cells[part_at]
        part = _PARTS.get(compact(part), part)
        reach = f"{one.reach} ({part.lower()})" if one.reach and part else one.reach or part
        is_new = new_at is not None and not is_blank(entry.cells[new_at])
        visible, error, sd = (factors[role][place] for role in _FACTORS)
        new, visible = (one.count, visible) if is_new else (None, one.count)
        found[entry.row] = ReddCount(
            one.date, reach, new, visible, error, sd, one.coverage, (entry.row,)
        )
    return found


def _each_redd_once(counts: Sequence[ReddCount], names: dict[int, str]) -> list[ReddCount]:
    """Return rows of single redds, in order of date, in which a redd is new only the first time."""
    seen, found = set[tuple[str, str]](), []
    for one in counts:
        name = one.reach, identity(names.get(one.source_rows[0], ""))
        is_old = bool(name[1]) and name in seen
        found.append(replace(one, new_redds=0.0) if is_old else one)
        seen.add(name)
    return found


def _of_one_day(own: Sequence[ReddCount], same_day: str) -> ReddCount:
    """Return one count for the rows of one reach and day. `same_day` is a key of `SAME_DAY`."""
    rule = {"add": sum, "repeats": fmean, "once": max}[same_day]

    def together(name: str) -> float | None:
        values = [x for one in own if (x := getattr(one, name)) is not None]
        return float(rule(values)) if values else None  # type: ignore[operator]

    rows = tuple(row for one in own for row in one.source_rows)
    new, visible = together("new_redds"), together("visible_redds")
    return replace(own[0], new_redds=new, visible_redds=visible, source_rows=rows)


def _by_day(
    counts: Sequence[ReddCount], is_single: bool, options: ReadOptions, findings: Findings
) -> list[ReddCount]:
    days: dict[tuple[date, str], list[ReddCount]] = defaultdict(list)
    for one in counts:
        days[one.date, one.reach].append(one)
    shared = [own for own in days.values() if len(own) > 1]
    if shared and not is_single and not options.same_day:
        findings.warn(
            "redd counts that share a day",
            [one.source_rows[0] for one in shared[0]],
            f"these rows count redds in one reach on {shared[0][0].date}. They are added up, and "
            "so are others like them. If they are different reaches, give --column reach=NAME. If "
            "they count the same redds, give --same-day repeats.",
        )
    return [_of_one_day(own, options.same_day or "add") for _, own in sorted(days.items())]


def _season(
    key: SeasonKey, members: Sequence[Observation], columns: Columns, findings: Findings
) -> Season:
    """Return a season with its values. Its surveys stand for the rows, to place any bad row."""
    values = {
        role: one_value(role, key, members, columns, findings)
        for role in SEASON_EVIDENCE
        if columns.position(role) is not None
    }
    surveys = tuple(Survey(one.date, one.count, source_rows=one.rows) for one in members)
    return Season(key, surveys, **values)


def read_redds(
    table: Table, options: ReadOptions, findings: Findings
) -> tuple[list[Season], Columns]:
    """Return the seasons of redds, which have no live surveys, and the columns that were used."""
    table = _with_parts(table)
    columns, rows = table.columns, read_observations(table, options, findings)
    counts, seasons = _counts_by_row(rows, columns, findings), []
    for series, observations in rows.observations.items():
        by_year = split_into_seasons(observations)
        doubtful = find_mistyped_dates(observations, by_year, findings)
        for year, members in by_year.items():
            flags = (MISTYPED_DATE,) * any(one.row in doubtful for one in members)
            key = SeasonKey(*series, year)
            seasons.append(replace(_season(key, members, columns, findings), flags=flags))
    seasons = with_hatchery_shares(seasons, rows.selected, columns, findings)
    is_single, id_at = "redds" in table.layouts, columns.position("redd_id")
    names = {e.row: e.cells[id_at] for e in rows.counted} if is_single and id_at is not None else {}
    found = []
    for season in with_blank_seasons(seasons, rows, table, findings):
        own = [] if season.bad_days else [counts[one.source_rows[0]] for one in season.surveys]
        own = _by_day(
            _each_redd_once(own, names), is_single or table.single_fish, options, findings
        )
        traced = (
            replace(one, source_rows=tuple(findings.places.of(row).row for row in one.source_rows))
            for one in own
        )
        found.append(replace(season, surveys=(), redds=tuple(traced)))
    return found, columns


def notes_on_redds(seasons: Sequence[Season], columns: Columns, is_single: bool) -> list[str]:
    """Return sentences that say how the redds were understood."""
    counts = [one for season in seasons for one in season.redds]
    if is_single:
        return [
            "Each row is one redd, which is new on the first day that its name appears. A survey "
            "that found none needs a row with a blank name. Otherwise it is not known."
        ]
    if any(one.new_redds is not None for one in counts):
        return [f"The column {quoted(columns.header('new_redds'))} is read as new redds."]
    return [
        f"The column {quoted(columns.header('visible_redds'))} is read as all the redds that were "
        "visible, which needs --redd-life. If they are new redds, give --column new_redds=NAME."
    ] * bool(counts)
