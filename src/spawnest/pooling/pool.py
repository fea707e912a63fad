"""Fit a pool, which is all the seasons of one species, and turn the result into estimates."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.estimate import Estimate
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import Estimator, FitOptions
from spawnest.evidence.known.measured import as_measured
from spawnest.evidence.live.state_space import state_space
from spawnest.inference.convergence import convergence_of
from spawnest.inference.effort import POOL_EFFORTS
from spawnest.inference.variance_components import normal_scores
from spawnest.models.curves import normal_run
from spawnest.models.default.doubtful_counts import believed
from spawnest.models.default.floors import fewest_fish, with_floors
from spawnest.parallel import on_cores
from spawnest.pooling.calibration import Calibrated, calibrate
from spawnest.pooling.covariates import Covariate, PoolCovariate, track_of
from spawnest.pooling.effects import Effect, effects_of, level_shifts
from spawnest.pooling.joint import Joint, fit_jointly
from spawnest.pooling.season_draws import SeasonDraws, draw_season
from spawnest.seeds import generator

_ODD = 4.0
"""A season is flagged if its peak day or spread is this many scales from the expected value.

Under the model's t distribution, that happens about once in sixty years.
"""
_EARLY = 0.25
"""A season is flagged if less than this share of its run had arrived by the last survey."""
_OPEN = math.log(30.0)
"""An upper limit over 30 times the estimate is left blank, because only the prior sets it."""
_LEAST_OVERLAP = 0.2
"""Zero counts are evidence of an empty stream only if the surveys overlapped the usual run.

