"""The seasons as they were on a given day, and the total to expect from a run under way."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from spawnest.analysis.results import result_of
from spawnest.arrays import FloatArray
from spawnest.data.estimate import Result
from spawnest.data.season import SeasonKey, day_number
from spawnest.data.season_data import SeasonData
from spawnest.evidence.catalogue import SURVEYED
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.kind import load
from spawnest.evidence.rules import rules_of
from spawnest.messages import listing

_BETWEEN_YEARS, _PRIOR_SEASONS = 0.6, 3
"""The usual sd of log escapement between a stream's years, and the seasons that this is worth."""
_FARTHEST = 3.5**2
"""A draw that is more sds than this from the fit's own prior gets no more weight for that."""


class Forecast(NamedTuple):
    season: SeasonData
    last_day: float
    result: Result
    log_fish: FloatArray | None


def as_of_day(seasons: Sequence[SeasonData], last: date) -> tuple[list[SeasonData], list[str]]:
    """Return the seasons that have a survey by the day `last`, as they were then, and any warning.

    A measured escapement was not yet known if its season had later surveys, or if it is of the
    latest season of its species, which is the one to forecast.
    """
    cut = {s: s.keep(s.days <= day_number(last, s.key.season)) for s in seasons}
    cut = {whole: part for whole, part in cut.items() if part.days.size}
    latest = {season.key.species: season.key.season for season in sorted(cut, key=_year)}
    running = {
        _run(whole)
        for whole, part in cut.items()
        if part.days.size < whole.days.size or whole.key.season == latest[whole.key.species]
    }
    early = [str(season.key) for season in cut if season.known and _run(season) in running]
    warning = (
        f"the known escapement of {listing(early, 4)} is not used, because it was not yet known on "
        f"{last}."
    )
    then = [replace(one, known=None) if _run(one) in running else one for one in cut.values()]
    return then, [warning] * bool(early)


def own_forecasts(
    seasons: Sequence[SeasonData], last: date | None, options: FitOptions
) -> dict[SeasonKey, Forecast]:
    """Return a forecast for the latest season of each series whose kind can make its own."""
    found = {}
    for kind in (kind for kind in SURVEYED if kind.forecast):
        cut = [_counted_by(one, last) for one in sorted(seasons, key=lambda one: one.key)]
        own = [one for one in cut if not one.is_blank and rules_of(kind).has(one)]
        for season in {one.key[:3]: one for one in own}.values():
            estimate, log_fish = load(kind.forecast)(season, own, options)
            result = result_of(season, kind.defaults[-1], options.level, estimate)
            day = rules_of(kind).days(season)[-1]
            found[season.key] = Forecast(season, day, result, log_fish)
    return found


def _counted_by(season: SeasonData, last: date | None) -> SeasonData:
    """Return the season without those of its `counted` that came after the day `last`."""
    end = day_number(last, season.key.season) if last else math.inf
    counted = {
        column: tuple(
            replace(one, days=one.days[kept], counts=one.counts[kept])
            for one in reaches
            if (kept := one.days <= end).any()
        )
        for column, reaches in season.counted.items()
    }
    return replace(season, counted=counted)


def _weights(
    season: SeasonData, log_fish: FloatArray, earlier: Sequence[FloatArray], arrived: float
) -> FloatArray:
    """Return the weights that give a season's draws the stream's usual size as their prior."""
    from spawnest.models.default.problem import first_guess
    from spawnest.pooling.season_draws import LOG_FISH_SD

    years, freedom = len(earlier), len(earlier) + _PRIOR_SEASONS - 1
    squares = _PRIOR_SEASONS * _BETWEEN_YEARS**2 + years * np.median(earlier, axis=1).var()
    # An error that all the years share is in each draw of their mean, and so cancels.
    z = (log_fish - np.mean(earlier, axis=0)) / math.sqrt(squares / freedom * (1 + 1 / years))
    usual = -(freedom + 1) / 2 * np.log1p(z**2 / freedom)
    fitted_with = -(((log_fish - first_guess(season)) / LOG_FISH_SD) ** 2).clip(max=_FARTHEST) / 2
    # The prior fades as the run arrives, because a surveyed season must not borrow its size.
    return np.asarray(np.exp((1 - arrived**2) * (usual - fitted_with)))


def with_usual_size(
    season: SeasonData, pooled: Result, log_fish: Mapping[SeasonKey, FloatArray]
) -> tuple[Result, FloatArray | None]:
    """Return a season's forecast and its draws, from its pooled result and the pool's draws."""
    key, arrived = season.key, pooled.diagnostics.get("arrived_share")
    own = log_fish.get(key)
    earlier = [x for k, x in log_fish.items() if k[:3] == key[:3] and k.season < key.season]
    if own is None or arrived is None or season.known or not (earlier and pooled.estimate):
        return pooled, own
    order, tail = own.argsort(), (1 - pooled.level) / 2
    weights = _weights(season, own, earlier, arrived)[order]
    shares = (weights.cumsum() - weights / 2) / weights.sum()
    drawn = np.interp((np.arange(own.size) + 0.5) / own.size, shares, own[order])
    lower, fish, upper = np.exp(np.quantile(drawn, [tail, 0.5, 1 - tail])).tolist()
    diagnostics = {**pooled.diagnostics, "arrived_share": min(arrived * pooled.estimate / fish, 1)}
    return replace(pooled, estimate=fish, lower=lower, upper=upper, diagnostics=diagnostics), drawn


def _year(season: SeasonData) -> int:
    return season.key.season


def _run(season: SeasonData) -> SeasonKey:
    """Return the season's key without its survey type, because a weir counts for all of them."""
    return season.key._replace(survey_type="")
