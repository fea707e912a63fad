"""What the covariates do, and whether they help to explain the counts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.estimators.estimate import FitOptions
from spawnest.estimators.pooling.covariates import PoolCovariate
from spawnest.estimators.pooling.expansions import detection_study, life_study
from spawnest.estimators.pooling.joint import Joint, fit_jointly, numbered
from spawnest.estimators.pooling.season_draws import SHARED, SeasonDraws


@dataclass(frozen=True)
class Effect:
    covariate: str
    affects: str
    effect: float
    """On the log of the rate, for each `sd` of the covariate."""
    lower: float
    upper: float
    level: float
    sd: float
    seasons: int
    gain: float
    """In the log density of each season's counts given the others, over the model without it."""
    gain_se: float


def effect_draws(joint: Joint, laid: Sequence[PoolCovariate], number: int) -> FloatArray:
    """The mean over the seasons in which the covariate varies."""
    places = [place for place, track in enumerate(laid[number].tracks) if track.sd > 0]
    return np.asarray(np.mean([joint.traits(p)[:, len(SHARED) + number] for p in places], axis=0))


def level_shifts(joint: Joint, laid: Sequence[PoolCovariate]) -> FloatArray:
    """Draws x seasons: what a season's mean covariate adds to its log escapement.

    Where a stream's seasons share one stated life or detection, that is taken as their average.
    A murky year then saw less, and a year of fast deaths had more fish for its fish-days.
    """
    shifts = np.zeros(joint.sample.chosen.shape)
    for number, one in enumerate(laid):
        if one.covariate.affects == "arrivals":
            continue
        sign, study = (
            (1, life_study) if one.covariate.affects == "mortality" else (-1, detection_study)
        )
        group = numbered((season.key[:3], study(season)) for season in joint.seasons)
        levels = np.array([track.level for track in one.tracks]) / one.sd
        known = np.isfinite(levels)
        usual = np.bincount(group, np.where(known, levels, 0)) / np.bincount(group, known).clip(1)
        off = np.where(known, levels - usual[group], 0)
        shifts += sign * np.outer(effect_draws(joint, laid, number), off)
    return shifts


def effects_of(
    joint: Joint,
    plain: Sequence[SeasonDraws],
    laid: Sequence[PoolCovariate],
    options: FitOptions,
    compare: bool,
) -> list[Effect]:
    """To `compare` is to fit the pool again without each covariate. Otherwise the gains are NaN."""
    effects, tail = [], (1 - options.level) / 2
    full = joint.log_predictive() if laid else np.empty(0)
    for number, one in enumerate(laid):
        others = [other for other in laid if other is not one]
        without = (
            fit_jointly(joint.seasons, plain, options, others).log_predictive()
            if compare
            else np.nan
        )
        gains = full - without
        middle, lower, upper = np.quantile(effect_draws(joint, laid, number), [0.5, tail, 1 - tail])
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
