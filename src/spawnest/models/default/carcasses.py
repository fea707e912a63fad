"""The default model's carcasses: they come from its deaths, vanish, and are partly found.

A carcass vanishes at a constant rate. Each survey finds a share of those that are lying in the
stream. If the crew counts new carcasses, those found are never counted again.

The parameters are the rate of vanishing and the *recovery*, which is the share of all dead fish
that regular surveys find. The share that one survey finds follows from these two.
"""

import math
from functools import lru_cache

import numpy as np
import scipy

from spawnest.arrays import FloatArray
from spawnest.data.lognormal import log_sd
from spawnest.data.season_data import SeasonData
from spawnest.fast_math.arithmetic import exp, log
from spawnest.fast_math.compiling import inlined, kernel
from spawnest.inference.normal_scores import normal_scores
from spawnest.models.default.model import (
    CARCASS_SCALE,
    DIED,
    ESCAPEMENT,
    FOUND_SHARE,
    LIFE,
    LYING,
    NOT_ARRIVED,
    PARAMETERS,
    RECOVERY,
    STAGE,
    VANISHING,
    VANISHING_RATE,
    DefaultModel,
)

LOG_VANISHING = math.log(0.06), 1.0
"""The prior of the log of the daily rate at which carcasses vanish: 90% is from 1% to 31%."""
_LOGIT_FOUND = 0.3, 1.2
"""The prior of the logit of the share that a thorough survey finds: 90% is from 16% to 91%."""
_POOR_SHARE, _POOR_MEAN = 0.3, 2.0
"""This share of the prior is for a poor recovery, after floods or where crews hardly look.

Minus the log of that recovery is exponential with this mean, so one carcass in a thousand is rare
but possible.
"""
_ASSUMED_RECOVERY_CV = 0.25
_WIDEST_SCORE, _SCORES = 5.0, 81
_USUAL_GAP = 7.0


def usual_gap(season: SeasonData) -> float:
    """Return the usual number of days between two searches for carcasses."""
    found = season.carcasses
    days = np.unique(season.days if found is None else season.days[~np.isnan(found)])
    return float(np.median(np.diff(days))) if days.size > 1 else _USUAL_GAP


@lru_cache(maxsize=64)
def _log_recoveries(gap: float, stated: float | None, stated_sd: float | None) -> FloatArray:
    """Return the quantiles of the prior of log recovery, at evenly spaced normal scores."""
    chances = scipy.special.ndtr(np.linspace(-_WIDEST_SCORE, _WIDEST_SCORE, _SCORES))
    if stated is not None:
        sd = float(log_sd(_ASSUMED_RECOVERY_CV if stated_sd is None else stated_sd / stated))
        # The normal distribution is cut off where the recovery would exceed one.
        below_one = scipy.special.ndtr(-math.log(stated) / max(sd, 1e-9))
        return np.asarray(math.log(stated) + sd * scipy.special.ndtri(chances * below_one))
    scores = normal_scores(200)
    found = scipy.special.expit(_LOGIT_FOUND[0] + _LOGIT_FOUND[1] * scores)[:, None]
    lost = gap * np.exp(LOG_VANISHING[0] + LOG_VANISHING[1] * scores)
    thorough = np.sort(
        np.log(found * -np.expm1(-lost) / lost / (1 - (1 - found) * np.exp(-lost))), None
    )
    grid = -np.geomspace(30, 1e-6, 2000)
    cumulative = (1 - _POOR_SHARE) * np.searchsorted(thorough, grid) / thorough.size
    cumulative += _POOR_SHARE * np.exp(grid / _POOR_MEAN)
    return np.asarray(np.interp(chances, cumulative, grid))


def log_recoveries(season: SeasonData) -> FloatArray:
    """Return the table that turns the parameter `recovery_score` into the log of the recovery."""
    return _log_recoveries(usual_gap(season), season.carcass_recovery, season.carcass_recovery_sd)


@inlined
def _rates(recovery: float, lost: float) -> tuple[float, float]:
    """Return the share that one survey finds, and the rate of vanishing over the usual gap.

    `lost` is that rate as drawn. It is lowered if even a perfect search could not reach `recovery`.
    """
    lost = max(min(lost, (1.0 - recovery * recovery) / recovery), 1e-6)
    stays = math.exp(-lost)
    found = recovery * (1.0 - stays) / max((1.0 - stays) / lost - recovery * stays, 1e-12)
    return min(found, 1.0), lost


