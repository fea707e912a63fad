"""`spawnest forecast`: the total to expect of a run that is under way."""

from datetime import datetime
from functools import partial
from typing import Annotated

from typer import Option

from spawnest.cli import groups
from spawnest.cli import options as shared
from spawnest.cli.terminal import Records, print_records, print_table, progress
from spawnest.data.limits import GOAL, GOAL_UPPER

Goal = Annotated[float | None, shared.number(GOAL)]
AsOf = Annotated[
    datetime | None,
    Option(formats=["%Y-%m-%d"], metavar="DATE", help="Leave out the surveys after this date."),
]


def forecast(
    file: shared.File,
    *,
    goal: Goal = None,
    goal_upper: Annotated[float | None, shared.number(GOAL_UPPER)] = None,
    as_of: AsOf = None,
    output: shared.Output = None,
    given: groups.GivenForForecast,
    known: shared.Known = None,
    level: shared.Level = 0.9,
    seed: shared.Seed = 1,
    effort: shared.Effort = shared.EffortName.standard,
    cores: shared.Cores = None,
    form: shared.OutputFormat = shared.Format.table,
    reading: groups.Reading,
) -> None:
    """Forecast the latest season's total from its counts so far and the earlier years."""
    from spawnest.api.forecasting import FORECAST_COLUMNS, forecast_records
    from spawnest.api.options import fit_options
    from spawnest.api.sources import Surveys

    options = fit_options(level=level, seed=seed, effort=effort, cores=cores)
    with progress("Forecasting"):
        records = forecast_records(
            Surveys(file, reading, given, known), options, goal, as_of, goal_upper, output
        )
    print_records(form, FORECAST_COLUMNS, records, partial(_print_for_people, level=level))


def _print_for_people(records: Records, level: float) -> None:
    from spawnest.api.forecasting import FORECAST_COLUMNS
    from spawnest.data.formatting import chance, fish

    numeric = ["surveys", "arrived", "total", f"{level * 100:g}% interval"]
    sides = {"p_below": "below the goal", "p_within": "within", "p_above": "above"}
    sides = sides if records[0]["goal_upper"] else {"chance": "chance of the goal"}
    numeric += sides.values()
    rows = [
        [
            *(
                "" if record[column] is None else str(record[column])
                for column in FORECAST_COLUMNS[:6]
            ),
            chance(record["arrived"]),
            fish(record["estimate"]) or "-",
            f"{fish(record['lower'])} to {fish(record['upper']) or '?'}" if record["lower"] else "",
            *(chance(record[column]) for column in sides),
            record["flags"].replace(";", " "),
        ]
        for record in records
    ]
    names = [column.replace("_", " ") for column in FORECAST_COLUMNS[:5]]
    print_table([*names, *numeric, "flags"], rows, set(numeric))