The shares of the usual run that are present on the survey days must sum to at least this.
"""
_DRAWS_ALONE = 2000
_OF_THE_FIT = (
    *("noisy_fit", "open_interval", "early_in_run", "pool_not_converged", "search_failed"),
    "carcass_floor",
)
"""The flags that question a fitted number, and so do not apply to a known escapement."""


@dataclass(frozen=True)
class Pool:
    """The results of the `pooled` method for one species."""

    estimates: dict[SeasonKey, Estimate]
    log_fish: dict[SeasonKey, FloatArray]
    """Joint posterior draws of log escapement, for each season whose counts are informative."""
    effects: list[Effect] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def _pool_of_one(season: SeasonData, options: FitOptions, fit_alone: Estimator) -> Pool:
    """Return the pool of a single season, with draws made to match its state-space interval."""
    found = as_measured(season, 1, options)[0] if season.known else fit_alone(season, options)
    found = replace(found, flags=(*found.flags, "not_pooled"))
    if not (found.estimate and found.lower and found.upper):
        return Pool({season.key: found}, {})
    z = normal_scores(_DRAWS_ALONE)
    z /= np.quantile(z, (1 + options.level) / 2)
    distance = np.log(np.where(z < 0, found.estimate / found.lower, found.upper / found.estimate))
    return Pool({season.key: found}, {season.key: math.log(found.estimate) + z * distance})


def _estimate(joint: Joint, place: int, calibrated: Calibrated, options: FitOptions) -> Estimate:
    """Return the posterior median, interval, flags and diagnostics of the season at `place`."""
    controls, tail = POOL_EFFORTS[options.effort], (1 - options.level) / 2
    counted, expansion, points = calibrated.counted, calibrated.expansion, [tail, 0.5, 1 - tail]
    # The two parts are independent. Adding 64 quantiles of one to every draw of the other gives
    # the distribution of their sum with less Monte Carlo error.
    others = np.quantile(expansion, (np.arange(64) + 0.5) / 64)
    lower, middle, upper = np.quantile(np.add.outer(counted, others), points)
    mixing = [convergence_of(part.reshape(-1, controls.chains)) for part in (counted, expansion)]
    rhat, ess = max(one.rhat for one in mixing), min(one.effective_draws for one in mixing)
    by_chain = np.median(counted.reshape(-1, controls.chains), axis=0)
    effective, arrived = joint.effective(place), float(np.median(joint.arrived(place)))
    traits = joint.traits(place)
    deviation = (traits - joint.sample.expected(joint.members, place)) / joint.sample.scale
    found = {
        "noisy_fit": effective < controls.fewest_effective / 3,
        "open_interval": upper - middle > _OPEN,
        "odd_season": np.abs(np.median(deviation[:, :2], axis=0)).max() > _ODD,
        "early_in_run": arrived < _EARLY,
        "pool_not_converged": not all(one.is_reached for one in mixing),
    }
    earliest, peak, latest = np.quantile(traits[:, 0], points).tolist()
    return Estimate(
        math.exp(middle),
        math.exp(lower),
        None if found["open_interval"] else math.exp(upper),
        (*(flag for flag, holds in found.items() if holds), *calibrated.flags),
        {
            "mc_error": math.sqrt(by_chain.var(ddof=1) / by_chain.size + counted.var() / effective),
            "effective_draws": effective,
            "arrived_share": arrived,
            "peak_day": peak,
            "peak_day_lower": earliest,
            "peak_day_upper": latest,
            "spread": math.exp(np.median(traits[:, 1])),
            "rhat": rhat,
            "ess": ess,
            **calibrated.diagnostics,
        },
    )


def _above_floor(season: SeasonData, log_fish: FloatArray) -> FloatArray:
    """Return draws of log escapement, raised as `with_floors` raises the estimate and interval."""
    floor = math.log(fewest_fish(season))
    return np.asarray(np.maximum(log_fish + max(floor - np.median(log_fish), 0), floor))


def _with_known_seasons(pool: Pool, seasons: Sequence[SeasonData], options: FitOptions) -> Pool:
    """Return the pool with the estimate and draws of each known season set by its measurement."""
    estimates, log_fish = dict(pool.estimates), dict(pool.log_fish)
    size = next((draws.size for draws in log_fish.values()), _DRAWS_ALONE)
    for season in (season for season in seasons if season.known):
        measured, log_fish[season.key] = as_measured(season, size, options)
        fitted = estimates[season.key]
        flags = (*measured.flags, *(flag for flag in fitted.flags if flag not in _OF_THE_FIT))
        estimates[season.key] = replace(measured, flags=flags, diagnostics=fitted.diagnostics)
    return replace(pool, estimates=estimates, log_fish=log_fish)


def _empty_stream(joint: Joint, season: SeasonData, options: FitOptions) -> FloatArray | None:
    """Return draws of log escapement for a season in which no fish were counted.

    The draws say how many fish the surveys could have missed, if the run had its usual timing.
    Return None if the series has no fitted season, or if the surveys missed the usual run.
    """
    alike = [at for at, other in enumerate(joint.seasons) if other.key[:3] == season.key[:3]]
    if not alike:
        return None
    usual = np.median(joint.sample.streams[:, joint.members.stream[alike[0]]], axis=0)
    spread = math.hypot(math.exp(usual[1]), np.median(joint.sample.scale[:, 0]))
    present = normal_run(season.days, usual[0], spread, season.survey_life)
    if present.sum() < _LEAST_OVERLAP:
        return None
    rng, size = generator(options.seed, *season.key, "unseen"), len(joint.sample.scale)
    return np.log(0.5 + rng.gamma(0.5, 1 / (present @ season.seen_share), size))


def fit_pool(
    seasons: Sequence[SeasonData],
    options: FitOptions,
    covariates: Sequence[Covariate] = (),
    stored: Mapping[SeasonKey, SeasonDraws | None] | None = None,
    compare: bool = True,
    fit_alone: Estimator = state_space,
) -> Pool:
    """Fit the seasons of one species together, and return their estimates and covariate effects.

    `stored` holds the result of `draw_season` for each season, if it is already known. With
    `compare`, the pool is also fitted without each covariate, to measure how much that one helps.
    `fit_alone` estimates a season that has no other to pool with.
    """
    as_given = {season.key: season for season in seasons}
    seasons = [believed(as_given[key]) for key in sorted(as_given)]
    fitted = [season for season in seasons if season.counts.any()]
    if stored is None:
        drawn = on_cores(lambda season: draw_season(season, options), fitted, options.cores)
        stored = {season.key: one for season, one in zip(fitted, drawn, strict=True)}
    if len(fitted) > 1:
        fitted = [season for season in fitted if stored[season.key]]
    blanks = {
        season.key: Estimate(flags=("search_failed",) if season.counts.any() else ())
        for season in seasons
    }
    if len(fitted) < 2:
        lone = _pool_of_one(as_given[fitted[0].key], options, fit_alone) if fitted else Pool({}, {})
        unused = [f"{one.name} is not used: an effect needs two seasons." for one in covariates]
        pool = Pool(blanks | lone.estimates, lone.log_fish, notes=unused)
        return _with_known_seasons(pool, seasons, options)

    tried = [PoolCovariate(one, [track_of(one, season) for season in fitted]) for one in covariates]
    used = [one for one in tried if one.sd > 0]
    notes = [note for one in used for track in one.tracks for note in track.notes]
    notes += [
        f"{one.covariate.name} is not used: it has no values that vary within a season."
        for one in tried
        if not one.sd
    ]
    first_draws = [draws for season in fitted if (draws := stored[season.key])]
    joint = fit_jointly(fitted, first_draws, options, used)
    places = range(len(fitted))
    calibrated = calibrate(
        fitted,
        [joint.log_fish(place) for place in places],
        [joint.carcass_index(place) for place in places],
        level_shifts(joint, used),
        options,
    )

    estimates, log_fish = blanks, {}
    for place, season, parts in zip(places, fitted, calibrated, strict=True):
        found = with_floors(season, _estimate(joint, place, parts, options))
        gap = ("covariate_gap",) if any(one.tracks[place].has_gap for one in used) else ()
        estimates[season.key] = replace(found, flags=(*found.flags, *gap))
        if found.upper:
            log_fish[season.key] = _above_floor(season, parts.counted + parts.expansion)
    for season in seasons:
        if not season.counts.any() and (few := _empty_stream(joint, season, options)) is not None:
            log_fish[season.key] = few
    effects = effects_of(joint, first_draws, used, options, compare)
    return _with_known_seasons(Pool(estimates, log_fish, effects, notes), seasons, options)