@kernel
def set_carcass_rates(process: DefaultModel, particles: FloatArray) -> None:
    """Set each particle's daily rate of vanishing and the share that one survey finds."""
    table, gap = process.log_recoveries, process.usual_gap
    for i in range(particles.shape[1]):
        place = (particles[RECOVERY, i] / _WIDEST_SCORE + 1.0) * 0.5 * (_SCORES - 1)
        place = min(max(place, 0.0), _SCORES - 1.001)
        below = int(place)
        recovery = exp(table[below] + (place - below) * (table[below + 1] - table[below]))
        found, lost = _rates(recovery, gap * exp(particles[VANISHING, i]))
        particles[FOUND_SHARE, i], particles[VANISHING_RATE, i] = found, lost / gap
        if process.for_rescaling:
            counted = recovery if process.carcasses_are_new else found * gap / lost / _USUAL_GAP
            index = log(counted) + particles[CARCASS_SCALE, i]
            particles[ESCAPEMENT, i] -= index
            particles[LIFE, i] += index


@kernel
def add_deaths(particles: FloatArray, days: float, dead: FloatArray) -> None:
    """Let carcasses vanish for `days`, and add the fish that died in that time.

    The deaths are spread evenly over the days. `dead` is scratch space.
    """
    died, lying, rate = particles[DIED], particles[LYING], particles[VANISHING_RATE]
    for i in range(dead.size):
        dead[i] = 1.0 - particles[NOT_ARRIVED, i]
    for row in range(STAGE, 0):
        stage = particles[row]
        for i in range(dead.size):
            dead[i] -= stage[i]
    for i in range(dead.size):
        lost = rate[i] * days
        stays = exp(-lost)
        lying[i] = lying[i] * stays + max(dead[i] - died[i], 0.0) * (1.0 - stays) / lost
        died[i] = dead[i]


def _log_index(
    table: FloatArray, gap: float, are_new: bool, score: FloatArray, log_vanishing: FloatArray
) -> FloatArray:
    """Return the log of the carcass index: the recovery, or weekly sightings for each carcass."""
    log_recovery = np.interp(score, np.linspace(-_WIDEST_SCORE, _WIDEST_SCORE, _SCORES), table)
    if are_new:
        return log_recovery
    # This is `_rates` for arrays.
    recovery = np.exp(log_recovery)
    lost = np.minimum(gap * np.exp(log_vanishing), (1 - recovery**2) / recovery).clip(1e-6)
    stays = np.exp(-lost)
    found = (recovery * (1 - stays) / ((1 - stays) / lost - recovery * stays).clip(1e-12)).clip(
        max=1
    )
    return np.asarray(np.log(found * gap / lost / _USUAL_GAP))


def log_carcass_index(model: DefaultModel, parameters: FloatArray) -> FloatArray:
    """Return the log of the carcasses counted for each dead fish, for each row of `parameters`.

    For new carcasses this is the recovery. For all those lying, it is how often weekly surveys
    would see one carcass. Both include the parameter `log_carcass_scale`.
    """
    of = dict(zip(PARAMETERS, parameters.T, strict=False))
    drawn = (of["recovery_score"], of["log_vanishing"])
    index = _log_index(model.log_recoveries, model.usual_gap, model.carcasses_are_new, *drawn)
    return np.asarray(index + of["log_carcass_scale"])


def index_prior(season: SeasonData) -> tuple[float, float]:
    """Return the centre and spread of the log carcass index under a season's own prior.

    They are the median, and the standard deviation that matches the central 80%. The long tail of
    poor recoveries would otherwise decide both.
    """
    scores = normal_scores(40)
    score, other = (grid.ravel() for grid in np.meshgrid(scores, scores))
    given = (log_recoveries(season), usual_gap(season), season.carcasses_are_new)
    index = _log_index(*given, score, LOG_VANISHING[0] + LOG_VANISHING[1] * other)
    low, middle, high = np.quantile(index, [0.1, 0.5, 0.9])
    return float(middle), float((high - low) / (2 * scipy.special.ndtri(0.9)))
