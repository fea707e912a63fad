"""Fit a pool, which is all the seasons of one species, and turn the result into estimates."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.estimate import Estimate
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.estimators.estimate import FitOptions
from spawnest.estimators.pooling.covariates import Covariate, PoolCovariate, track_of
from spawnest.estimators.pooling.effects import Effect, effects_of, level_shifts
from spawnest.estimators.pooling.expansions import expansion_errors, normal_scores
from spawnest.estimators.pooling.joint import Joint, fit_jointly
from spawnest.estimators.pooling.season_draws import SeasonDraws, draw_season
from spawnest.estimators.state_space import state_space
from spawnest.inference.effort import POOL_EFFORTS
from spawnest.models.curves import normal_run
from spawnest.parallel import on_cores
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


@dataclass(frozen=True)
class Pool:
    """The results of the `pooled` method for one species."""

    estimates: dict[SeasonKey, Estimate]
    log_fish: dict[SeasonKey, FloatArray]
    """Joint posterior draws of log escapement, for each season whose counts are informative."""
    effects: list[Effect] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def pools_of(seasons: Iterable[SeasonData]) -> dict[str, list[SeasonData]]:
    """Return the seasons grouped by species."""
    ordered = sorted(seasons, key=lambda season: (season.key.species, season.key))
    return {name: list(own) for name, own in groupby(ordered, lambda season: season.key.species)}


def alone(season: SeasonData, options: FitOptions) -> Estimate:
    """Return the state-space estimate, flagged `not_pooled`, for a season with no others."""
    found = state_space(season, options)
    return replace(found, flags=(*found.flags, "not_pooled"))


def _pool_of_one(season: SeasonData, options: FitOptions) -> Pool:
    """Return the pool of a single season, with draws made to match its state-space interval."""
    found = alone(season, options)
    if not (found.estimate and found.lower and found.upper):
        return Pool({season.key: found}, {})
    z = normal_scores(2000)
    z /= np.quantile(z, (1 + options.level) / 2)
    distance = np.log(np.where(z < 0, found.estimate / found.lower, found.upper / found.estimate))
    return Pool({season.key: found}, {season.key: math.log(found.estimate) + z * distance})


def _estimate(joint: Joint, place: int, extra: FloatArray, options: FitOptions) -> Estimate:
    """Return the posterior median, interval, flags and diagnostics of the season at `place`.

    `extra` holds draws of what the errors of survey life and detection add to log escapement.
    """
    controls, tail = POOL_EFFORTS[options.effort], (1 - options.level) / 2
    counted, points = joint.log_fish(place), [tail, 0.5, 1 - tail]
    # The two parts are independent. Adding 64 quantiles of one to every draw of the other gives
    # the distribution of their sum with less Monte Carlo error.
    others = np.quantile(extra, (np.arange(64) + 0.5) / 64)
    lower, middle, upper = np.quantile(np.add.outer(counted, others), points)
    by_chain = np.median(counted.reshape(-1, controls.chains), axis=0)
    effective, arrived = joint.effective(place), float(np.median(joint.arrived(place)))
    traits = joint.traits(place)
    deviation = (traits - joint.sample.expected(joint.members, place)) / joint.sample.scale
    found = {
        "noisy_fit": effective < controls.fewest_effective / 3,
        "open_interval": upper - middle > _OPEN,
        "odd_season": np.abs(np.median(deviation[:, :2], axis=0)).max() > _ODD,
        "early_in_run": arrived < _EARLY,
    }
    earliest, peak, latest = np.quantile(traits[:, 0], points).tolist()
    return Estimate(
        math.exp(middle),
        math.exp(lower),
        None if found["open_interval"] else math.exp(upper),
        tuple(flag for flag, holds in found.items() if holds),
        {
            "mc_error": math.sqrt(by_chain.var(ddof=1) / by_chain.size + counted.var() / effective),
            "effective_draws": effective,
            "arrived_share": arrived,
            "peak_day": peak,
            "peak_day_lower": earliest,
            "peak_day_upper": latest,
            "spread": math.exp(np.median(traits[:, 1])),
        },
    )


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
) -> Pool:
    """Fit the seasons of one species together, and return their estimates and covariate effects.

    `stored` holds the result of `draw_season` for each season, if it is already known. With
    `compare`, the pool is also fitted without each covariate, to measure how much that one helps.
    """
    if stored is None:
        drawn = on_cores(lambda season: draw_season(season, options), seasons, options.cores)
        stored = {season.key: one for season, one in zip(seasons, drawn, strict=True)}
    fitted = [season for season in seasons if stored[season.key]]
    blanks = {
        season.key: Estimate(flags=("search_failed",) if season.counts.any() else ())
        for season in seasons
    }
    if len(fitted) < 2:
        lone = _pool_of_one(fitted[0], options) if fitted else Pool({}, {})
        unused = [f"{one.name} is not used: an effect needs two seasons." for one in covariates]
        return Pool(blanks | lone.estimates, lone.log_fish, notes=unused)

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
    extra = expansion_errors(fitted, len(joint.sample.scale), options) + level_shifts(joint, used)

    estimates, log_fish = blanks, {}
    for place, season in enumerate(fitted):
        found = _estimate(joint, place, extra[:, place], options)
        gap = ("covariate_gap",) if any(one.tracks[place].has_gap for one in used) else ()
        estimates[season.key] = replace(found, flags=(*found.flags, *gap))
        if found.upper:
            log_fish[season.key] = joint.log_fish(place) + extra[:, place]
    for season in seasons:
        if not season.counts.any() and (few := _empty_stream(joint, season, options)) is not None:
            log_fish[season.key] = few
    return Pool(estimates, log_fish, effects_of(joint, first_draws, used, options, compare), notes)
