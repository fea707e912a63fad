"""The method `redds`, which lets the seasons of a series inform one another.

Seasons that were surveyed to their end give the others their timing. Seasons with a known
escapement measure how many fish there are for each estimated redd.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from spawnest.data.lognormal import log_sd
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions, SeriesFit
from spawnest.evidence.joining import Joined, drawn_between
from spawnest.evidence.known.doubts import without_doubted_totals
from spawnest.evidence.known.measured import measured_log_fish
from spawnest.evidence.reach_shares import shares_of_seasons
from spawnest.evidence.redds import FISH_PER_REDD, NET_ERROR, REDDS, UNMEASURED_LOG_SD
from spawnest.evidence.redds.errors import shared_log_sd, sizes_of
from spawnest.evidence.redds.model import PARAMETERS
from spawnest.evidence.redds.one_season import fit_redds, prepared, shared_of
from spawnest.evidence.redds.problem import Normal, Timing, observer_noise, with_new_redds
from spawnest.evidence.redds.spawners import (
    Conversion,
    Redds,
    as_fish,
    shared_variance,
    stated_conversion,
)
from spawnest.evidence.rules import is_calibrated, rules_of
from spawnest.inference.job import Job
from spawnest.joint.index import Errors, Index, Part, label
from spawnest.models.default.priors import run_shape
from spawnest.parallel import on_cores

_BETWEEN_YEARS = {"peak_day": 6.1, "log_spread": 0.31}
"""The standard deviations between the years of one stream, at the weirs of docs/methods.md."""
_WHOLE = 0.8
"""A season informs the others if this share of its redds had been dug by its last surveys."""
_ANY_FISH_PER_REDD, _UNSTATED_SD = 2.0, 5.0
"""Without a stated fish per redd, this prior is so wide that the known seasons alone decide."""


def _mean_of(values: Iterable[Normal]) -> Normal:
    """Return the precision-weighted mean of independent measurements, and its sd."""
    means, sds = np.array(list(values)).T
    weights = 1 / sds**2
    return float(means @ weights / weights.sum()), float(weights.sum() ** -0.5)


def _timing(season: SeasonData, others: Sequence[Job]) -> Timing:
    """Return the timing to expect from the usual peak and the `others`, which are whole seasons."""
    usual = None if season.usual_peak is None else (season.usual_peak, season.usual_peak_sd)
    if not others:
        return Timing(usual)
    shape = run_shape(season)
    stated = {"peak_day": usual, "log_spread": (math.log(shape.spread), shape.log_spread_sd)}

    def expected(name: str) -> Normal:
        between = _BETWEEN_YEARS[name]
        own = (shared_of(job).moments(PARAMETERS.index(name)) for job in others)
        measured = [(mean, math.hypot(sd, between)) for mean, sd in own]
        mean, sd = _mean_of([*measured, *filter(None, [stated[name]])])
        return mean, math.hypot(sd, between)

    return Timing(expected("peak_day"), expected("log_spread"))


def _is_lone_count(season: SeasonData) -> bool:
    return all(reach.days.size == 1 for reach in season.redds)


def _census(season: SeasonData) -> Redds:
    """Return the redds of a season whose reaches were each walked once, after all spawning."""
    sizes = sizes_of(season.redds)
    noise = [observer_noise(reach) if reach.found else 0.0 for reach in season.redds]
    cv = math.sqrt(sizes**2 @ noise) / (sizes.sum() or 1.0)
    sd = math.hypot(float(log_sd(cv)), shared_log_sd(season.redds))
    return Redds(float(sizes.sum()), math.sqrt(math.expm1(sd**2)), sd, sd, ("census_assumed",))


def _variance_of_conversion(season: SeasonData) -> float:
    """Return the variance of the log fish for each true redd, before any known season."""
    given = stated_conversion(season)
    if given and all(season.stated(FISH_PER_REDD.name, one).sd is not None for one in season.redds):
        return given.variance
    return UNMEASURED_LOG_SD**2


def _index(season: SeasonData, redds: Redds, is_checked: bool, options: FitOptions) -> Index | None:
    """Return the index of a season's redds. A series `is_checked` if it has a known season."""
    given, errors = stated_conversion(season), Errors(REDDS.name, season.key)
    if not (redds.number and redds.above is not None and (given or is_checked)):
        return None
    # Each series is fitted alone. Those that state the same values share their error.
    stated = [
        sorted({str(one.mean) for one in rules_of(REDDS).stated(season, value)})
        for value in (NET_ERROR, FISH_PER_REDD)
    ]
    net_error = shared_log_sd(season.redds)
    # Known seasons cannot tell the two errors apart, so they are one.
    sd = math.sqrt(_variance_of_conversion(season) + net_error**2)
    parts = errors.of_stated("fish per redd", str(stated), sd)
    parts += errors.simply_wrong() if is_checked else ()
    parts += () if given else (Part(label(*season.key[:3], "no fish per redd"), _UNSTATED_SD),)
    fish = redds.number * (given.fish_per_redd if given else _ANY_FISH_PER_REDD)
    sds = redds.below, redds.above
    return Index(
        REDDS.name, drawn_between(season.key, REDDS.name, fish, sds, net_error**2, options), parts
    )


