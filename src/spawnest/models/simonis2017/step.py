"""The 2017 model's step from one survey to the next, blind or guided by the count.

Between two surveys nothing but the end matters. The survivors are one binomial draw. A negative
binomial is a Poisson with a gamma mean and thinning a Poisson scales that mean, so the arrivals
that survive are one Poisson draw around a sum of daily gammas. This is exact.

Fish come in clumps, so a blind step seldom lands near a large count. The guided step holds one day
back, at random, and gives it whatever of the count the survivors and the other days leave. The
weight is that day's negative binomial chance, times the number of days, times its share of the
arrivals seen. The shares sum to one over the days, so the likelihood stays unbiased.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.inference.model_interface import ARRIVED, FIRST_PARAMETER, PRESENT
from spawnest.kernels.arithmetic import (
    exp,
    log,
    log_bessel_i0,
    log_factorial,
    log_gamma,
    point_on_circle,
)
from spawnest.kernels.compiling import kernel
from spawnest.kernels.count_draws import fill_binomial, fill_poisson
from spawnest.kernels.draws import RandomState, fill_log_gamma, reserve, uniform_at
from spawnest.kernels.small_gammas import fill_gamma

if TYPE_CHECKING:
    from spawnest.models.simonis2017.model import Model2017

YEAR = 365.0
TURN = 2 * math.pi / YEAR
_BLIND_SHARE, _BLIND_WEIGHT = 0.125, 1e-4
"""A guided particle fails outright if too many fish are seen, as all do far from the maximum. So
this share stay blind, and stand for this much of the likelihood: too little to add noise."""
_NO_DAY = -math.inf
_AT_ONCE = 1024
"""So many particles stay in a fast cache through all the days of a step."""

# The memo's a0, a1 and a2 are so correlated that a random walk in them gets nowhere, so particles
# hold the same curve as its area, peak and sharpness, and mortality by its two ends.
PARAMETERS = (
    "log_escapement",
    "peak_day",
    "log_sharpness",
    "log_theta",
    "log_first_mortality",
    "log_last_mortality",
)
(_ESCAPEMENT, _PEAK, _SHARPNESS, _LOG_THETA, _FIRST_MORTALITY, _LAST_MORTALITY) = range(
    FIRST_PARAMETER, FIRST_PARAMETER + len(PARAMETERS)
)
_A0, _A1, _A2 = range(_LAST_MORTALITY + 1, _LAST_MORTALITY + 4)

# Rows of scratch. The first three follow the particles' own order.
_THETA, _FIRST, _LAST, _SURVIVAL, _ARRIVING, _HELD_DAY, _HELD_SCALE, _SCALE, _DRAWN, _SPARE = range(
    10
)
ROWS, WORK_ROWS = _A2 + 1, _SPARE + 2


@kernel
def _derive_curve(particles: FloatArray) -> None:
    """a0 is that of the gammas' scale, which is the mean over theta."""
    a0, a1, a2, peak = particles[_A0], particles[_A1], particles[_A2], particles[_PEAK]
    log_fish, log_theta = particles[_ESCAPEMENT], particles[_LOG_THETA]
    log_sharpness = particles[_SHARPNESS]
    for i in range(a0.size):
        a1[i] = exp(log_sharpness[i])
    for i in range(a0.size):
        a0[i] = log_fish[i] - math.log(YEAR) - log_bessel_i0(a1[i]) - log_theta[i]
    for i in range(a0.size):
        turn = peak[i] / YEAR
        cosine, sine = point_on_circle(turn - np.floor(turn + 0.5))
        a1[i], a2[i] = a1[i] * cosine, a1[i] * sine


@kernel
def _copy_first(values: FloatArray, start: int) -> None:
    first, rest = values[0], values[start:]
    for i in range(rest.size):
        rest[i] = first


@kernel
def _draw_days(
    process: "Model2017",
    survey: int,
    own: int,
    particles: FloatArray,
    work: FloatArray,
    random_state: RandomState,
    at: int,
    size: int,
) -> None:
    """The chance of surviving the step, and the mean arrivals that do, but for the day held.

    The first `own` particles have parameters of their own, and the rest have the first one's.
    """
    theta, first, last = work[_THETA, :size], work[_FIRST], work[_LAST]
    hazard, arriving, held_day = work[_SURVIVAL, :size], work[_ARRIVING], work[_HELD_DAY]
    held_scale, scale, drawn = work[_HELD_SCALE], work[_SCALE, :size], work[_DRAWN, :size]
    a0, a1, a2 = particles[_A0, at:], particles[_A1, at:], particles[_A2, at:]
    for row in range(3):
        logs, natural = particles[_LOG_THETA + row, at:], work[row]
        for i in range(own):
            natural[i] = exp(logs[i])
    for i in range(size):
        hazard[i] = arriving[i] = 0.0
    _copy_first(theta, own)
    # Backwards from the survey, so that `hazard` is what each day's arrivals have yet to face.
    for day in range(int(process.days[survey + 1]) - 1, int(process.days[survey]) - 1, -1):
        cosine, sine = math.cos(TURN * day), math.sin(TURN * day)
        along = min((day - process.days[0]) / (process.last_day - process.days[0]), 1.0)
        for i in range(own):
            scale[i] = exp(a0[i] + a1[i] * cosine + a2[i] * sine - hazard[i])
        for i in range(own):
            hazard[i] += first[i] + (last[i] - first[i]) * along
        _copy_first(scale, own)
        fill_gamma(random_state, theta, drawn, work[_SPARE:])
        if process.guided:
            for i in range(size):
                held = held_day[i] == day
                held_scale[i] = scale[i] if held else held_scale[i]
                drawn[i] = 0.0 if held else drawn[i]
        for i in range(size):
            arriving[i] += scale[i] * drawn[i]
    for i in range(own):
        hazard[i] = exp(-hazard[i])
    _copy_first(hazard, own)


