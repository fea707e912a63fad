"""The method `redds`, which lets the seasons of a series inform one another.

Seasons that were surveyed to their end give the others their timing. Seasons with a known
escapement measure how many fish there are for each estimated redd.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from spawnest.data.estimate import Estimate
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.known import ASSUMED_KNOWN_CV
from spawnest.evidence.redds.errors import shared_log_sd
from spawnest.evidence.redds.model import PARAMETERS
from spawnest.evidence.redds.one_season import fit_redds, prepared, shared_of
from spawnest.evidence.redds.problem import Normal, Timing, with_new_redds
from spawnest.evidence.redds.spawners import (
    Conversion,
    Redds,
    as_fish,
    shared_variance,
    stated_conversion,
)
from spawnest.inference.job import Job
from spawnest.models.default.priors import run_shape
from spawnest.parallel import on_cores

_BETWEEN_YEARS = {"peak_day": 6.1, "log_spread": 0.31}
"""The standard deviations between the years of one stream, at the weirs of docs/pooling.md."""
_WHOLE = 0.8
"""A season informs the others if this share of its redds had been dug by its last surveys."""
_OF_THE_SEASON = 0.4
"""The share of the stated variance that differs between seasons, as in the method `pooled`."""
_CONTRADICTION = 3.0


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


def _measured_ratio(season: SeasonData, redds: Redds | None) -> Normal | None:
    """Return the log of a known season's fish per estimated redd, with its sd as a typical one."""
    if not (season.known and season.known.escapement and redds and redds.number and redds.above):
        return None
    fish = season.known.escapement
    counting = max(((redds.below + redds.above) / 2) ** 2 - shared_log_sd(season.redds) ** 2, 0)
    of_known = ASSUMED_KNOWN_CV if season.known.sd is None else season.known.sd / fish
    variance = counting + of_known**2 + _OF_THE_SEASON * shared_variance(season)
    return math.log(fish / redds.number), math.sqrt(variance)


def _calibrated(season: SeasonData, ratios: Sequence[Normal]) -> tuple[Conversion, bool]:
    """Return the conversion that the known seasons give, and whether they contradict the user's."""
    variance, (mean, sd), contradicts = shared_variance(season), _mean_of(ratios), False
    if given := stated_conversion(season):
        stated = math.log(given.fish_per_redd), math.sqrt((1 - _OF_THE_SEASON) * variance) or 1e-6
        contradicts = abs(stated[0] - mean) > _CONTRADICTION * math.hypot(stated[1], sd)
        mean, sd = (mean, sd) if contradicts else _mean_of([stated, (mean, sd)])
    # The interval of the redds already holds the uncertainty of the net errors.
    added = sd**2 + _OF_THE_SEASON * variance - shared_log_sd(season.redds) ** 2
    return Conversion(math.exp(mean), added), contradicts


def _in_fish(
    season: SeasonData, redds: Redds | None, ratios: Mapping[SeasonKey, Normal], level: float
) -> Estimate:
    others = [ratio for key, ratio in ratios.items() if key != season.key]
    if not others or redds is None:
        return as_fish(season, redds, stated_conversion(season), level)
    conversion, contradicts = _calibrated(season, others)
    flags = (*redds.flags, *["fish_per_redd_corrected"] * contradicts)
    diagnostics = {**redds.diagnostics, "known_seasons": len(others)}
    return as_fish(season, replace(redds, flags=flags, diagnostics=diagnostics), conversion, level)


def fit_series(seasons: Sequence[SeasonData], options: FitOptions) -> dict[SeasonKey, Estimate]:
    """Return the estimate of the method `redds` for each season of one series."""
    one_core = replace(options, cores=1)

    def prepare(season: SeasonData) -> Job | None:
        return prepared(season, one_core, Timing()) if with_new_redds(season) else None

    def fit(at: int) -> Redds | None:
        others = [job for job in whole if job is not jobs[at]]
        found = fit_redds(seasons[at], one_core, jobs[at], _timing(seasons[at], others))
        more = {"other_seasons": len(others)}
        return found and replace(found, diagnostics={**found.diagnostics, **more})

    jobs = on_cores(prepare, seasons, options.cores)
    whole = [job for job in jobs if job and shared_of(job).dug_share >= _WHOLE]
    pairs = list(zip(seasons, on_cores(fit, range(len(seasons)), options.cores), strict=True))
    ratios = {s.key: ratio for s, found in pairs if (ratio := _measured_ratio(s, found))}
    return {s.key: _in_fish(s, found, ratios, options.level) for s, found in pairs}