def _with_missing_reaches(
    found: Mapping[SeasonData, Redds | None],
) -> dict[SeasonData, Redds | None]:
    """Return the redds, with the usual share of any reach that a season's surveys left out."""
    sizes = {
        season: dict(zip((one.name for one in season.redds), sizes_of(season.redds), strict=True))
        for season in found
        if all(one.name and one.coverage == 1 for one in season.redds)
    }
    filled = dict(found)
    for season, (share, sd) in shares_of_seasons(sizes).items():
        if (redds := found[season]) and redds.number:
            filled[season] = replace(
                redds,
                number=redds.number / share,
                cv=math.hypot(redds.cv, sd),
                below=math.hypot(redds.below, sd),
                above=None if redds.above is None else math.hypot(redds.above, sd),
                flags=(*redds.flags, "reach_filled"),
            )
    return filled


def _in_fish(found: Mapping[SeasonData, Redds | None], options: FitOptions) -> SeriesFit:
    """Return the seasons' fish, from the joint model of their redds and their known escapements."""
    with_redds = [season for season, one in found.items() if one and one.number]
    is_known = any(map(measured_log_fish, with_redds))
    # A kind that measures the run joins these indices later.
    is_checked = is_known or any(map(is_calibrated, with_redds))
    indices = {
        season.key: [index]
        for season, redds in found.items()
        if redds and (index := _index(season, redds, is_checked, options))
    }
    joined, estimates, log_fish = Joined([*found], indices, options), {}, {}
    for season, redds in found.items():
        key, given = season.key, stated_conversion(season)
        if not (redds and key in indices and (given or is_known)):
            estimates[key] = as_fish(season, redds, given, options.level)
            continue
        log_fish[key], (index,) = joined.log_fish(key), indices[key]
        fish = joined.estimate(key, log_fish[key])
        per_redd = Conversion((fish.estimate or 0.0) / redds.number, 0.0)
        plain = as_fish(season, redds, per_redd, options.level)
        is_corrected = given and joined.corrects(key, index, math.sqrt(shared_variance(season)))
        flags = (*plain.flags, *fish.flags, *["fish_per_redd_corrected"] * bool(is_corrected))
        estimates[key] = replace(
            fish, flags=flags, diagnostics={**plain.diagnostics, **fish.diagnostics}
        )
    return SeriesFit(estimates, log_fish, indices)


def fit_series(seasons: Sequence[SeasonData], options: FitOptions) -> SeriesFit:
    """Return the estimate of the method `redds` for each season of one series."""
    one_core = replace(options, cores=1)

    def prepare(season: SeasonData) -> Job | None:
        return prepared(season, one_core, Timing()) if with_new_redds(season) else None

    def fit(season: SeasonData) -> Redds | None:
        others = [job for one, job in whole.items() if one is not season]
        found: Redds | None
        if _is_lone_count(season) and not others and season.usual_peak is None:
            found = _census(season)
        else:
            alone = jobs[season] if season in jobs else prepare(season)
            found = fit_redds(season, one_core, alone, _timing(season, others))
        more = {"other_seasons": len(others)}
        return found and replace(found, diagnostics={**found.diagnostics, **more})

    seasons = without_doubted_totals(seasons)
    repeated = [season for season in seasons if not _is_lone_count(season)]
    jobs = dict(zip(repeated, on_cores(prepare, repeated, options.cores), strict=True))
    whole = {one: job for one, job in jobs.items() if job and shared_of(job).dug_share >= _WHOLE}
    found = dict(zip(seasons, on_cores(fit, seasons, options.cores), strict=True))
    return _in_fish(_with_missing_reaches(found), options)
