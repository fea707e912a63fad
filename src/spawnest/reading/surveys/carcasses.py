"""Read the counts of carcasses, and give them to the surveys of seasons that are already built.

The live counts are read first and without them, so a carcass count cannot change a live count.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from statistics import fmean
from typing import NamedTuple

from spawnest.data.limits import MAX_COUNT
from spawnest.data.season import CARCASS_COUNTS, Season, Survey
from spawnest.messages import quoted
from spawnest.reading.cells.numbers import decimal_mark, is_blank, read_number, unclear_mark
from spawnest.reading.cells.text import identity
from spawnest.reading.findings import Findings
from spawnest.reading.options import ReadOptions
from spawnest.reading.surveys.counts import annotated_number
from spawnest.reading.surveys.observations import Rows, dates_of, series_of_row
from spawnest.reading.surveys.reaches import as_reaches
from spawnest.reading.surveys.spans import COUNTED_TWICE
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.rows import Entry

_LONGEST_CARRY = 60
"""New carcasses that were found more days than this outside a season are no part of it."""


class _Found(NamedTuple):
    """The carcasses of one kind on one row."""

    row: int
    date: date
    reach: frozenset[str]
    role: str
    carcasses: float


def with_carcasses(
    seasons: Sequence[Season],
    rows: Rows,
    columns: Columns,
    options: ReadOptions,
    findings: Findings,
) -> list[Season]:
    """Return the seasons with the file's carcasses added to their surveys."""
    counts = _read_counts(rows, columns, options, findings)
    if not counts:
        return list(seasons)
    owners = {
        row: (place, survey.date)
        for place, season in enumerate(seasons)
        for survey in season.surveys
        for row in survey.source_rows
        if row not in rows.lent
    }
    by_series: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for place, season in enumerate(seasons):
        by_series[tuple(map(identity, season.key[:3]))].append(place)
    dates = {r: o.date for series in rows.observations.values() for o in series for r in o.rows}
    dates = {entry.row: dates[entry.row] for entry in rows.counted if entry.row in dates}
    if undated := {entry.row: entry for entry, _, _ in counts if entry.row not in dates}:
        found_again = dates_of(list(undated.values()), rows, columns, options)
        # The further dates are used only if they were read in the same way as the live counts'.
        if dates.items() <= found_again.items():
            dates = found_again
    date_at = columns.positions[columns.date_role()]
    reach_at = columns.positions.get("reach", -1)
    subtotals = {one.row for one in findings.left_out if one.reason == COUNTED_TWICE}

    found: dict[int, dict[date, list[_Found]]] = defaultdict(lambda: defaultdict(list))
    parts = _single_carcasses(rows, counts) | rows.parts | _parts_of_totals(rows, counts)
    for entry, role, carcasses in counts:
        day, owner = dates.get(entry.row), owners.get(entry.row)
        if day and not owner:
            places = _seasons_of_series(series_of_row(entry, columns, options), by_series)
            owner = _survey_for(day, role, {place: seasons[place] for place in places})
        if day and owner:
            findings.trace.used.add(entry.row)
            reach = as_reaches(parts.get(entry.row) or entry.cells.get(reach_at, ""))
            reach = frozenset() if entry.row in subtotals else reach
            found[owner[0]][owner[1]].append(_Found(entry.row, day, reach, role, carcasses))
        elif role == "new_dead" and carcasses and entry.cells[date_at]:
            cause = "no live fish were counted in that season" if day else "the date is not clear"
            findings.warn(
                "carcasses that belong to no season",
                [entry.row],
                f"the {carcasses:.10g} new carcasses are not used, because {cause}. Check the "
                "date, and write a live count of 0 if no live fish were seen.",
            )
    return [_filled(season, found[place]) for place, season in enumerate(seasons)]


def _single_carcasses(rows: Rows, counts: Sequence[tuple[Entry, str, float]]) -> dict[int, str]:
    """Return a part of its own for each row of carcasses, if no such row has more than one.

    Those rows are single fish, and so add up. Other rows of one day and reach are repeat counts.
    """
    own = {entry.row for entries in rows.of_carcasses.values() for entry in entries}
    are_single = all(carcasses <= 1 for entry, _, carcasses in counts if entry.row in own)
    return {row: str(row) for row in own} if are_single else {}


def _parts_of_totals(rows: Rows, counts: Sequence[tuple[Entry, str, float]]) -> dict[int, str]:
    """Return the part of the stream for each row that repeats a total of live fish.

    If the carcasses are repeated too, a day's rows are one part. Otherwise they add up.
    """
    dead: dict[int, list[float]] = defaultdict(list)
    for entry, _, carcasses in counts if rows.totals else ():
        dead[entry.row].append(carcasses)
    repeated = all(len({tuple(dead[r]) for r in total if dead[r]}) < 2 for total in rows.totals)
    return {row: str(total[0] if repeated else row) for total in rows.totals for row in total}


