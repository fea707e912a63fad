"""Fit a pool, which is all the seasons of one species, and turn the result into estimates."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.estimate import Estimate
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import Estimator, FitOptions
from spawnest.evidence.joining import Indices, Joined
from spawnest.evidence.known.measured import as_measured
from spawnest.evidence.live.state_space import state_space
from spawnest.inference.convergence import convergence_of
from spawnest.inference.effort import POOL_EFFORTS
from spawnest.inference.normal_scores import shuffled_scores
from spawnest.joint.draws import stretched
from spawnest.joint.index import Index
from spawnest.models.curves import normal_run
from spawnest.models.default.doubtful_counts import believed
from spawnest.models.default.floors import carcasses_decide, fewest_fish
from spawnest.models.default.priors import is_aimed_at_peak
from spawnest.parallel import on_cores
from spawnest.pooling.covariates import Covariate, PoolCovariate, track_of
from spawnest.pooling.effects import Effect, effects_of, level_shifts
from spawnest.pooling.indices import (
    CARCASSES,
    counted_in,
    indices_of,
    recovery_centre,
    surveyed_shares,
    trapezoid_counted,
)
from spawnest.pooling.joint import Joint, fit_jointly
from spawnest.pooling.season_draws import SeasonDraws, draw_season
from spawnest.pooling.stated_values import life_shifts, stated_fish_days_per_fish
from spawnest.seeds import generator

_ODD = 4.0
"""A season is flagged if its peak day or spread is this many scales from the expected value.

Under the model's t distribution, that happens about once in sixty years.
"""
_EARLY = 0.25
"""A season is flagged if less than this share of its run had arrived by the last survey."""
_LEAST_OVERLAP = 0.2
"""Zero counts are evidence of an empty stream only if the surveys overlapped the usual run.

