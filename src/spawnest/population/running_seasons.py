"""Find the seasons that are still running, whose estimates are only forecasts.

This depends on the surveys and on the setting `as_of`, and never on today's date. So the same data
always give the same status.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from statistics import median

from spawnest.data.record import Entry
from spawnest.data.season import SeasonKey, day_number
from spawnest.evidence.known import KNOWN
from spawnest.evidence.rules import survey_days

STILL_RUNNING = "still_running"
_LEEWAY = 14
"""Surveys that end fewer days than this before their usual end are taken to be over."""


def _last_day(entry: Entry) -> float:
    return float(survey_days(entry.season)[-1])


def _is_running(latest: Entry, earlier: Sequence[Entry], as_of: date | None) -> bool:
    row, last = latest.row, _last_day(latest)
    saw_tail = row.estimate and {"no_tail", "single_survey"}.isdisjoint(row.flags)
    if row.basis == KNOWN or row.status == "final":
        return False
    if not earlier:
        is_recent = as_of is None or day_number(as_of, row.season) < last + _LEEWAY
        return is_recent and not {"peak_last", "early_in_run"}.isdisjoint(row.flags)
    usual_end = median(map(_last_day, earlier))
    if as_of and day_number(as_of, row.season) >= usual_end:
        return False
    # A few early fish can rise and fall by chance, so a tail counts only after the usual middle.
    usual_start = median(float(survey_days(one.season)[0]) for one in earlier)
    return last < usual_end - _LEEWAY and not (saw_tail and last > (usual_start + usual_end) / 2)


def running_seasons(entries: Iterable[Entry], as_of: date | None) -> set[SeasonKey]:
    """Return those of one species' seasons that are still running. Only its latest year can be."""
    series = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: entry.row.key):
        if not entry.season.is_blank and survey_days(entry.season).size:
            series[entry.row.key[:3]].append(entry)
    year = max((own[-1].row.season for own in series.values()), default=None)
    return {
        latest.row.key
        for *earlier, latest in series.values()
        if latest.row.season == year and _is_running(latest, earlier, as_of)
    }