@kernel
def _land_blind(
    present: FloatArray, arrived: FloatArray, work: FloatArray, random_state: RandomState
) -> None:
    survivors = work[_DRAWN, : present.size]
    fill_binomial(random_state, present, work[_SURVIVAL], survivors, work[_SPARE:])
    fill_poisson(random_state, work[_ARRIVING], present, work[_SPARE:])
    for i in range(present.size):
        # Fish that came and died within one step are missed, so this is whole only in daily steps.
        arrived[i] += present[i]
        present[i] += survivors[i]


@kernel
def _weigh(count: float, seen: float, present: FloatArray, log_weights: FloatArray) -> None:
    constant, log_missed = count * math.log(seen) - math.lgamma(count + 1.0), log(1.0 - seen)
    for i in range(present.size):
        missed = max(present[i] - count, 0.0)
        density = log_factorial(present[i]) - log_factorial(missed) + constant
        density += missed * log_missed if missed > 0.0 else 0.0
        log_weights[i] += density if present[i] >= count else -math.inf


@kernel
def _land_on_count(
    count: float,
    seen: float,
    days: float,
    present: FloatArray,
    arrived: FloatArray,
    work: FloatArray,
    random_state: RandomState,
    log_weights: FloatArray,
) -> None:
    """The fish seen are drawn first, and then those missed. A blind particle misses them all."""
    size, spare = present.size, work[_SPARE:]
    theta, survival, arriving = work[_THETA], work[_SURVIVAL], work[_ARRIVING]
    aim, scale = work[_HELD_DAY], work[_HELD_SCALE]
    given, drawn = work[_SCALE, :size], work[_DRAWN, :size]
    old_seen, others_seen = work[_FIRST, :size], work[_LAST, :size]
    for i in range(size):
        blind = aim[i] == _NO_DAY
        aim[i], scale[i] = 0.0 if blind else seen, 0.0 if blind else scale[i]
    for i in range(size):
        given[i], drawn[i] = aim[i] * survival[i], aim[i] * arriving[i]
    fill_binomial(random_state, present, given, old_seen, spare)
    fill_poisson(random_state, drawn, others_seen, spare)
    for i in range(size):
        present[i] -= old_seen[i]
        survival[i] = min((survival[i] - given[i]) / max(1.0 - given[i], 1e-300), 1.0)
    for i in range(size):
        new, odds = count - old_seen[i], seen * scale[i] + 1e-300
        held = max(new - others_seen[i], 0.0)
        given[i] = theta[i] + held
        density = log_gamma(given[i]) - log_gamma(theta[i]) - log_factorial(held)
        density += held * log(odds) - given[i] * log(1.0 + odds)
        density += log(days * held / new if new > 0.0 else 1.0)
        others_seen[i] = density if new >= others_seen[i] else -math.inf
    fill_log_gamma(random_state, given, drawn)
    for i in range(size):
        held_mean = exp(drawn[i]) * scale[i] / (1.0 + seen * scale[i])
        arriving[i] = (1.0 - aim[i]) * (arriving[i] + held_mean)
    _land_blind(present, arrived, work, random_state)
    for i in range(size):
        drawn[i] = math.log(_BLIND_WEIGHT / _BLIND_SHARE)
    _weigh(count, seen, present, drawn)
    guided_share = math.log((1.0 - _BLIND_WEIGHT) / (1.0 - _BLIND_SHARE))
    for i in range(size):
        log_weights[i] += others_seen[i] + guided_share if aim[i] else drawn[i]
    for i in range(size):
        present[i] += count if aim[i] else 0.0
        arrived[i] += count - old_seen[i] if aim[i] else 0.0


@kernel
def step(
    process: "Model2017",
    survey: int,
    moved: bool,
    particles: FloatArray,
    work: FloatArray,
    random_state: RandomState,
    log_weights: FloatArray,
) -> None:
    if survey == 0:
        for i in range(log_weights.size):
            particles[PRESENT, i] = particles[ARRIVED, i] = 0.0
    if survey == 0 or moved:
        _derive_curve(particles)
    count, seen = process.counts[survey], process.seen_share[survey]
    since, days = process.days[survey], process.days[survey + 1] - process.days[survey]
    guided = process.guided and days > 0.0 and not math.isnan(count)
    for at in range(0, log_weights.size, _AT_ONCE):
        end = min(at + _AT_ONCE, log_weights.size)
        present, arrived, size = particles[PRESENT, at:end], particles[ARRIVED, at:end], end - at
        if process.guided:
            counter, held_day = reserve(random_state, size), work[_HELD_DAY]
            for i in range(size):
                place = (uniform_at(counter, i) - _BLIND_SHARE) / (1.0 - _BLIND_SHARE)
                held_day[i] = since + np.floor(days * place) if guided and place >= 0.0 else _NO_DAY
        # Outside IF2, every particle has the same parameters.
        _draw_days(process, survey, size if moved else 1, particles, work, random_state, at, size)
        if guided:
            _land_on_count(
                count, seen, days, present, arrived, work, random_state, log_weights[at:end]
            )
        else:
            _land_blind(present, arrived, work, random_state)
            if not math.isnan(count):
                _weigh(count, seen, present, log_weights[at:end])