The shares of the usual run that are present on the survey days must sum to at least this.
"""
_OF_THE_FIT = (
    *("noisy_fit", "open_interval", "early_in_run", "pool_not_converged", "search_failed"),
    *("carcass_floor", "fit_failed", "peak_assumed", "reach_filled"),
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
    indices: Indices = field(default_factory=dict)


def _pool_of_one(season: SeasonData, options: FitOptions, fit_alone: Estimator) -> Pool:
    """Return the pool of a single season, with draws made to match its state-space interval."""
    found = as_measured(season, 1, options)[0] if season.known else fit_alone(season, options)
    found = replace(found, flags=(*found.flags, "not_pooled"))
    if not (found.estimate and found.lower and found.upper):
        return Pool({season.key: found}, {})
    z = shuffled_scores(
        POOL_EFFORTS[options.effort].kept, generator(options.seed, *season.key, "alone")
    )
    limits = found.estimate, found.lower, found.upper, options.level
    return Pool({season.key: found}, {season.key: stretched(z, *limits)})


def _checks(joint: Joint, place: int, options: FitOptions) -> Estimate:
    """Return the flags and diagnostics of the hierarchy, for the season at `place`."""
    controls, tail = POOL_EFFORTS[options.effort], (1 - options.level) / 2
    counted = joint.log_fish(place).reshape(-1, controls.chains)
    mixing, by_chain = convergence_of(counted), np.median(counted, axis=0)
    effective, arrived = joint.effective(place), float(np.median(joint.arrived(place)))
    traits, season = joint.traits(place), joint.seasons[place]
    deviation = (traits - joint.sample.expected(joint.members, place)) / joint.sample.scale
    found = {
        "noisy_fit": effective < controls.fewest_effective / 3,
        "odd_season": np.abs(np.median(deviation[:, :2], axis=0)).max() > _ODD,
        "early_in_run": arrived < _EARLY,
        "pool_not_converged": not mixing.is_reached,
        "peak_assumed": is_aimed_at_peak(season)
        and all(is_aimed_at_peak(one) for one in joint.seasons if one.key[:3] == season.key[:3]),
    }
    earliest, peak, latest = np.quantile(traits[:, 0], [tail, 0.5, 1 - tail]).tolist()
    return Estimate(
        flags=tuple(flag for flag, holds in found.items() if holds),
        diagnostics={
            "mc_error": math.sqrt(by_chain.var(ddof=1) / by_chain.size + counted.var() / effective),
            "effective_draws": effective,
            "arrived_share": arrived,
            "peak_day": peak,
            "peak_day_lower": earliest,
            "peak_day_upper": latest,
            "spread": math.exp(np.median(traits[:, 1])),
        },
    )


def _estimate(
    season: SeasonData, joined: Joined, indices: Sequence[Index], checks: Estimate, shift: float
) -> tuple[Estimate, FloatArray]:
    """Return a season's estimate and draws. `shift` is what was added to its fish-days' index."""
    log_fish = joined.log_fish(season.key, fewest_fish(season))
    found, stated = joined.estimate(season.key, log_fish), stated_fish_days_per_fish(season)
    diagnostics = {
        **checks.diagnostics,
        **found.diagnostics,
        "fish_days_per_fish": stated * math.exp(joined.error_of(indices[0]) - shift),
        "stated_fish_days_per_fish": stated,
    }
    if indices[-1].name == CARCASSES:
        recovery = math.exp(recovery_centre(season) + joined.error_of(indices[-1]))
        diagnostics["carcass_recovery"] = min(recovery, 1 if season.carcasses_are_new else math.inf)
    more = {
        "life_corrected": joined.corrects(season.key, indices[0], season.expansion_log_sd),
        "carcass_floor": carcasses_decide(season),
    }
    flags = (*checks.flags, *found.flags, *(flag for flag, holds in more.items() if holds))
    return replace(found, flags=flags, diagnostics=diagnostics), log_fish


def _with_known_seasons(pool: Pool, seasons: Sequence[SeasonData], options: FitOptions) -> Pool:
    """Return the pool with the estimate and draws of each known season set by its measurement."""
    estimates, log_fish = dict(pool.estimates), dict(pool.log_fish)
    size = POOL_EFFORTS[options.effort].kept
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
    blanks = {season.key: Estimate() for season in seasons}
    if len(fitted) < 2:
        lone = _pool_of_one(as_given[fitted[0].key], options, fit_alone) if fitted else Pool({}, {})
        unused = [f"{one.name} is not used: an effect needs two seasons." for one in covariates]
        pool = Pool(blanks | lone.estimates, lone.log_fish, notes=unused)
        return _with_known_seasons(pool, seasons, options)

    failed = [season for season in fitted if not stored[season.key]]
    fitted = [season for season in fitted if stored[season.key]]
    tried = [PoolCovariate(one, [track_of(one, season) for season in fitted]) for one in covariates]
    used = [one for one in tried if one.sd > 0]
    notes = [note for one in used for track in one.tracks for note in track.notes]
    notes += [
        f"{one.covariate.name} is not used: it has no values that vary within a season."
        for one in tried
        if not one.sd
    ]
    counted = [trapezoid_counted(season, options) for season in failed]
    checks, shifts = [Estimate(flags=("fit_failed",))] * len(failed), [0.0] * len(failed)
    log_fish, effects = {}, []
    if fitted:
        first_draws = [own for season in fitted if (own := stored[season.key])]
        joint = fit_jointly(fitted, first_draws, options, used)
        added = level_shifts(joint, used) - life_shifts(fitted, options)
        of_places = on_cores(
            partial(_checks, joint, options=options), range(len(fitted)), options.cores
        )
        for place, found in enumerate(of_places):
            counted.append(counted_in(joint, place, added[:, place]))
            gap = ("covariate_gap",) * any(one.tracks[place].has_gap for one in used)
            checks.append(replace(found, flags=(*found.flags, *gap)))
        shifts += added.mean(axis=0).tolist()
        for season in (season for season in seasons if not season.counts.any()):
            if (few := _empty_stream(joint, season, options)) is not None:
                log_fish[season.key] = few
        effects = effects_of(joint, first_draws, used, options, compare)
        del joint  # It holds most of a large pool's memory.

    surveyed = surveyed_shares(seasons)
    indices, estimates = indices_of(counted, surveyed, options), blanks
    joined = Joined(seasons, indices, options)
    for season, checked, shift in zip([*failed, *fitted], checks, shifts, strict=True):
        checked = replace(
            checked, flags=(*checked.flags, *["reach_filled"] * (season.key in surveyed))
        )
        estimates[season.key], draws = _estimate(
            season, joined, indices[season.key], checked, shift
        )
        if estimates[season.key].upper:
            log_fish[season.key] = draws
    return _with_known_seasons(Pool(estimates, log_fish, effects, notes, indices), seasons, options)
