"""`spawnest estimate`: print the escapement of every season in a file."""

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

from typer import Option

from spawnest.cli import options as shared
from spawnest.cli.terminal import explain_flags, print_table, progress
from spawnest.estimators.registry import (
    DEFAULT_METHODS,
    METHODS,
    Arrivals,
    CountErrors,
    Likelihood,
)
from spawnest.tables import print_csv

if TYPE_CHECKING:
    from spawnest.data.estimate import Result

Methods = Annotated[
    list[str] | None,
    Option(
        metavar="NAME",
        help=f"Repeatable: {', '.join(METHODS)}. [default: {' and '.join(DEFAULT_METHODS)}]",
    ),
]


def estimate(
    file: shared.File,
    method: Methods = None,
    survey_life: shared.SurveyLifeOrTypical = None,
    survey_life_sd: shared.SurveyLifeSd = None,
    detection: shared.DetectionOrTypical = None,
    detection_sd: shared.DetectionSd = None,
    carcass_recovery: shared.CarcassRecovery = None,
    carcass_recovery_sd: shared.CarcassRecoverySd = None,
    usual_peak: shared.UsualPeak = None,
    usual_peak_sd: shared.UsualPeakSd = None,
    residents: shared.Residents = None,
    leave_alive: shared.LeaveAlive = None,
    believe_counts: shared.BelieveCounts = False,
    known: shared.Known = None,
    assumed_survey_life_cv: shared.AssumedSurveyLifeCv = None,
    assumed_detection_cv: shared.AssumedDetectionCv = None,
    expansion: shared.Expansion = None,
    hilborn_arrivals: Annotated[Arrivals, Option(help="The arrival curve of hilborn.")] = "beta",
    hilborn_errors: Annotated[
        CountErrors, Option(help="The count errors of hilborn.")
    ] = "pseudo-poisson",
    szerlong_likelihood: Annotated[
        Likelihood, Option(help="The likelihood of szerlong.")
    ] = "poisson",
    level: shared.Level = 0.9,
    seed: shared.Seed = 1,
    effort: shared.Effort = shared.EffortName.standard,
    cores: shared.Cores = None,
    output: shared.OutputFormat = shared.Format.table,
    column: shared.Columns = None,
    where: shared.Where = None,
    sheet: shared.Sheets = None,
    layout: shared.Layout = None,
    same_day: shared.SameDay = None,
    day_first: shared.DayFirst = None,
    stream: shared.Name = "",
    species: shared.Name = "",
    survey_type: shared.Name = "",
    carcasses: shared.Carcasses = True,
) -> None:
    """Estimate the escapement of every season in a file."""
    keywords = dict(locals())
    from spawnest.api.estimating import estimate_results
    from spawnest.data.estimate import COLUMNS
    from spawnest.pipeline.store.results import as_json

    with progress("Estimating") as update:
        results = estimate_results(file, keywords, update)

    if output is shared.Format.csv:
        print_csv(sys.stdout, COLUMNS, (result.row() for result in results))
    elif output is shared.Format.json:
        print(as_json(results))
    else:
        _print_for_people(results, level)


def _print_for_people(results: Sequence["Result"], level: float) -> None:
    from spawnest.data import formatting

    numeric = ["surveys", "estimate", f"{level * 100:g}% interval", "MC error", "fitted life"]
    rows = [
        [
            *map(str, (*result.key, result.method, result.surveys)),
            formatting.fish(result.estimate) or "-",
            formatting.interval(result),
            formatting.mc_error(result),
            formatting.fitted_life(result),
            " ".join(result.flags),
            result.basis,
        ]
        for result in results
    ]
    headers = ["stream", "species", "survey type", "season", "method", *numeric, "flags", "basis"]
    print_table(headers, rows, set(numeric))
    explain_flags({flag for result in results for flag in result.flags})
