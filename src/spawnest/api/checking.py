"""`spawnest.check`: the surveys as they were read."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from spawnest.api.frames import data_frame, public
from spawnest.api.options import MappingPath, Pairs, read_options, taken_choices
from spawnest.api.sources import Source, read
from spawnest.data.season import Season
from spawnest.data.stated import Assumptions
from spawnest.evidence.filling import fill_blanks
from spawnest.evidence.rules import quality_flags
from spawnest.messages import runs_of
from spawnest.reading.surveys.reader import Reading
from spawnest.reading.surveys.tidy_tables import SURVEY_COLUMNS, survey_rows

if TYPE_CHECKING:
    import pandas as pd


@public
def check(
    source: Source,
    *,
    column: Pairs = None,
    where: Pairs = None,
    sheet: str | Sequence[str] | None = None,
    layout: str | None = None,
    same_day: str | None = None,
    mapping: MappingPath = None,
    rename: Pairs = None,
    season: int | None = None,
    day_first: bool | None = None,
    stream: str = "",
    species: str = "",
    survey_type: str = "",
    carcasses: bool = True,
    **choices: object,
) -> "pd.DataFrame":
    """Read a table of surveys, and return the surveys that an estimate would use.

    Args:
        source: The path of a survey file, or a pandas data frame with the same columns.
        column: Which column has which role, such as `{"count": "Live adults"}`.
        where: Conditions that rows must meet, such as `"species=coho"`.
        sheet: The sheet to read in a workbook, or a list of sheets.
        layout: How the table holds its counts, such as `"dates"` for a column for each date.
        same_day: What rows with the same date are: `"repeats"`, `"add"` or `"once"`.
        mapping: The path of a mapping file. The default is `counts.mapping.yaml` beside
            `counts.xlsx`, if there is one. The other keywords override it.
        rename: New names of streams, species or reaches, such as `{"Uper": "Upper"}`.
        season: The year of a table whose dates have none.
        day_first: `True` if 03/10/2021 is 3 October, and `False` if it is 10 March.
        stream: The name of the stream, for rows that give none.
        species: The species, for rows that give none.
        survey_type: The kind of survey, such as `"aerial"`, for rows that give none.
        carcasses: `False` ignores the table's counts of dead fish.
        **choices: Any other reading option, such as `absent_days`, `chops` or `intervals`.

    Returns:
        One row for each survey, with the columns of `spawnest check --format csv`. `count` is in
            fish. `source_row` counts the header as row 1, also for a data frame. The frame's
            `attrs["columns"]` gives the column that took each role, and `attrs["left_out"]` says
            which rows were not used and why. `attrs["notes"]` says how carcasses were read.
            `attrs["layout"]` describes the tables that were found, `attrs["reasons"]` says why
            each column has its role, and `attrs["same_day"]` how a day's rows were combined.
            `attrs["blank_seasons"]` names the seasons that are left out because of a bad row.
            `attrs["questions"]` has the open questions, and `attrs["cells"]` says what became
            of each column and row.

    Raises:
        InputError: The table cannot be read.

    Examples:
        >>> import pandas as pd
        >>> import spawnest
        >>> counts = pd.DataFrame({"Date": ["7 Oct 2021", "14 Oct 2021"], "Live": [12, None]})
        >>> surveys = spawnest.check(counts)
        >>> surveys[["date", "count"]]
                 date  count
        0  2021-10-07     12
        >>> surveys.attrs["left_out"]
        ['no count, so no survey: row 3']
    """
    options = read_options(
        **taken_choices("check", choices),
        column=column,
        where=where,
        sheet=sheet,
        layout=layout,
        same_day=same_day,
        mapping=mapping,
        rename=rename,
        season=season,
        day_first=day_first,
        stream=stream,
        species=species,
        survey_type=survey_type,
        carcasses=carcasses,
    )
    reading = read(source, options)
    frame = data_frame(SURVEY_COLUMNS, survey_rows(reading.seasons))
    frame.attrs = {
        "columns": reading.columns,
        "blank_seasons": [season.key._asdict() for season in reading.blank],
        "left_out": rows_left_out(reading),
        "notes": list(reading.notes),
        "layout": list(reading.layout),
        "reasons": reading.reasons,
        "same_day": list(reading.same_day),
    }
    frame.attrs.update(account_of(reading).items())
    return frame


def account_of(reading: Reading) -> dict[str, Any]:
    """Return the open questions and the account of the cells, as plain values."""
    assert reading.account
    cells = reading.account.cells
    return {
        "questions": [
            {
                "place": one.place,
                "question": one.text,
                "answers": [x._asdict() for x in one.answers],
            }
            for one in reading.questions
        ],
        "cells": {
            **asdict(cells),
            "unused": cells.unused,
            "rows": [one._asdict() for one in cells.rows],
        },
    }


def ranges(rows: Sequence[int]) -> str:
    """Return row numbers as text, such as "row 3, rows 7-9"."""
    return ", ".join(f"row {a}" if a == b else f"rows {a}-{b}" for a, b in runs_of(rows))


def rows_left_out(reading: Reading) -> list[str]:
    """Return one line for each reason why rows were left out, with the rows of each table."""
    by_reason = defaultdict[str, dict[str, list[int]]](dict)
    for row, reason, table in reading.left_out:
        by_reason[reason].setdefault(table, []).append(row)
    return [
        f"{reason}: "
        + "; ".join(ranges(rows) + (f" ({name})" if name else "") for name, rows in tables.items())
        for reason, tables in by_reason.items()
    ]


def flags_of_surveys(season: Season) -> tuple[str, ...]:
    """Return the flags that come from the dates and counts, without fitting a model."""
    filled = fill_blanks(season, Assumptions())
    return filled.flags if filled.is_blank else (*quality_flags(filled), *season.flags)
