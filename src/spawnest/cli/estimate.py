"""`spawnest estimate`: print the escapement of every season in a file."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from spawnest.cli import options as shared
from spawnest.cli.terminal import explain_flags, print_table, progress
from spawnest.data.choices import Arrivals, CountErrors, Likelihood
from spawnest.estimators.registry import DEFAULT_METHODS, METHODS
from spawnest.tables import print_csv

if TYPE_CHECKING:
    from spawnest.data.estimate import Result

Methods = Annotated[
    list[str] | None,
    Option(
        metavar="NAME",
        help=f"Repeatable: {', '.join(METHODS)}. "
        f"[default: recommended; in CSV and JSON, {' and '.join(DEFAULT_METHODS)}]",
    ),
]


def estimate(
    file: shared.File,
    method: Methods = None,
    usual_method: Annotated[
        str, Option(metavar="NAME", help="The method to show beside the number to report.")
    ] = "trapezoid",
    output: Annotated[
        Path | None,
        Option(
            metavar="FILE", help="Write a report (.docx, .xlsx, .html) or a table (.csv, .json)."
        ),
    ] = None,
    figures: Annotated[
        Path | None, Option(metavar="DIR", help="Write the report's figures as PNG and SVG files.")
    ] = None,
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
    redd_detection: shared.ReddDetection = None,
    redd_detection_sd: shared.ReddDetectionSd = None,
    redd_life: shared.ReddLife = None,
    redd_life_sd: shared.ReddLifeSd = None,
    fish_per_redd: shared.FishPerRedd = None,
    fish_per_redd_sd: shared.FishPerReddSd = None,
    hatchery_share: shared.HatcheryShare = None,
    hatchery_share_sd: shared.HatcheryShareSd = None,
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
    form: shared.OutputFormat = shared.Format.table,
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
    from spawnest.api.estimating import run_estimate
    from spawnest.cli.answers import print_answers
    from spawnest.data.estimate import COLUMNS
    from spawnest.pipeline.store.results import as_json

    writes_table = output is not None and output.suffix.lower() in (".csv", ".json")
    for_people = form is shared.Format.table and not writes_table
    with progress("Estimating") as update:
        found = run_estimate(file, keywords, update, for_people)

    if form is shared.Format.csv:
        print_csv(sys.stdout, COLUMNS, (result.row() for result in found.asked))
    elif form is shared.Format.json:
        print(as_json(found.asked))
    elif for_people:
        print_answers([entry.row for entry in found.record], with_work=not output)
        flags = {flag for entry in found.record for flag in entry.row.flags}
        explain_flags(flags)
        if not output:
            _print_every_method(found.asked, level, flags)
    for written in filter(None, (output, figures)):
        print(f"Wrote {written}", file=sys.stderr)


def _print_every_method(results: Sequence["Result"], level: float, explained: set[str]) -> None:
    from spawnest.data import formatting

    numeric = [
        "surveys",
        "estimate",
        f"{level * 100:g}% interval",
        "MC error",
        "fitted life",
        "redds",
    ]
    rows = [
        [
            *map(str, (*result.key, result.method, result.surveys)),
            formatting.fish(result.estimate) or "-",
            formatting.interval(result),
            formatting.mc_error(result),
            formatting.fitted_life(result),
            formatting.redds(result),
            " ".join(result.flags),
            result.basis,
        ]
        for result in results
    ]
    headers = ["stream", "species", "survey type", "season", "method", *numeric, "flags", "basis"]
    print("\nFor specialists, the estimate of each method:")
    print_table(headers, rows, set(numeric))
    if {"peak", "mean"} & {result.method for result in results}:
        print("The peak and the mean are of counts that were expanded for detection and coverage.")
    explain_flags({flag for result in results for flag in result.flags} - explained)
