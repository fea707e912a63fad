"""The three estimates from passage, and the forecast."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.estimate import Estimate
from spawnest.data.lognormal import z_of
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.passage import REMOVALS
from spawnest.evidence.passage.counts import Passage, passage_of
from spawnest.evidence.passage.gaps import Daily, Filled, fill
from spawnest.seeds import generator

_DRAWS = {"quick": 500, "standard": 2000, "thorough": 8000}
_NEAREST_YEARS, _FEWEST_DAYS = 10, 10
MUCH_FILLED, _LITTLE_FILLED = 0.25, 0.005
_PART_DAY_LOG_SD = 0.7
"""The log sd of the fish in the hours that a day lacks. It is that of a day around its curve."""


def _counted_only(fish: float, own: Passage, level: float, has_gaps: bool) -> Estimate:
    """Return an agency's number. Its interval is only for the time between the samples."""
    half = z_of(level) * math.hypot(*own.sd)
    flags = (*["days_uncounted"] * has_gaps, *["removals_too_many"] * (fish < 0))
    lower, upper = (max(fish + x, 0) if half else None for x in (-half, half))
    return Estimate(max(fish, 0.0), lower, upper, flags)


def passage_sum(season: SeasonData, options: FitOptions) -> Estimate:
    own = passage_of(season)
    has_gaps = bool(own.missed_days or (own.coverage < 1).any())
    return _counted_only(round(float(own.fish.sum()), 6), own, options.level, has_gaps)


def passage_linear(season: SeasonData, options: FitOptions) -> Estimate:
    own = passage_of(season)
    return _counted_only(round(float(own.with_lines.fish.sum()), 6), own, options.level, False)


@lru_cache(maxsize=64)
def _whole_run(season: SeasonData) -> Daily | None:
    """Return a year with its own gaps filled, or None if too little of it was counted."""
    own = passage_of(season)
    if (total := own.daily.fish.sum()) <= 0 or own.days.size < _FEWEST_DAYS:
        return None
    ends = own.daily.fish[:5].sum(), own.daily.fish[-5:].sum()
    if own.is_whole or (max(ends) <= 0.02 * total and own.missed_days <= own.days.size / 4):
        return own.with_lines
    days, drawn = fill(own.daily, (), _DRAWS["quick"], generator(0, *season.key, "as a shape"))
    if (added := np.median(drawn, axis=0)).sum() > total * MUCH_FILLED / (1 - MUCH_FILLED):
        return None
    kept = (added > total / 10_000) | ((own.days[0] < days) & (days < own.days[-1]))
    order = (every := np.append(own.days, days[kept])).argsort()
    return Daily(every[order], np.append(own.daily.fish, added[kept])[order])


def other_runs(season: SeasonData, seasons: Sequence[SeasonData]) -> list[Daily]:
    """Return the nearest other years of the series that show the shape of a whole run."""
    year = season.key.season
    alike = [x for x in seasons if x.key[:3] == season.key[:3] and x.counted.get("passage")]
    nearest = sorted(alike, key=lambda one: (abs(one.key.season - year), one.key))
    runs = (_whole_run(one) for one in nearest[: 2 * _NEAREST_YEARS] if one.key.season != year)
    return [*filter(None, runs)][:_NEAREST_YEARS]


def filled_days(
    season: SeasonData, others: Sequence[Daily], options: FitOptions, is_running: bool = False
) -> Filled:
    """Return draws of the fish on the days that were not counted."""
    own, rng = passage_of(season), generator(options.seed, *season.key, "passage")
    days, fish = fill(own.daily, others, _DRAWS[options.effort], rng)
    is_open = (own.days[0] < days) & ((days < own.days[-1]) | is_running)
    return Filled(days[is_open], fish[:, is_open]) if own.is_whole else Filled(days, fish)


def estimate_among(
    season: SeasonData, seasons: Sequence[SeasonData], options: FitOptions, is_running: bool = False
) -> tuple[Estimate, FloatArray]:
    """Return the estimate of the spawners, and its draws."""
    own, others = passage_of(season), other_runs(season, seasons)
    days, drawn = filled_days(season, others, options, is_running)
    rng, size = generator(options.seed, *season.key, "counts of passage"), len(drawn)
    lacking = (own.daily.fish - own.fish)[own.coverage < 1]
    spread = rng.lognormal(-(_PART_DAY_LOG_SD**2) / 2, _PART_DAY_LOG_SD, (size, lacking.size))
    counted, added = float(own.fish.sum()), drawn.sum(axis=1) + spread @ lacking
    if (
        not (own.missed_days or lacking.size)
        and np.quantile(added, 0.95) < _LITTLE_FILLED * counted
    ):
        # A count that spans the run is reported as it is.
        added = np.zeros(size)
    # This mean of the logs has the least squared error on the log scale.
    base = max(counted, 0) + 0.5
    filled = max(math.exp(np.log((base + added).clip(0.5)).mean()) - base, 0) if added.any() else 0
    removed = season.value(REMOVALS.name) or 0.0
    noise = rng.standard_normal((2, size)) * [
        [math.hypot(*own.sd)],
        [season.value(REMOVALS.sd_name) or 0],
    ]
    passed = np.maximum(counted + added + noise[0], min(own.seen.sum(), counted))
    spawners = (passed - (removed + noise[1]).clip(0)).clip(0)
    fish, share = max(counted + filled - removed, 0), filled / (max(counted, 0) + filled or 1)
    lower, upper = np.quantile(spawners, [(1 - options.level) / 2, (1 + options.level) / 2])
    found = {
        "days_filled": share > _LITTLE_FILLED and not is_running,
        "much_filled": share > MUCH_FILLED and not is_running,
        "early_in_run": share > 1 - MUCH_FILLED and is_running,
        "no_other_years": share > _LITTLE_FILLED and not others,
        "removals_too_many": counted + filled - removed <= 0 and bool(removed or counted < 0),
    }
    diagnostics = {
        "filled_share": share,
        "arrived_share": 1 - share * drawn[:, days > own.days[-1]].sum() / (added.sum() or 1),
        "other_years": float(len(others)),
        "mc_error": float(np.log(base + added.clip(0)).std() / math.sqrt(size)),
    }
    flags = tuple(flag for flag, holds in found.items() if holds)
    low, middle, high = (round(float(x), 6) for x in (min(lower, fish), fish, max(upper, fish)))
    return Estimate(middle, low, high, flags, diagnostics), spawners


def fit_series(seasons: Sequence[SeasonData], options: FitOptions) -> dict[SeasonKey, Estimate]:
    """Return the estimate of the method `passage` for each season of one series."""
    return {one.key: estimate_among(one, seasons, options)[0] for one in seasons}


def forecast(
    season: SeasonData, seasons: Sequence[SeasonData], options: FitOptions
) -> tuple[Estimate, FloatArray | None]:
    """Return the total to expect from the passage so far, and the draws of its log."""
    estimate, spawners = estimate_among(season, seasons, options, True)
    if not (passage_of(season).fish.any() or estimate.diagnostics["other_years"]):
        return replace(Estimate(), flags=("early_in_run", "no_other_years")), None
    return estimate, np.log(spawners.clip(0.5))
