"""`spawnest likelihood`: the log-likelihood of one season at given parameters."""

import json
import math
import sys
from datetime import datetime
from enum import StrEnum
from typing import Annotated

from typer import Option

from spawnest.cli import options as shared
from spawnest.cli.terminal import print_table, progress
from spawnest.errors import InputError
from spawnest.parallel import all_cores
from spawnest.tables import print_csv


class Filter(StrEnum):
    auto = "auto"
    bootstrap = "bootstrap"
    guided = "guided"


def likelihood(
    file: shared.File,
    start: Annotated[
        datetime, Option(formats=["%Y-%m-%d"], help="A date on which the stream is empty.")
    ],
    values: Annotated[
        list[str],
        Option("--set", metavar="NAME=VALUE", help="Each of theta, a0, a1, a2, mu0, mu1 and rho."),
    ],
    method: Annotated[str, Option(metavar="NAME", help="The model.")] = "state-space-2017",
    particles: Annotated[int, Option(metavar="N", min=1, max=10_000_000)] = 10_000,
    replicates: Annotated[int, Option(metavar="N", min=1, max=100_000)] = 10,
    chosen: Annotated[
        Filter, Option("--filter", help="auto is exact, or guided for a huge run.")
    ] = Filter.auto,
    seed: shared.Seed = 1,
    cores: shared.Cores = None,
    output: shared.OutputFormat = shared.Format.table,
    columns: shared.Columns = None,
    where: shared.Where = None,
    sheet: shared.Sheet = None,
    day_first: shared.DayFirst = None,
) -> None:
    """Compute the log-likelihood of one season at given parameters."""
    from spawnest.data.assumptions import Assumptions, fill_blanks
    from spawnest.data.season import day_number
    from spawnest.models.simonis2017 import likelihood as memo

    if method != "state-space-2017":
        raise InputError(f"--method {method}: only state-space-2017 takes given parameters.")
    model = memo.parse_parameters(values)
    reading = shared.read_and_warn(file, shared.read_options(columns, where, sheet, day_first))
    season, *others = reading.seasons
    if others:
        raise InputError(
            f"{file}: it holds {len(reading.seasons)} seasons, from {season.key} to "
            f"{others[-1].key}. Pick one with --where NAME=VALUE."
        )
    first_day = day_number(start.date(), season.key.season)
    process = memo.bind(fill_blanks(season, Assumptions()), first_day, model)

    found = memo.exact_likelihood(process, model) if chosen is Filter.auto else None
    if found is None:
        process = process._replace(guided=chosen is not Filter.bootstrap)
        with progress("Filtering") as update:
            found = memo.filtered_likelihood(
                process, model, particles, replicates, seed, cores or all_cores(), update
            )
    score = found.score
    failed_on = None if score.failed_at is None else str(season.surveys[score.failed_at].date)
    if failed_on:
        print(
            f"Warning: every particle failed at the survey of {failed_on}, so the log-likelihood "
            "is minus infinity. Try more particles or other parameters.",
            file=sys.stderr,
        )
    record: dict[str, str | float | None] = {
        "loglik": score.loglik,
        "se": score.se if math.isfinite(score.se) else None,
        "seconds": found.seconds,
        "filter": found.filter,
        "failed_on": failed_on,
    }
    if output is shared.Format.json:
        # JSON has no word for infinity, but its readers take a number this large for it.
        print(json.dumps(record).replace("-Infinity", "-1e999"))
    elif output is shared.Format.csv:
        print_csv(sys.stdout, list(record), [list(record.values())])
    else:
        cells = [f"{v:.4f}" if isinstance(v, float) else v or "" for v in record.values()]
        print_table(list(record), [cells], set(record))
