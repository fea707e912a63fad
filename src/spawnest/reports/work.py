"""Show the work behind a season's number: its counts, its fish-days and what was assumed."""

from collections.abc import Iterator

import numpy as np

from spawnest.data.formatting import fish
from spawnest.data.record import Entry
from spawnest.data.season import date_of
from spawnest.data.season_data import SeasonData
from spawnest.models.default.doubtful_counts import doubtful_survey
from spawnest.reports.answers import assumed_values, counted_and_error
from spawnest.reports.blocks import Table
from spawnest.reports.redds import redds_in_words

COUNT_HEADERS = (
    *("Date", "Live fish counted", "Detection", "Coverage", "Expanded count"),
    *("New carcasses", "All carcasses", "Note"),
)


def count_rows(entry: Entry) -> Iterator[tuple[str, list[float | None], str]]:
    """Yield the date, the numbers and the note of each survey, in the order of `COUNT_HEADERS`."""
    season = entry.season
    if season.is_blank:
        return
    doubted = doubtful_survey(season) if "odd_count" in entry.row.flags else None
    columns = (season.counts, season.detection, season.coverage, season.expanded)
    for at, day in enumerate(season.days):
        numbers = [
            None if column is None or np.isnan(column[at]) else float(column[at])
            for column in (*columns, season.new_dead, season.dead)
        ]
        note = "No survey: stated to be empty" if day in entry.empty_days else ""
        yield str(date_of(day, season.key.season)), numbers, "Doubtful" if at == doubted else note


def counts_table(entry: Entry) -> Table | None:
    """Return the table of a season's counts, as they were made and as they were expanded."""
    if entry.season.is_blank or not entry.season.has_live:
        return None
    rows = [
        [day, fish(live), f"{detection:.2f}", f"{coverage:.2f}", *map(fish, others), note]
        for day, (live, detection, coverage, *others), note in count_rows(entry)
    ]
    used = [at for at in range(len(COUNT_HEADERS)) if any(row[at] for row in rows)]
    numeric = range(sum(at < len(COUNT_HEADERS) - 1 for at in used))
    return Table(
        [COUNT_HEADERS[at] for at in used], [[r[at] for at in used] for r in rows], numeric
    )


def _other_evidence(season: SeasonData) -> Iterator[str]:
    """Yield a sentence for each optional input that the season has."""
    if season.carcasses is not None:
        kind = "new carcasses" if season.carcasses_are_new else "sightings of carcasses"
        yield f"The surveys recorded {fish(np.nansum(season.carcasses))} {kind}."
        if season.carcass_recovery is not None:
            yield f"Carcass recovery is {season.carcass_recovery:.0%}."
    if season.usual_peak is not None:
        day = date_of(season.usual_peak, season.key.season)
        yield f"The usual peak is {day.day} {day:%B} ± {season.usual_peak_sd:g} days."
    if season.residents:
        yield f"There are {fish(season.residents)} resident fish."
    if season.leave_alive:
        yield f"Of the run, {season.leave_alive:.0%} leaves alive."
    if season.known:
        source = f" ({season.known.source})" if season.known.source else ""
        yield f"The known escapement is {fish(season.known.escapement)}{source}."


def _longest_gap(season: SeasonData) -> str:
    days, present = season.daily()
    at = int((np.diff(days) * (present[:-1] + present[1:] > 0)).argmax())
    first, last = (date_of(day, season.key.season) for day in days[at : at + 2])
    return f"There was no count between {first} and {last}."


def work_in_words(entry: Entry) -> str:
    """Return a paragraph with all that a season's number rests on, apart from the single counts."""
    row = entry.row
    parts = [counted_and_error(row), assumed_values(row), *_other_evidence(entry.season)]
    if "long_gap" in row.flags and not entry.season.is_blank:
        parts.append(_longest_gap(entry.season))
    if row.total_return != row.estimate and row.total_return is not None:
        parts.append(f"With jacks and removals, {fish(row.total_return)} fish returned.")
    parts.append(redds_in_words(row))
    return " ".join(filter(None, parts))
