"""Write seasons as tables with one row for each survey."""

from collections.abc import Iterable, Iterator
from typing import Any

from spawnest.data.season import CARCASS_COUNTS, ReachCount, Season, Survey
from spawnest.evidence.catalogue import kind_named
from spawnest.evidence.rules import rules_of
from spawnest.reading.cells.numbers import unclear_mark
from spawnest.reading.options import COUNT_ROLES, EVIDENCE_ROLES, MARKS
from spawnest.tables import Cell

_RELEASED = (
    *("new_dead", "dead", "carcass_recovery", "carcass_recovery_sd", "usual_peak", "usual_peak_sd"),
    *("residents", "leave_alive", "redd_life", "redd_life_sd", "fish_per_redd", "fish_per_redd_sd"),
    *("hatchery_share", "hatchery_share_sd", "redd_reach", "new_redds", "visible_redds"),
    *("redd_detection", "redd_detection_sd"),
)
"""These columns are exported in this order. Those of later kinds follow them."""
_LATER = [role for role in EVIDENCE_ROLES if role not in (*_RELEASED, *MARKS, "redd_id")]
_EVIDENCE = (*_RELEASED, *_LATER)
SURVEY_COLUMNS = (
    *("stream", "species", "survey_type", "season"),
    *("date", "count", "detection", "coverage", "source_row"),
    *_EVIDENCE,
)
TIDY_COLUMNS = (
    *("stream", "species", "survey_type", "date", "count", "detection", "detection_sd"),
    *("coverage", "survey_life", "survey_life_sd"),
    *_EVIDENCE,
)


def _evidence(season: Season, one: Survey | ReachCount) -> dict[str, Any]:
    """Return the values of a survey of any kind under `_EVIDENCE`."""
    if isinstance(one, Survey):
        own: dict[str, Any] = {role: _whole(getattr(one, role)) for role in CARCASS_COUNTS}
    else:
        cells = rules_of(kind_named(one.kind)).as_cells(one)
        own = {role: x if isinstance(x, str) else _whole(x) for role, x in cells.items()}
    found = {**season.values, **own}
    return {role: found.get(role) for role in _EVIDENCE}


def _live(one: Survey | ReachCount) -> tuple[float | None, ...]:
    """Return the count, the detection and its sd, which are blank for another kind of count."""
    return (one.count, one.detection, one.detection_sd) if isinstance(one, Survey) else (None,) * 3


def _whole(count: float | None) -> float | None:
    return int(count) if count is not None and count == int(count) else count


def tidy_rows(seasons: Iterable[Season]) -> Iterator[list[Cell]]:
    """Yield rows under `TIDY_COLUMNS`, for a survey file that reads back as the same seasons.

    A number such as 1.234 is written as 1.2340, so that its point is not read as a thousands
    separator.
    """
    for season in seasons:
        for one in season.visits:
            numbers = (*_live(one), one.coverage)
            lives = map(season.values.get, ("survey_life", "survey_life_sd"))
            values = (*numbers, *lives, *_evidence(season, one).values())
            texts = ("" if x is None else str(x).removesuffix(".0") for x in values)
            yield [
                *season.key[:3],
                str(one.date),
                *(t + "0" * bool(unclear_mark(t)) for t in texts),
            ]


def survey_rows(seasons: Iterable[Season]) -> Iterator[list[Cell]]:
    """Yield a row under `SURVEY_COLUMNS` for each survey. Blank values stay blank.

    If a count is the sum of several reaches, `source_row` is the first of their rows. A season
    without live fish has a row for each reach's other counts, with a blank count. In other
    seasons, a survey has the sum of that day's other counts.
    """
    for season in seasons:
        for one in season.surveys or season.reach_counts:
            count, detection, _ = _live(one)
            numbers = (_whole(count), detection, one.coverage, min(one.source_rows))
            evidence = _evidence(season, one)
            for other in season.reach_counts if season.surveys else ():
                for role, number in other.counts.items() if other.date == one.date else ():
                    if role in COUNT_ROLES:
                        evidence[role] = _whole((evidence[role] or 0) + number)
            yield [*season.key, str(one.date), *numbers, *evidence.values()]
