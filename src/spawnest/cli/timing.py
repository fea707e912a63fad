"""`spawnest timing`: Holt's run-timing models, ranked for each season."""

import json
import sys
from collections.abc import Sequence
from typing import Annotated, Any

from typer import Option

from spawnest.cli import groups
from spawnest.cli import options as shared
from spawnest.cli.terminal import print_table, progress
from spawnest.data.stated import Assumptions
from spawnest.tables import print_csv


def timing(
    file: shared.File,
    *,
    survey_life: shared.SurveyLife = None,
    as_published: Annotated[
        bool, Option("--as-published", help="Scale each curve by the sum of the counts.")
    ] = False,
    output: shared.OutputFormat = shared.Format.table,
    reading: groups.PlainReading,
) -> None:
    """Rank five run-timing curves for each season, and show how they vary between years."""
    from spawnest.api.run_timing import BETWEEN_COLUMNS, FIT_COLUMNS, timing_records
    from spawnest.api.sources import Surveys

    surveys = Surveys(file, reading, Assumptions.of(survey_life=survey_life))
    with progress("Fitting the curves"):
        fits, between = timing_records(surveys, as_published)
    if output is shared.Format.csv:
        print_csv(sys.stdout, FIT_COLUMNS, ([fit.get(c) for c in FIT_COLUMNS] for fit in fits))
    elif output is shared.Format.json:
        print(json.dumps({"fits": fits, "between_years": between}, indent=2))
    else:
        _print(FIT_COLUMNS, fits)
        print("\nAICc needs five surveys, or seven for a mixture (six as published).\n")
        _print(BETWEEN_COLUMNS, between)
        print("\ntau is the standard deviation between years, and includes the error of the fits.")


def _print(columns: Sequence[str], records: Sequence[dict[str, Any]]) -> None:
    def cell(value: object) -> str:
        if isinstance(value, bool):
            return "" if value else "no"
        return f"{value:.1f}" if isinstance(value, float) else "" if value is None else str(value)

    rows = [[cell(record.get(column)) for column in columns] for record in records]
    print_table(
        columns, rows, set(columns) - {"stream", "species", "survey_type", "model", "parameter"}
    )
