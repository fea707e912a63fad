"""Run estimators on seasons, and return one row of results for each season and method."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from statistics import median
from typing import Any

from spawnest.analysis.combined import COMBINED
from spawnest.analysis.origin import by_origin
from spawnest.analysis.recommended import recommend
from spawnest.data.estimate import Estimate, Result
from spawnest.data.formatting import fish
from spawnest.data.season import SeasonKey, date_of, series_name
from spawnest.data.season_data import SeasonData
from spawnest.data.survey_flags import quality_flags, redd_flags
from spawnest.errors import InputError
from spawnest.estimators.registry import METHODS, REDD_METHODS
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.known.calibrated_peak import calibrated_peaks
from spawnest.evidence.live.trapezoid import trapezoid_escapement
from spawnest.models.default.doubtful_counts import believed, doubtful_survey

_NEAR_TRAPEZOID = (1 / 3, 4.0)
"""An estimate is flagged if its ratio to the trapezoid estimate is outside this range."""
_SET_ASIDE_BY = ("state-space", "pooled", COMBINED)
"""The methods that leave out a doubtful count."""


def _is_far_from_trapezoid(season: SeasonData, method: str, estimate: Estimate) -> bool:
    """Return whether an estimate is far from the trapezoid of its counts, for no known reason."""
    is_calibrated = METHODS[method].needs == "known seasons" or "life_corrected" in estimate.flags
    if METHODS[method].is_index or is_calibrated or math.isnan(season.survey_life):
        return False
    trapezoid = trapezoid_escapement(believed(season) if method in _SET_ASIDE_BY else season)
    lowest, highest = (trapezoid * ratio for ratio in _NEAR_TRAPEZOID)
    return bool(estimate.estimate and not lowest <= estimate.estimate <= highest)


def applies(method: str, season: SeasonData) -> bool:
    """Return whether the season has the kind of count that the method uses."""
    if method == "recommended":
        return True
    return bool(season.redds) if method in REDD_METHODS else season.has_live or season.is_blank


def _of_live_counts(season: SeasonData, method: str, estimate: Estimate) -> Estimate:
    """Return the estimate with the flags of the surveys, and with any doubtful count."""
    flags, diagnostics = [*quality_flags(season), *season.flags], dict(estimate.diagnostics)
    if not METHODS[method].needs_survey_life:
        flags = [flag for flag in flags if not flag.startswith("survey_life")]
    elif (doubted := doubtful_survey(season)) is not None:
        flags.append("odd_count")
        diagnostics["odd_count_day"] = float(season.days[doubted])
        diagnostics["odd_count_fish"] = float(season.counts[doubted])
    if not METHODS[method].needs_detection:
        flags = [flag for flag in flags if not flag.startswith("detection")]
    flags += estimate.flags
    if _is_far_from_trapezoid(season, method, estimate):
        flags.append("far_from_trapezoid")
    return replace(estimate, flags=tuple(flags), diagnostics=diagnostics)


def result_of(season: SeasonData, method: str, level: float, estimate: Estimate) -> Result:
    """Return an estimate as a row of results, with the season's name and all its flags."""
    of_redds = method in REDD_METHODS
    if not applies(method, season):
        estimate = Estimate(flags=("no_redd_counts" if of_redds else "no_live_counts",))
    elif of_redds:
        of_reading = () if season.has_live else season.flags
        estimate = replace(estimate, flags=(*redd_flags(season), *of_reading, *estimate.flags))
    else:
        estimate = _of_live_counts(season, method, estimate)
    diagnostics = {n: x if math.isfinite(x) else None for n, x in estimate.diagnostics.items()}
    redds, redds_se = (diagnostics.pop(name, None) for name in ("redds", "redds_se"))
    result = Result(
        *season.key,
        method,
        estimate.estimate,
        estimate.lower,
        estimate.upper,
        level,
        surveys=(season.redd_days if of_redds else season.days).size,
        flags=tuple(dict.fromkeys(estimate.flags)),
        diagnostics=diagnostics,
        redds=redds,
        redds_se=redds_se,
    )
    origin: dict[str, Any] = by_origin(result, season.hatchery_share, season.hatchery_share_sd)
    return replace(result, **origin)


