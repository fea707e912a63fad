"""`spawnest timing`: Holt's run-timing models, ranked for each season."""

import json
import math
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from spawnest.cli import options as shared
from spawnest.cli.terminal import print_table, warn
from spawnest.errors import InputError
from spawnest.tables import print_csv

if TYPE_CHECKING:
    from spawnest.data.season import SeasonKey
    from spawnest.design.run_timing import Timing

Record = dict[str, Any]
_SERIES = ("stream", "species", "survey_type")
_PARAMETERS = ("m", "sigma", "alpha", "beta", "s", "k", "sigma1", "sigma2")
_FIT_COLUMNS = (
    *_SERIES,
    "season",
    "model",
    "loglik",
    "aicc",
    "delta_aicc",
    "settled",
    *_PARAMETERS,
)
_BETWEEN_COLUMNS = (*_SERIES, "model", "parameter", "seasons", "best_in", "mean", "tau")


def timing(
    file: shared.File,
    survey_life: shared.SurveyLife = None,
    as_published: Annotated[
        bool, Option("--as-published", help="Scale each curve by the sum of the counts.")
    ] = False,
    output: shared.OutputFormat = shared.Format.table,
    columns: shared.Columns = None,
    where: shared.Where = None,
    sheet: shared.Sheet = None,
    day_first: shared.DayFirst = None,
) -> None:
    """Rank five run-timing curves for each season, and show how they vary between years."""
    from spawnest.data.assumptions import Assumptions, fill_blanks
    from spawnest.design.run_timing import FEWEST_DAYS, HOLT_LIFE, can_be_timed, rank_timings

    reading = shared.read_and_warn(file, shared.read_options(columns, where, sheet, day_first))
    seasons = [fill_blanks(season, Assumptions(survey_life)) for season in reading.seasons]
    needed = f"fish, and surveys on {FEWEST_DAYS} or more days"
    if not any(map(can_be_timed, seasons)):
        raise InputError(f"{file}: no season can be fitted. A season needs {needed}.")
    warn(*(f"{s.key} is left out: a fit needs {needed}." for s in seasons if not can_be_timed(s)))
    if any(math.isnan(season.survey_life) for season in seasons):
        warn(f"survey life is taken as {HOLT_LIFE} days. Give --survey-life if it is not.")
    ranked = {s.key: rank_timings(s, as_published) for s in seasons if can_be_timed(s)}
    fits = [_fit(key, one, timings[0]) for key, timings in ranked.items() for one in timings]

    if output is shared.Format.csv:
        print_csv(sys.stdout, _FIT_COLUMNS, ([fit.get(c) for c in _FIT_COLUMNS] for fit in fits))
    elif output is shared.Format.json:
        print(json.dumps({"fits": fits, "between_years": _between_years(ranked)}, indent=2))
    else:
        _print(_FIT_COLUMNS, fits)
        print("\nAICc needs five surveys, or seven for a mixture (six as published).\n")
        _print(_BETWEEN_COLUMNS, _between_years(ranked))
        print("\ntau is the standard deviation between years, with the error of the fits in it.")


def _finite(number: float) -> float | None:
    return number if math.isfinite(number) else None


def _fit(key: "SeasonKey", one: "Timing", best: "Timing") -> Record:
    scores = {"aicc": _finite(one.aicc), "delta_aicc": _finite(one.aicc - best.aicc)}
    about = {"model": one.model, "loglik": one.loglik, **scores, "settled": one.settled}
    return key._asdict() | about | one.parameters


def _between_years(ranked: dict["SeasonKey", list["Timing"]]) -> list[Record]:
    from spawnest.design.run_timing import MODELS, between_years

    records = []
    for series in dict.fromkeys(key[:3] for key in ranked):
        seasons = [timings for key, timings in ranked.items() if key[:3] == series]
        for model in MODELS:
            own = [one for timings in seasons for one in timings if one.model == model]
            wins = sum(best.model == model and best.aicc < math.inf for best, *_ in seasons)
            for name, (mean, tau) in between_years(own).items():
                values = (*series, model, name, len(own), wins, mean, _finite(tau))
                records.append(dict(zip(_BETWEEN_COLUMNS, values, strict=True)))
    return records


def _print(columns: Sequence[str], records: Sequence[Record]) -> None:
    def cell(value: object) -> str:
        if isinstance(value, bool):
            return "" if value else "no"
        return f"{value:.1f}" if isinstance(value, float) else "" if value is None else str(value)

    rows = [[cell(record.get(column)) for column in columns] for record in records]
    print_table(columns, rows, set(columns) - {*_SERIES, "model", "parameter"})
