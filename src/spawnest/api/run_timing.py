"""`spawnest.timing`: Holt's (2006) run-timing models, ranked for each season."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from spawnest.api.frames import data_frame, public
from spawnest.api.options import MappingPath, Pairs, assumptions, read_options
from spawnest.api.sources import Source, Surveys, read_seasons
from spawnest.data.season import SeasonKey
from spawnest.design.run_timing import (
    FEWEST_DAYS,
    HOLT_LIFE,
    MODELS,
    Timing,
    between_years,
    can_be_timed,
    rank_timings,
)
from spawnest.errors import InputError, warn_of_input

if TYPE_CHECKING:
    import pandas as pd

Record = dict[str, Any]
SERIES = ("stream", "species", "survey_type")
FIT_COLUMNS = (
    *(*SERIES, "season", "model", "loglik", "aicc", "delta_aicc", "settled"),
    *("m", "sigma", "alpha", "beta", "s", "k", "sigma1", "sigma2"),
)
BETWEEN_COLUMNS = (*SERIES, "model", "parameter", "seasons", "best_in", "mean", "tau")


@public
def timing(
    source: Source,
    *,
    survey_life: float | None = None,
    as_published: bool = False,
    column: Pairs = None,
    where: Pairs = None,
    sheet: str | Sequence[str] | None = None,
    layout: str | None = None,
    same_day: str | None = None,
    mapping: MappingPath = None,
    rename: Pairs = None,
    season: int | None = None,
    day_first: bool | None = None,
) -> "pd.DataFrame":
    """Fit five run-timing curves to each season, and rank them by AICc.

    The keywords that are not listed here are those of [`check`][spawnest.check].

    Args:
        source: The path of a survey file, or a pandas data frame with the same columns.
        survey_life: The mean time that a fish can be counted, in days. The default is 12.8.
        as_published: Scale each curve by the sum of the counts, as Holt (2006) does.

    Returns:
        One row for each season and curve, the best curve first, with the columns of
            `spawnest timing --format csv`. `m` is a day of the year, and `sigma`, `s` and `k` are
            in days. The frame's `attrs["between_years"]` lists each parameter's mean and its
            standard deviation between years.

    Raises:
        InputError: The table cannot be read, or no season has enough surveys.

    Examples:
        >>> import spawnest
        >>> table = spawnest.timing(spawnest.simulate())
        >>> len(table), float(table.delta_aicc[0])
        (5, 0.0)
    """
    reading = read_options(
        column=column,
        where=where,
        sheet=sheet,
        layout=layout,
        same_day=same_day,
        mapping=mapping,
        rename=rename,
        season=season,
        day_first=day_first,
    )
    surveys = Surveys(source, reading, assumptions(survey_life=survey_life))
    fits, between = timing_records(surveys, as_published)
    frame = data_frame(FIT_COLUMNS, ([fit.get(name) for name in FIT_COLUMNS] for fit in fits))
    frame.attrs = {"between_years": between}
    return frame


def timing_records(surveys: Surveys, as_published: bool) -> tuple[list[Record], list[Record]]:
    """Do the work of `timing`. Return the fits, and how their parameters vary between years."""
    seasons = read_seasons(surveys)
    needed = f"fish, and surveys on {FEWEST_DAYS} or more days"
    if not any(map(can_be_timed, seasons)):
        raise InputError(f"{surveys.name}: no season can be fitted. A season needs {needed}.")
    warn_of_input(
        *(f"{s.key} is left out: a fit needs {needed}." for s in seasons if not can_be_timed(s))
    )
    if any(math.isnan(season.survey_life) for season in seasons):
        warn_of_input(f"survey life is taken as {HOLT_LIFE} days. Give --survey-life if it is not.")
    ranked = {s.key: rank_timings(s, as_published) for s in seasons if can_be_timed(s)}
    fits = [_fit(key, one, timings[0]) for key, timings in ranked.items() for one in timings]
    return fits, _between_years(ranked)


def _finite(number: float) -> float | None:
    return number if math.isfinite(number) else None


def _fit(key: SeasonKey, one: Timing, best: Timing) -> Record:
    scores = {"aicc": _finite(one.aicc), "delta_aicc": _finite(one.aicc - best.aicc)}
    about = {"model": one.model, "loglik": one.loglik, **scores, "settled": one.settled}
    return key._asdict() | about | one.parameters


def _between_years(ranked: dict[SeasonKey, list[Timing]]) -> list[Record]:
    records = []
    for series in dict.fromkeys(key[:3] for key in ranked):
        seasons = [timings for key, timings in ranked.items() if key[:3] == series]
        for model in MODELS:
            own = [one for timings in seasons for one in timings if one.model == model]
            wins = sum(best.model == model and best.aicc < math.inf for best, *_ in seasons)
            for name, (mean, tau) in between_years(own).items():
                values = (*series, model, name, len(own), wins, mean, _finite(tau))
                records.append(dict(zip(BETWEEN_COLUMNS, values, strict=True)))
    return records