def estimate_season(season: SeasonData, method: str, options: FitOptions) -> Result:
    """Return the result of one method for one season."""
    if method == "recommended":
        return next(estimate_seasons([season], [method], options))
    found = METHODS[method].load()(season, options) if applies(method, season) else Estimate()
    return result_of(season, method, options.level, found)


def recommended_alone(season: SeasonData, options: FitOptions) -> Estimate:
    """Return the recommended estimate of a season that has no other seasons beside it."""
    found = estimate_season(season, "recommended", options)
    return Estimate(found.estimate, found.lower, found.upper, tuple(found.flags))


def _pooled(
    seasons: Sequence[SeasonData], methods: Sequence[str], options: FitOptions
) -> dict[SeasonKey, Estimate]:
    """Return the pooled estimates that were asked for, or that `recommended` can use."""
    if "pooled" not in methods and "recommended" not in methods:
        return {}
    from spawnest.pooling.pool import fit_pool, pools_of

    estimates: dict[SeasonKey, Estimate] = {}
    for members in pools_of([s for s in seasons if math.isfinite(s.survey_life)]).values():
        with_fish = [season for season in members if season.counts.any()]
        if "pooled" in methods or (len(with_fish) > 1 and not all(s.known for s in with_fish)):
            estimates |= fit_pool(members, options).estimates
    return estimates


def _of_redds(
    seasons: Sequence[SeasonData], methods: Sequence[str], options: FitOptions
) -> dict[SeasonKey, Estimate]:
    """Return the estimates of the method `redds`, if it was asked for or `recommended` was."""
    if not ({"redds", "recommended"} & {*methods} and any(season.redds for season in seasons)):
        return {}
    from spawnest.evidence.redds.series import redd_estimates

    return redd_estimates(seasons, options)


def _calibrated(seasons: Sequence[SeasonData], level: float) -> dict[SeasonKey, Estimate]:
    return calibrated_peaks([season for season in seasons if season.has_live], level)


def estimate_seasons(
    seasons: Sequence[SeasonData], methods: Sequence[str], options: FitOptions
) -> Iterator[Result]:
    """Yield the result of every method for every season, ordered by season and then by method.

    `recommended` runs the fits that it needs, and no fit is run twice. With enough seasons, each
    core fits whole seasons. Otherwise the cores share each fit.
    """
    methods = list(dict.fromkeys(methods))
    together = {
        "pooled": _pooled(seasons, methods, options),
        "calibrated-peak": _calibrated(seasons, options.level),
        "redds": _of_redds(seasons, methods, options),
    }

    def estimate(season: SeasonData, options: FitOptions) -> Iterator[Result]:
        @cache
        def result_by(method: str) -> Result | None:
            if method == "recommended":
                return recommend(season, options.level, result_by)
            if method not in together or not applies(method, season):
                return estimate_season(season, method, options)
            found = together[method].get(season.key)
            return result_of(season, method, options.level, found) if found else None

        return filter(None, map(result_by, methods))

    compiled = "recommended" in methods or any(METHODS[name].is_state_space for name in methods)
    if not compiled or len(seasons) < 2 * options.cores:
        for season in seasons:
            yield from estimate(season, options)
        return
    alone, threads = replace(options, cores=1), ThreadPoolExecutor(options.cores)
    try:
        for results in threads.map(lambda season: list(estimate(season, alone)), seasons):
            yield from results
    finally:
        # An interrupted run must not wait for every season still queued.
        threads.shutdown(cancel_futures=True)


