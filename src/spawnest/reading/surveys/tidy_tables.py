"""Write seasons as tables with one row for each survey."""

from collections.abc import Iterable, Iterator

from spawnest.data.season import (
    CARCASS_COUNTS,
    REDD_VALUES,
    SEASON_EVIDENCE,
    ReddCount,
    Season,
    Survey,
)
from spawnest.reading.cells.numbers import unclear_mark
from spawnest.tables import Cell

_EVIDENCE = (*CARCASS_COUNTS, *SEASON_EVIDENCE, "redd_reach", *REDD_VALUES)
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


def _evidence(season: Season, one: Survey | ReddCount) -> list[float | str | None]:
    """Return the values of a survey of fish or of redds under `_EVIDENCE`."""
    return [
        *(_whole(getattr(one, role, None)) for role in CARCASS_COUNTS),
        *(getattr(season, role) for role in SEASON_EVIDENCE),
        getattr(one, "reach", None),
        *(_whole(getattr(one, role, None)) for role in REDD_VALUES),
    ]


def _live(one: Survey | ReddCount) -> tuple[float | None, ...]:
    """Return the count, the detection and its sd, which are blank for a survey of redds."""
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
            lives = (season.survey_life, season.survey_life_sd)
            values = (*numbers, *lives, *_evidence(season, one))
            texts = ("" if x is None else str(x).removesuffix(".0") for x in values)
            yield [
                *season.key[:3],
                str(one.date),
                *(t + "0" * bool(unclear_mark(t)) for t in texts),
            ]


def survey_rows(seasons: Iterable[Season]) -> Iterator[list[Cell]]:
    """Yield a row under `SURVEY_COLUMNS` for each survey. Blank values stay blank.

    If a count is the sum of several reaches, `source_row` is the first of their rows. A season
    without live fish has a row for each reach's survey of redds, with a blank count. In other
    seasons, a survey has the sum of that day's redds.
    """
    for season in seasons:
        for one in season.surveys or season.redds:
            count, detection, _ = _live(one)
            numbers = (_whole(count), detection, one.coverage, min(one.source_rows))
            evidence = _evidence(season, one)
            for role in REDD_VALUES[:2] if season.surveys else ():
                found = [getattr(redds, role) for redds in season.redds if redds.date == one.date]
                if given := [number for number in found if number is not None]:
                    evidence[_EVIDENCE.index(role)] = _whole(sum(given))
            yield [*season.key, str(one.date), *numbers, *evidence]
