"""`spawnest index`: print a table of streams by years, with its gaps filled and its total."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from spawnest.cli import groups
from spawnest.cli import options as shared
from spawnest.cli.terminal import print_records, print_table, print_wrapped, progress
from spawnest.data.limits import GOAL, GOAL_UPPER

if TYPE_CHECKING:
    from spawnest.pipeline.index_settings import Index

_FILLS = {
    "model": "a model of streams and years, with intervals",
    "multiplicative": "the agencies' rule",
    "multiplicative-frozen": "the same, but a filled number never changes",
    "none": "leave the gaps",
}
_ABOUT_FILE = (
    "Surveys, a record.csv, or a table with a row for each year and a column for each stream."
)


def index(
    file: Annotated[Path, Argument(help=_ABOUT_FILE, metavar="FILE")],
    *,
    method: Annotated[
        str | None,
        Option(metavar="NAME", help="What gives each number. [default: the highest count]"),
    ] = None,
    fill: Annotated[str, shared.word(_FILLS, "How to fill the gaps.")] = "model",
    base_years: Annotated[
        str | None,
        Option(metavar="FIRST-LAST", help="The years that the frozen rule fills together."),
    ] = None,
    zero_is_missing: Annotated[bool, Option("--zero-is-missing", help="Fill zeros too.")] = False,
    leave_out: Annotated[
        list[str] | None, Option(metavar="STREAM:YEAR", help="Fill a counted cell. Repeatable.")
    ] = None,
    goal: Annotated[float | None, shared.number(GOAL)] = None,
    goal_upper: Annotated[float | None, shared.number(GOAL_UPPER)] = None,
    output: shared.ReportFile = None,
    template: shared.Template = None,
    expansion: shared.Expansion = None,
    given: groups.Given,
    known: shared.Known = None,
    level: shared.Level = 0.9,
    seed: shared.Seed = 1,
    effort: shared.Effort = shared.EffortName.standard,
    cores: shared.Cores = None,
    form: shared.OutputFormat = shared.Format.table,
    reading: groups.Reading,
) -> None:
    """Make a table of streams by years, fill its gaps, and add it up."""
    from spawnest.api.indexing import records_of, run_index
    from spawnest.api.options import fit_options
    from spawnest.api.sources import Surveys
    from spawnest.population.index_table import INDEX_COLUMNS

    with progress("Making the table"):
        indices = run_index(
            Surveys(file, reading, given, known),
            fit_options(level=level, seed=seed, effort=effort, cores=cores, expansion=expansion),
            method=method,
            fill=fill,
            base_years=base_years,
            zero_is_missing=zero_is_missing,
            leave_out=leave_out,
            goal=goal,
            goal_upper=goal_upper,
            output=output,
            template=template,
        )
    if form is shared.Format.table:
        _print_for_people(indices)
    else:
        print_records(form, INDEX_COLUMNS, records_of(indices), print)
    if output:
        print(f"Wrote {output}", file=sys.stderr)


def _print_for_people(indices: Sequence["Index"]) -> None:
    from spawnest.population.index_table import TOTAL
    from spawnest.reports.summary.index import answer, shown
    from spawnest.reports.summary.words import trend_sentences

    for one in indices:
        streams, cells = (*one.table.streams, TOTAL), one.table.cells
        rows = [
            [str(year), *(shown(cells[name, year]) for name in streams), f"{share or 0:.0%}"]
            for year in one.table.years
            for share in [cells[TOTAL, year].filled]
        ]
        print_table(["year", *streams, "filled in"], rows, {*streams, "filled in"})
        print("* The number was filled in.\n")
        print_wrapped(" ".join([*answer(one), *trend_sentences(one.history)]))
