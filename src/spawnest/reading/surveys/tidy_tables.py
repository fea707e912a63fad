"""Write seasons as tables with one row for each survey."""

from collections.abc import Iterable, Iterator

from spawnest.data.season import Season
from spawnest.reading.cells.numbers import unclear_mark
from spawnest.tables import Cell

SURVEY_COLUMNS = (
    *("stream", "species", "survey_type", "season"),
    *("date", "count", "detection", "coverage", "source_row"),
)
TIDY_COLUMNS = (
    *("stream", "species", "survey_type", "date", "count", "detection", "detection_sd"),
    *("coverage", "survey_life", "survey_life_sd"),
)


def tidy_rows(seasons: Iterable[Season]) -> Iterator[list[Cell]]:
    """Yield rows under `TIDY_COLUMNS`, for a survey file that reads back as the same seasons.

    A number such as 1.234 is written as 1.2340, so that its point is not read as a thousands
    separator.
    """
    for season in seasons:
        for one in season.surveys:
            numbers = (one.count, one.detection, one.detection_sd, one.coverage)
            lives = (season.survey_life, season.survey_life_sd)
            texts = ("" if x is None else repr(x).removesuffix(".0") for x in (*numbers, *lives))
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
            count = int(survey.count) if survey.count == int(survey.count) else survey.count
            row = min(survey.source_rows)
            yield [*season.key, str(survey.date), count, survey.detection, survey.coverage, row]
