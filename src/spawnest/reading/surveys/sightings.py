"""Find the zeros in a file that has a row for each fish or group of fish that was seen."""

from bisect import bisect_left
from collections import defaultdict
from datetime import date, timedelta

from spawnest.reading.cells.text import identity
from spawnest.reading.options import ReadOptions
from spawnest.reading.surveys.observations import Observation, Rows, Series, dates_of, series_of_row
from spawnest.reading.tables.columns import Columns

_NEAR = timedelta(days=60)
"""A visit further than this from every live fish of a species is outside that species' season."""


def unwritten_zeros(
    rows: Rows, columns: Columns, options: ReadOptions
) -> dict[Series, list[Observation]]:
    """Return a zero for each visit that has rows, but no live fish of a species.

    Each zero borrows the number of a row of that visit.
    """
    species_at, reach_at = (columns.positions.get(role, -1) for role in ("species", "reach"))
    others = [
        entry
        for entry in rows.all
        if (failed := [rule for rule in rows.rules if rule.reason_for(entry.cells[rule.position])])
        and all(rule.tells_kind_of_fish or rule.position == species_at for rule in failed)
    ]
    live = [one for series in rows.observations.values() for one in series]
    spelling = {identity(one.reach): one.reach for one in live}
    dates = dates_of(others, rows, columns, options) | {one.row: one.date for one in live}
    visits: dict[tuple[str, ...], dict[tuple[date, str], int]] = defaultdict(dict)
    for entry in (*rows.counted, *others):
        reach = spelling.get(identity(entry.cells.get(reach_at, "")))
        if entry.row in dates and reach is not None:
            stream, _, survey_type = series_of_row(entry, columns, options)
            visits[stream, survey_type].setdefault((dates[entry.row], reach), entry.row)
    zeros = {}
    for series, seen in rows.observations.items():
        counted = {(one.date, one.reach) for one in seen}
        days = sorted({one.date for one in seen})
        own = visits[identity(series.stream), identity(series.survey_type)]
        zeros[series] = [
            Observation(row, day, 0.0, reach)
            for (day, reach), row in own.items()
            if (day, reach) not in counted
            and bisect_left(days, day - _NEAR) < bisect_left(days, day + _NEAR)
        ]
    return zeros
