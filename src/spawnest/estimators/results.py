"""Run estimators on seasons, and return one row of results for each season and method."""

import math
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import product

from spawnest.data.estimate import Estimate, Result
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.data.survey_flags import quality_flags
from spawnest.errors import InputError
from spawnest.estimators.estimate import FitOptions
from spawnest.estimators.registry import METHODS
from spawnest.estimators.trapezoid import trapezoid_escapement

_NEAR_TRAPEZOID = (1 / 3, 4.0)
"""An estimate is flagged if its ratio to the trapezoid estimate is outside this range."""


def result_of(season: SeasonData, method: str, level: float, estimate: Estimate) -> Result:
    """Return an estimate as a row of results, with the season's name and all its flags."""
    flags = [*quality_flags(season), *season.flags, *estimate.flags]
    if not METHODS[method].needs_survey_life:
        flags = [flag for flag in flags if not flag.startswith("survey_life")]
    if estimate.estimate and not METHODS[method].is_index and math.isfinite(season.survey_life):
        lowest, highest = _NEAR_TRAPEZOID
        if not lowest <= estimate.estimate / trapezoid_escapement(season) <= highest:
            flags.append("far_from_trapezoid")
    return Result(
        *season.key,
        method,
        estimate.estimate,
        estimate.lower,
        estimate.upper,
        level,
        season.days.size,
        tuple(flags),
        {name: x if math.isfinite(x) else None for name, x in estimate.diagnostics.items()},
    )


def estimate_season(season: SeasonData, method: str, options: FitOptions) -> Result:
    """Return the result of one method for one season."""
    return result_of(season, method, options.level, METHODS[method].load()(season, options))


def estimate_seasons(
    seasons: Sequence[SeasonData], methods: Sequence[str], options: FitOptions
) -> Iterator[Result]:
    """Yield the result of every method for every season, ordered by season and then by method.

    With enough seasons, each core fits whole seasons. Otherwise the cores share each fit.
    """
    pooled: dict[SeasonKey, Estimate] = {}
    if any(METHODS[method].is_pooled for method in methods):
        from spawnest.estimators.pooling.pool import fit_pool, pools_of

        for members in pools_of(seasons).values():
            pooled |= fit_pool(members, options).estimates

    def estimate(pair: tuple[SeasonData, str], options: FitOptions) -> Result:
        season, method = pair
        if METHODS[method].is_pooled:
            return result_of(season, method, options.level, pooled[season.key])
        return estimate_season(season, method, options)

    pairs = list(product(seasons, methods))
    compiled = any(METHODS[method].is_state_space for method in methods)
    if not compiled or len(seasons) < 2 * options.cores:
        yield from (estimate(pair, options) for pair in pairs)
        return
    alone, threads = replace(options, cores=1), ThreadPoolExecutor(options.cores)
    try:
        yield from threads.map(lambda pair: estimate(pair, alone), pairs)
    finally:
        # An interrupted run must not wait for every season still queued.
        threads.shutdown(cancel_futures=True)


def require_survey_life(
    seasons: Iterable[SeasonData], methods: Iterable[str], place: str, way_out: str
) -> None:
    """Raise `InputError` if a method needs a survey life and some season has none.

    The message begins with `place` and ends with `way_out`, which tells the user what to do.
    """
    needing = [method for method in methods if METHODS[method].needs_survey_life]
    lacking = [season.key for season in seasons if math.isnan(season.survey_life)]
    if needing and lacking:
        others = f" and {len(lacking) - 1} more" if len(lacking) > 1 else ""
        raise InputError(
            f"{place}: {needing[0]} needs a survey life, the mean days that a fish can be counted, "
            f"and there is none for the season {lacking[0]}{others}. {way_out}"
        )
