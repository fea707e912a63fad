"""`spawnest likelihood`: the log-likelihood of one season at given parameters."""

import json
import sys
from datetime import datetime
from enum import StrEnum
from typing import Annotated

from typer import Option

from spawnest.cli import groups
from spawnest.cli import options as shared
from spawnest.cli.terminal import print_table, progress
from spawnest.data.limits import PARTICLES, REPLICATES
from spawnest.tables import print_csv


class Filter(StrEnum):
    auto = "auto"
    bootstrap = "bootstrap"
    guided = "guided"


def likelihood(
    file: shared.File,
    *,
    start: Annotated[
        datetime, Option(formats=["%Y-%m-%d"], help="A date on which the stream is empty.")
    ],
    set: Annotated[
        list[str],
        Option("--set", metavar="NAME=VALUE", help="Each of theta, a0, a1, a2, mu0, mu1 and rho."),
    ],
    method: Annotated[str, Option(metavar="NAME", help="The model.")] = "state-space-2017",
    particles: Annotated[int, shared.number(PARTICLES)] = 10_000,
    replicates: Annotated[int, shared.number(REPLICATES)] = 10,
    filter: Annotated[
        Filter, Option("--filter", help="auto is exact, or guided for a huge run.")
    ] = Filter.auto,
    seed: shared.Seed = 1,
    cores: shared.Cores = None,
    output: shared.OutputFormat = shared.Format.table,
    reading: groups.PlainReading,
) -> None:
    """Compute the log-likelihood of one season at given parameters."""
    from spawnest.api.likelihoods import likelihood_record
    from spawnest.api.sources import Surveys

    with progress("Filtering") as update:
        record = likelihood_record(
            Surveys(file, reading),
            start,
            set,
            method,
            particles,
            replicates,
            filter,
            seed,
            cores,
            update,
        )
    if output is shared.Format.json:
        # JSON cannot write infinity, but its readers turn a number this large into infinity.
        print(json.dumps(record).replace("-Infinity", "-1e999"))
    elif output is shared.Format.csv:
        print_csv(sys.stdout, list(record), [list(record.values())])
    else:
        cells = [f"{v:.4f}" if isinstance(v, float) else v or "" for v in record.values()]
        print_table(list(record), [cells], {*record})
