"""Estimate the effect of each covariate, and whether it improves the prediction of the counts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.evidence.estimator import FitOptions
from spawnest.pooling.covariates import PoolCovariate
from spawnest.pooling.joint import Joint, fit_jointly, numbered
from spawnest.pooling.season_draws import SHARED, SeasonDraws
from spawnest.pooling.stated_values import detection_study, life_study


@dataclass(frozen=True)
class Effect:
    """The estimated effect of one covariate, with its interval."""

    covariate: str
    affects: str
    effect: float
    """The change in the log of the affected rate when the covariate rises by one `sd`."""
    lower: float
    upper: float
    level: float
    sd: float
    seasons: int
    gain: float
    """How much the covariate raises the log density of each season's counts, given the others.

    This leave-one-out measure is summed over the seasons.
    """
    gain_se: float


def effect_draws(joint: Joint, covariates: Sequence[PoolCovariate], number: int) -> FloatArray:
    """Return draws of one covariate's effect, averaged over the seasons in which it varies."""
    places = [place for place, track in enumerate(covariates[number].tracks) if track.sd > 0]
    return np.asarray(np.mean([joint.traits(p)[:, len(SHARED) + number] for p in places], axis=0))


def level_shifts(joint: Joint, covariates: Sequence[PoolCovariate]) -> FloatArray:
    """Return what each season's mean covariate values add to its log escapement: draws x seasons.

    If several seasons of a stream have the same given survey life or detection, that value is
    treated as their average. A season with lower detection than average, or with higher mortality,
    then had more fish than its counts suggest.
    """
    shifts = np.zeros(joint.sample.chosen.shape)
    for number, one in enumerate(covariates):
        if one.covariate.affects == "arrivals":
            continue
        sign, study = (
            (1, life_study) if one.covariate.affects == "mortality" else (-1, detection_study)
        )
        group = numbered((season.key[:3], study(season)) for season in joint.seasons)
        levels = np.array([track.level for track in one.tracks]) / one.sd
        known = np.isfinite(levels)
        usual = np.bincount(group, np.where(known, levels, 0)) / np.bincount(group, known).clip(1)
        deviation = np.where(known, levels - usual[group], 0)
        shifts += sign * np.outer(effect_draws(joint, covariates, number), deviation)
    return shifts


def effects_of(
    joint: Joint,
    first_draws: Sequence[SeasonDraws],
    covariates: Sequence[PoolCovariate],
    options: FitOptions,
    compare: bool,
) -> list[Effect]:
    """Return the estimated effect of each covariate.

    With `compare`, the pool is fitted again without each covariate to compute its `gain`. Otherwise
    the gains are NaN.
    """
    effects, tail = [], (1 - options.level) / 2
    full = joint.log_predictive() if covariates else np.empty(0)
    for number, one in enumerate(covariates):
        others = [other for other in covariates if other is not one]
        without = (
            fit_jointly(joint.seasons, first_draws, options, others).log_predictive()
            if compare
            else np.nan
        )
        gains = full - without
        middle, lower, upper = np.quantile(
            effect_draws(joint, covariates, number), [0.5, tail, 1 - tail]
        )
        effects.append(
            Effect(
                one.covariate.name,
                one.covariate.affects,
                float(middle),
                float(lower),
                float(upper),
                options.level,
                one.sd,
                sum(track.sd > 0 for track in one.tracks),
                float(gains.sum()),
                float(gains.std(ddof=1) * math.sqrt(gains.size)),
            )
        )
    return effects
