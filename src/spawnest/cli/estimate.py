"""`spawnest estimate`: print the escapement of every season in a file."""

import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from spawnest.cli import groups
from spawnest.cli import options as shared
from spawnest.cli.questions import announce, answered
from spawnest.cli.terminal import explain_flags, print_table, progress
from spawnest.data.choices import Arrivals, CountErrors, Likelihood
from spawnest.evidence.catalogue import DEFAULT_METHODS, METHODS, RECOMMENDED
from spawnest.tables import print_csv

if TYPE_CHECKING:
    from spawnest.data.estimate import Result

_REPORTS = {"summary": "a few pages to hand in", "full": "the work for each season too"}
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
    *,
    method: Methods = None,
    usual_method: Annotated[
        str, Option(metavar="NAME", help="The method to show beside the number to report.")
    ] = "trapezoid",
    output: shared.ReportFile = None,
    report: Annotated[
        str, shared.word(_REPORTS, "The length of a document or a page.")
    ] = "summary",
    template: shared.Template = None,
    figures: Annotated[
        Path | None, Option(metavar="DIR", help="Write the report's figures as PNG and SVG files.")
    ] = None,
    given: groups.Given,
    known: shared.Known = None,
    samples: shared.Samples = None,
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
    ask: shared.Ask = False,
    reading: groups.Reading,
) -> None:
    """Estimate the escapement of every season in a file."""
    from spawnest.api.estimating import run_estimate
    from spawnest.api.options import fit_options
    from spawnest.api.outputs import Outputs
    from spawnest.api.sources import Surveys, mapped
    from spawnest.cli.answers import print_answers, print_notes, print_split
    from spawnest.data.estimate import COLUMNS
    from spawnest.pipeline.store.results import as_json

    writes_table = output is not None and output.suffix.lower() in (".csv", ".json")
    for_people = form is shared.Format.table and not writes_table
    options = fit_options(
        level=level,
        seed=seed,
        effort=effort,
        cores=cores,
        expansion=expansion,
        hilborn_arrivals=hilborn_arrivals,
        hilborn_errors=hilborn_errors,
        szerlong_likelihood=szerlong_likelihood,
    )
    reading = answered(file, mapped(file, reading)) if ask else reading
    surveys = Surveys(file, reading, given, known, partial(announce, file), samples)
    files = Outputs.checked(surveys, output, figures, report, template)
    with progress("Estimating") as update:
        found = run_estimate(
            surveys, method or (), usual_method, options, files, update, for_people
        )

    if form is shared.Format.csv:
        print_csv(sys.stdout, COLUMNS, (result.row() for result in found.results))
    elif form is shared.Format.json:
        print(as_json(found.results))
    elif for_people:
        print_answers([entry.row for entry in found.record], with_work=not output)
        print_split(found.record)
        print_notes([entry.row for entry in found.record])
        if not output:
            fitted = [one for one in found.computed if one.method != RECOMMENDED]
            _print_every_method(found.results if method else fitted, level)
    for written in filter(None, (output, figures)):
        print(f"Wrote {written}", file=sys.stderr)


def _print_every_method(results: Sequence["Result"], level: float) -> None:
    from spawnest.data import formatting
    from spawnest.evidence.display import own_counts_in_words

    numeric = [
        "surveys",
        "estimate",
        f"{level * 100:g}% interval",
        "MC error",
        "fitted life",
        "counted",
    ]
    rows = [
        [
            *map(str, (*result.key, result.method, result.surveys)),
            formatting.fish(result.estimate) or "-",
            formatting.interval(result),
            formatting.mc_error(result),
            formatting.fitted_life(result),
            own_counts_in_words(result),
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
    explain_flags({flag for result in results for flag in result.flags})
