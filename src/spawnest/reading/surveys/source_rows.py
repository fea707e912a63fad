"""Trace the surveys back to the rows of the file, and check what only those rows can show."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from spawnest.data.season import Season, Survey
from spawnest.reading.findings import Findings
from spawnest.reading.places import TABLE_STRIDE
from spawnest.reading.questions.question import Question, answer


def with_file_rows(seasons: Sequence[Season], findings: Findings) -> list[Season]:
    """Return the seasons with the row numbers that the user sees in the file."""
    _warn_of_hidden_rows(seasons, findings)
    if findings.places.is_plain():
        return list(seasons)
    for season in seasons:
        _warn_of_overlap(season, findings)

    def traced(survey: Survey) -> Survey:
        rows = {findings.places.of(number).row for number in survey.source_rows}
        return replace(survey, source_rows=tuple(sorted(rows)))

    return [replace(season, surveys=tuple(map(traced, season.surveys))) for season in seasons]


def _warn_of_hidden_rows(seasons: Sequence[Season], findings: Findings) -> None:
    """Warn of the hidden rows that are used. A filter hides good rows, but people hide bad ones."""
    if not any(origin.hidden_rows for origin in findings.places.origins):
        return
    used = (row for season in seasons for survey in season.surveys for row in survey.source_rows)
    if hidden := [row for row in used if findings.places.is_hidden(row)]:
        findings.warn(
            "hidden rows",
            hidden,
            "hidden rows are read like all others. If they should not count, delete them or leave "
            "them out with --where.",
        )


def _warn_of_overlap(season: Season, findings: Findings) -> None:
    """Warn if two tables have surveys of one season and reach over the same period.

    They may be different streams or species that the file does not name.
    """
    by_table: dict[int, list[Survey]] = defaultdict(list)
    for survey in season.surveys:
        if len(survey.reaches) < 2:
            by_table[survey.source_rows[0] // TABLE_STRIDE].append(survey)
    for early, late in pairwise(by_table.values()):
        if late[0].date <= early[-1].date:
            question = Question(
                f"two tables have surveys of {season.key} over the same period, and they are read "
                "as one series. If they are different streams, species or reaches, give each table "
                "a column that names it. To read only one sheet, give --sheet NAME.",
                (
                    answer("they are one series", confirmed=["the tables are one series"]),
                    *(
                        answer(f"each sheet is one {x}", columns={x: "Sheet"})
                        for x in ("stream", "species", "reach")
                    ),
                ),
            )
            findings.ask(question, [early[0].source_rows[0], late[0].source_rows[0]])
            return
