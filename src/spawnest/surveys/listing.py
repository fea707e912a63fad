"""Seasons as one tidy table, a row for each survey."""

from collections.abc import Iterable, Iterator

from spawnest.surveys.season import Season
from spawnest.tables import Cell

SURVEY_COLUMNS = (
    *("stream", "species", "survey_type", "season"),
    *("date", "count", "detection", "coverage", "source_row"),
)


def survey_rows(seasons: Iterable[Season]) -> Iterator[list[Cell]]:
    """Blanks stay blank. A count added up from several reaches has the first of their rows."""
    for season in seasons:
        for survey in season.surveys:
            count = int(survey.count) if survey.count == int(survey.count) else survey.count
            row = min(survey.source_rows)
            yield [*season.key, str(survey.date), count, survey.detection, survey.coverage, row]