def _read_counts(
    rows: Rows, columns: Columns, options: ReadOptions, findings: Findings
) -> list[tuple[Entry, str, float]]:
    """Return the row, the role and the number of every carcass count that can be read."""
    counts = []
    for role in CARCASS_COUNTS:
        if (at := columns.position(role)) is not None:
            entries = rows.selected
            if role == "new_dead":
                entries = [*entries, *_made_up_with_carcasses(rows, at, findings)]
        elif options.carcasses and role not in options.columns:
            at, entries = columns.positions["count"], rows.of_carcasses.get(role, [])
        else:
            continue
        cells = [(entry, entry.cells[at]) for entry in entries if not is_blank(entry.cells[at])]
        decimal = {decimal_mark(text) for _, text in cells} - {""}
        for entry, text in cells:
            number = read_number(text, "".join({".", ","} - decimal))
            number = annotated_number(text) if number is None else number
            # As for live fish, 1.234 is unclear unless the other cells or a semicolon explain it.
            is_unclear = unclear_mark(text) == "." and not decimal and rows.delimiter != ";"
            if number is not None and 0 <= number <= MAX_COUNT and not is_unclear:
                counts.append((entry, role, abs(number)))
                continue
            findings.fault(
                role in columns.positions,
                "unreadable counts of carcasses",
                [entry.row],
                f"{quoted(text)} under {quoted(columns.headers[at])} is not a clear number of "
                f"carcasses. Write one number from 0 to {MAX_COUNT:,}, or leave the cell blank.",
            )
    return counts


def _made_up_with_carcasses(rows: Rows, at: int, findings: Findings) -> list[Entry]:
    """Return the left-out rows that have a made-up live count and new carcasses, with a warning.

    An agency that fills in a missed day shares the next day's carcasses between the two days.
    """
    selected = {entry.row for entry in rows.selected}
    found = [e for e in rows.made_up if e.row not in selected and read_number(e.cells[at])]
    if found:
        findings.warn(
            "carcasses beside a made-up count",
            [entry.row for entry in found],
            "the live count is marked as made up, and the new carcasses are added to the next "
            "survey. If they were never found, leave these rows out with --where.",
        )
    return found


def _seasons_of_series(
    series: tuple[str, ...], by_series: dict[tuple[str, ...], list[int]]
) -> list[int]:
    """Return the places of the seasons that a row of this series can belong to.

    A survey type that has no live counts, such as "carcass", joins the stream's only other type.
    """
    if series in by_series:
        return by_series[series]
    others = [places for names, places in by_series.items() if names[:2] == series[:2]]
    return others[0] if len(others) == 1 else []


def _survey_for(day: date, role: str, seasons: dict[int, Season]) -> tuple[int, date] | None:
    """Return the season and the survey that take the carcasses of a row without a live count.

    New carcasses go to the next survey, or else to the last. A count of all those lying holds only
    for its own day.
    """
    gaps = {
        place: max((season.surveys[0].date - day).days, (day - season.surveys[-1].date).days)
        for place, season in seasons.items()
    }
    if not gaps or min(gaps.values()) > _LONGEST_CARRY:
        return None
    place = min(gaps, key=gaps.__getitem__)
    dates = [survey.date for survey in seasons[place].surveys]
    chosen = next((one for one in dates if one >= day), dates[-1])
    return (place, chosen) if role == "new_dead" or chosen == day else None


def _total(found: Iterable[_Found], of_repeats: Callable[[list[float]], float]) -> float | None:
    """Return the sum over days and reaches, or None if there is no count.

    A row for the whole stream is used only on a day when no reach has a count.
    """
    days: dict[date, dict[frozenset[str], list[float]]] = defaultdict(lambda: defaultdict(list))
    for one in found:
        days[one.date][one.reach].append(one.carcasses)
    parts = [
        of_repeats(repeats)
        for reaches in days.values()
        for reach, repeats in reaches.items()
        if reach or len(reaches) == 1
    ]
    return sum(parts) if parts else None


def _filled(season: Season, found: dict[date, list[_Found]]) -> Season:
    """Return the season with the carcasses that were found for each day of surveys.

    Repeat counts may have found the same new carcasses. So a day gets the highest of them, once.
    """
    surveys: list[Survey] = []
    surveys_a_day = Counter(survey.date for survey in season.surveys)
    rows = {row for survey in season.surveys for row in survey.source_rows}
    for survey in season.surveys:
        is_repeat = bool(surveys) and surveys[-1].date == survey.date
        day = found.get(survey.date, [])
        lying = [one for one in day if one.role == "dead"]
        if surveys_a_day[survey.date] > 1:
            lying = [
                one
                for one in lying
                if one.row in survey.source_rows or not (is_repeat or one.row in rows)
            ]
        new = None if is_repeat else _total((one for one in day if one.role == "new_dead"), max)
        surveys.append(replace(survey, new_dead=new, dead=_total(lying, fmean)))
    return replace(season, surveys=tuple(surveys))


def notes_on_carcasses(seasons: Sequence[Season], columns: Columns) -> tuple[str, ...]:
    """Return sentences that say how the carcass counts were understood."""
    notes = []
    for role, meaning in (
        ("new_dead", "carcasses that were found for the first time"),
        ("dead", "all the carcasses lying that day, which may have been counted before"),
    ):
        if all(getattr(one, role) is None for season in seasons for one in season.surveys):
            continue
        header = columns.header(role)
        source = f"The column {quoted(header)} is" if header else "The rows of dead fish are"
        notes.append(f"{source} read as {meaning}.")
        if role == "dead" and header and not columns.header("new_dead"):
            notes[-1] += f" If each was counted only once, give --column 'new_dead={header}'."
    if notes:
        notes.append("To estimate without the carcasses, give --no-carcasses.")
    return tuple(notes)
