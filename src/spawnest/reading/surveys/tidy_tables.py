"""Write seasons as tables with one row for each survey."""

from collections.abc import Iterable, Iterator

from spawnest.data.season import CARCASS_COUNTS, SEASON_EVIDENCE, Season, Survey
from spawnest.reading.cells.numbers import unclear_mark
from spawnest.reading.options import EVIDENCE_ROLES
from spawnest.tables import Cell

SURVEY_COLUMNS = (
    *("stream", "species", "survey_type", "season"),
    *("date", "count", "detection", "coverage", "source_row"),
    *EVIDENCE_ROLES,
)
TIDY_COLUMNS = (
    *("stream", "species", "survey_type", "date", "count", "detection", "detection_sd"),
    *("coverage", "survey_life", "survey_life_sd"),
    *EVIDENCE_ROLES,
)


def _evidence(season: Season, survey: Survey) -> list[float | str | None]:
    """Return the values of a survey under `EVIDENCE_ROLES`."""
    return [
        *(_whole(getattr(survey, role)) for role in CARCASS_COUNTS),
        *(getattr(season, role) for role in SEASON_EVIDENCE),
    ]


def _whole(count: float | None) -> float | None:
    return int(count) if count is not None and count == int(count) else count


def tidy_rows(seasons: Iterable[Season]) -> Iterator[list[Cell]]:
    """Yield rows under `TIDY_COLUMNS`, for a survey file that reads back as the same seasons.

    A number such as 1.234 is written as 1.2340, so that its point is not read as a thousands
    separator.
    """
    for season in seasons:
        for one in season.surveys:
            numbers = (one.count, one.detection, one.detection_sd, one.coverage)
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

    If a count is the sum of several reaches, `source_row` is the first of their rows.
    """
    for season in seasons:
        for survey in season.surveys:
            numbers = (_whole(survey.count), survey.detection, survey.coverage)
            row = min(survey.source_rows)
            yield [*season.key, str(survey.date), *numbers, row, *_evidence(season, survey)]
