"""`spawnest forecast`: the total to expect of a run that is under way."""

import json
import math
import sys
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from spawnest.cli import options as shared
from spawnest.cli.terminal import explain_flags, print_table
from spawnest.data.limits import GOAL
from spawnest.errors import InputError
from spawnest.parallel import all_cores
from spawnest.tables import print_csv

if TYPE_CHECKING:
    from spawnest.data.season_data import SeasonData
    from spawnest.estimators.pooling.pool import Pool

_COLUMNS = (
    *("stream", "species", "survey_type", "season", "last_survey", "surveys", "arrived"),
    *("estimate", "lower", "upper", "level", "goal", "chance", "flags"),
)
Goal = Annotated[float | None, shared.number(GOAL)]
AsOf = Annotated[
    datetime | None,
    Option(formats=["%Y-%m-%d"], metavar="DATE", help="Leave out later surveys, to look back."),
]


def forecast(
    file: shared.File,
    goal: Goal = None,
    as_of: AsOf = None,
    survey_life: shared.SurveyLife = None,
    survey_life_sd: shared.SurveyLifeSd = None,
    detection: shared.Detection = None,
    detection_sd: shared.DetectionSd = None,
    level: shared.Level = 0.9,
    seed: shared.Seed = 1,
    effort: shared.Effort = shared.EffortName.standard,
    cores: shared.Cores = None,
    output: shared.OutputFormat = shared.Format.table,
    columns: shared.Columns = None,
    where: shared.Where = None,
    sheet: shared.Sheet = None,
    day_first: shared.DayFirst = None,
) -> None:
    """Forecast the latest season's total from its counts so far and the earlier years."""
    from spawnest.data.assumptions import Assumptions, fill_blanks
    from spawnest.data.season import day_number
    from spawnest.estimators.estimate import FitOptions
    from spawnest.estimators.pooling.pool import fit_pool, pools_of
    from spawnest.estimators.results import require_survey_life

    reading = shared.read_and_warn(file, shared.read_options(columns, where, sheet, day_first))
    given = Assumptions(survey_life, survey_life_sd, detection, detection_sd)
    seasons = [fill_blanks(season, given) for season in reading.seasons]
    if as_of:
        cut = (s.keep(s.days <= day_number(as_of.date(), s.key.season)) for s in seasons)
        if not (seasons := [season for season in cut if season.days.size]):
            raise InputError(f"--as-of: {file} has no survey by {as_of.date()}. Give a later date.")
    require_survey_life(seasons, ["pooled"], str(file), "Give one with --survey-life DAYS.")

    options, records = FitOptions(level, seed, effort.value, cores or all_cores()), []
    for members in pools_of(seasons).values():
        pool, latest = fit_pool(members, options), max(season.key.season for season in members)
        records += [_record(s, pool, level, goal) for s in members if s.key.season == latest]

    if output is shared.Format.csv:
        print_csv(sys.stdout, _COLUMNS, (list(record.values()) for record in records))
    elif output is shared.Format.json:
        print(json.dumps(records, indent=1, ensure_ascii=False))
    else:
        _print_for_people(records, level)


def _record(season: "SeasonData", pool: "Pool", level: float, goal: float | None) -> dict[str, Any]:
    from spawnest.estimators.results import result_of

    result = result_of(season, "pooled", level, pool.estimates[season.key])
    draws = pool.log_fish.get(season.key)
    values = (
        *season.key,
        str(date(season.key.season, 1, 1) + timedelta(season.days[-1] - 1)),
        result.surveys,
        result.diagnostics.get("arrived_share"),
        *(result.estimate, result.lower, result.upper, level, goal),
        float((draws >= math.log(goal)).mean()) if goal and draws is not None else None,
        ";".join(result.flags),
    )
    return dict(zip(_COLUMNS, values, strict=True))


def _print_for_people(records: list[dict[str, Any]], level: float) -> None:
    from spawnest.data.formatting import chance, fish

    numeric = ["surveys", "arrived", "total", f"{level * 100:g}% interval", "chance of the goal"]
    rows = [
        [
            *(str(record[column]) for column in _COLUMNS[:6]),
            chance(record["arrived"]),
            fish(record["estimate"]) or "-",
            f"{fish(record['lower'])} to {fish(record['upper']) or '?'}" if record["lower"] else "",
            chance(record["chance"]),
            record["flags"].replace(";", " "),
        ]
        for record in records
    ]
    names = [column.replace("_", " ") for column in _COLUMNS[:5]]
    print_table([*names, *numeric, "flags"], rows, set(numeric))
    explain_flags({flag for record in records for flag in record["flags"].split(";") if flag})