def with_last_methods(
    seasons: Sequence[SeasonData], stored: Iterable[Result], methods: Sequence[str], level: float
) -> list[Result]:
    """Return stored results together with those of the methods that come last, with no new fits.

    The results are sorted by season, and then in the order of `methods`. A season with redds also
    has the methods for redds, and no season has a method that does not apply to it.
    """
    by_season: Mapping[SeasonKey, dict[str, Result]] = defaultdict(dict)
    for result in stored:
        by_season[result.key][result.method] = result
    calibrated = _calibrated(seasons, level) if "calibrated-peak" in methods else {}
    for season in seasons:
        own = by_season[season.key]
        if season.key in calibrated:
            name = "calibrated-peak"
            own[name] = result_of(season, name, level, calibrated[season.key])
        if "recommended" in methods:
            own["recommended"] = recommend(season, level, own.get)
        if "recommended" in methods and season.has_live and not own["recommended"].basis:
            own["trapezoid"] = estimate_season(season, "trapezoid", FitOptions(level))
            own["recommended"] = recommend(season, level, own.get)
    order = dict.fromkeys([*(name for name in methods if name != "recommended"), *REDD_METHODS])
    return [
        by_season[season.key][method]
        for season in sorted(seasons, key=lambda season: season.key)
        for method in (dict.fromkeys([*order, *methods]) if season.redds else methods)
        if applies(method, season)
    ]


def require_survey_life(
    seasons: Iterable[SeasonData], methods: Iterable[str], place: str, way_out: str
) -> None:
    """Raise `InputError` if a method needs a survey life and some season has none.

    The message begins with `place` and ends with `way_out`, which tells the user what to do.
    """
    needing = [method for method in methods if METHODS[method].needs_survey_life]
    known_will_do = needing == ["recommended"]
    lacking = [
        season
        for season in seasons
        if math.isnan(season.survey_life)
        and season.has_live
        and not (season.is_blank or (known_will_do and season.known))
    ]
    if needing and lacking:
        others = f" and {len(lacking) - 1} more" if len(lacking) > 1 else ""
        raise InputError(
            f"{place}: {needing[0]} needs a survey life, the mean days that a fish can be counted, "
            f"and there is none for the season {lacking[0].key}{others}. {way_out}"
            + " To use only the redds, give --column count=."
            * bool(lacking[0].redds)
        )


def warnings_of(results: Iterable[Result]) -> list[str]:
    """Return the warnings about results: each doubtful count, and each corrected survey life."""
    doubted, corrected = defaultdict(list), defaultdict(list)
    for result in results:
        if "odd_count" in result.flags:
            doubted[result.key].append(result)
        if "life_corrected" in result.flags:
            corrected[result.key[:3]].append(result)
    return [*map(_odd_count_warning, doubted.values()), *map(_life_warning, corrected.values())]


def _odd_count_warning(results: Sequence[Result]) -> str:
    """Return the warning for the rows of one season that have the flag `odd_count`."""
    first = results[0]
    day = date_of(first.diagnostics["odd_count_day"] or 0, first.season)
    text = (
        f"{first.key}: the count of {fish(first.diagnostics['odd_count_fish'])} on {day} is "
        "doubtful. If it were right, fish would have vanished much faster than the survey life "
        "allows. Check it."
    )
    if not any((result.basis or result.method) in _SET_ASIDE_BY for result in results):
        return f"{text} These estimates use it. The state-space and pooled methods leave it out."
    text += " The state-space and pooled methods leave it out, and the other methods use it."
    for result in results:
        if (otherwise := result.diagnostics.get("estimate_if_believed")) and result.estimate:
            times = f"{otherwise / result.estimate:.1f} times"
            text += f" If it were believed, the fit of this season alone would be {times} as high."
            break
    return f"{text} If it is right, give --believe-counts, or in a project set `believe_counts`."


def _life_warning(results: Sequence[Result]) -> str:
    """Return the warning for the rows of one series that have the flag `life_corrected`."""
    by_season = {result.season: result.diagnostics for result in results}
    stated, measured = (
        median(diagnostics.get(name) or math.nan for diagnostics in by_season.values())
        for name in ("stated_fish_days_per_fish", "fish_days_per_fish")
    )
    return (
        f"{series_name(results[0].key[:3])}: the known seasons show that the surveys count "
        f"{measured:.1f} fish-days per fish, but the stated survey life times detection is "
        f"{stated:.1f}. The pooled estimates are corrected for this. The other methods use the "
        "stated values, so check those."
    )
