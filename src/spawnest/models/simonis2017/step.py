"""The 2017 model's step from one survey to the next, for a bootstrap filter or a guided filter.

Only the number of fish at the next survey matters, so the days between are combined exactly. The
survivors are one binomial draw. A negative binomial is a Poisson whose mean is gamma distributed,
and deaths only scale that mean. The arrivals that survive are therefore one Poisson draw, whose
mean is a sum of daily gamma draws.

The bootstrap filter simulates this step without using the count. Fish arrive in large groups, so it
seldom comes close to a large count. The guided filter chooses one day at random, the "held" day,
and does not simulate its arrivals. It gives that day the part of the count that the survivors and
the other days leave unexplained. The particle's weight is the product of three terms: the negative
binomial probability of the held day's fish, the number of days, and the held day's share of the new
fish counted. These shares sum to one over the days, so the likelihood stays unbiased.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.fast_math.arithmetic import (
    exp,
    log,
    log_bessel_i0,
    log_factorial,
    log_gamma,
    point_on_circle,
)
from spawnest.fast_math.compiling import kernel
from spawnest.fast_math.count_draws import fill_binomial, fill_poisson
from spawnest.fast_math.draws import RandomState, fill_log_gamma, reserve, uniform_at
from spawnest.fast_math.small_gammas import fill_gamma
from spawnest.inference.model_interface import ARRIVED, FIRST_PARAMETER, PRESENT

if TYPE_CHECKING:
    from spawnest.models.simonis2017.model import Model2017

YEAR = 365.0
TURN = 2 * math.pi / YEAR
_BOOTSTRAP_SHARE, _BOOTSTRAP_WEIGHT = 0.125, 1e-4
"""The share of a guided filter's particles that take the bootstrap step, and their total weight.

This is a defensive mixture. A guided particle fails if its other fish already exceed the count, and
far from the maximum likelihood they all do. The weight is too small to add noise.
"""
_NO_DAY = -math.inf
"""The held day of a particle that takes the bootstrap step."""
_BATCH_SIZE = 1024
"""Particles are processed in batches of this size, which fit in the processor's fast cache."""

# The paper's a0, a1 and a2 are so strongly correlated that IF2 cannot search over them. Particles
# therefore describe the same curve by its area, peak day and sharpness. They describe mortality by
# its values on the first and the last day.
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

# Rows of working memory. The first three are in the same order as their parameters.
_THETA, _FIRST, _LAST, _SURVIVAL, _ARRIVING, _HELD_DAY, _HELD_SCALE, _SCALE, _DRAWN, _SCRATCH = (
    range(10)
)
ROWS, WORK_ROWS = _A2 + 1, _SCRATCH + 2


@kernel
def _derive_curve(particles: FloatArray) -> None:
    """Compute each particle's a0, a1 and a2 from its escapement, peak day and sharpness.

    The stored a0 is the paper's a0 minus log theta, so the curve gives the scale of the daily gamma
    draws instead of their mean.
    """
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
    """Copy the first value into every position from `start` on."""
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
    """Draw the daily gammas between two surveys, for `size` particles from index `at` on.

    Two results go into `work`: the probability that a fish survives the step, and the Poisson mean
    of the arrivals that survive, without those of the held day.

    The first `own` particles have their own parameters. The rest share those of the first.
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
    # The days run backwards, so `hazard` is the total mortality from each day to the survey.
    for day in range(int(process.days[survey + 1]) - 1, int(process.days[survey]) - 1, -1):
        cosine, sine = math.cos(TURN * day), math.sin(TURN * day)
        along = min((day - process.days[0]) / (process.last_day - process.days[0]), 1.0)
        for i in range(own):
            scale[i] = exp(a0[i] + a1[i] * cosine + a2[i] * sine - hazard[i])
        for i in range(own):
            hazard[i] += first[i] + (last[i] - first[i]) * along
        _copy_first(scale, own)
        fill_gamma(random_state, theta, drawn, work[_SCRATCH:])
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
def _bootstrap_step(
    present: FloatArray, arrived: FloatArray, work: FloatArray, random_state: RandomState
) -> None:
    """Draw the survivors and the new arrivals without using the count, and update the particles."""
    survivors = work[_DRAWN, : present.size]
    fill_binomial(random_state, present, work[_SURVIVAL], survivors, work[_SCRATCH:])
    fill_poisson(random_state, work[_ARRIVING], present, work[_SCRATCH:])
    for i in range(present.size):
        # This leaves out fish that arrive and die within one step. It is exact for daily steps.
        arrived[i] += present[i]
        present[i] += survivors[i]


@kernel
def _add_count_likelihood(
    count: float, seen: float, present: FloatArray, log_weights: FloatArray
) -> None:
    """Add the binomial log-likelihood of the count to each particle's log weight."""
    constant, log_missed = count * math.log(seen) - math.lgamma(count + 1.0), log(1.0 - seen)
    for i in range(present.size):
        missed = max(present[i] - count, 0.0)
        density = log_factorial(present[i]) - log_factorial(missed) + constant
        density += missed * log_missed if missed > 0.0 else 0.0
        log_weights[i] += density if present[i] >= count else -math.inf


@kernel
def _guided_step(
    count: float,
    seen: float,
    days: float,
    present: FloatArray,
    arrived: FloatArray,
    work: FloatArray,
    random_state: RandomState,
    log_weights: FloatArray,
) -> None:
    """Draw the fish present so that they agree with the count, and weight the particles.

    The fish that were counted are drawn first, and then the fish that were missed. A bootstrap
    particle has a detection of zero in the first part, so all its fish are drawn in the second.
    """
    size, scratch = present.size, work[_SCRATCH:]
    theta, survival, arriving = work[_THETA], work[_SURVIVAL], work[_ARRIVING]
    # This row holds each particle's held day, until the next loop replaces it by a detection.
    detection, scale = work[_HELD_DAY], work[_HELD_SCALE]
    given, drawn = work[_SCALE, :size], work[_DRAWN, :size]
    survivors_seen, others_seen = work[_FIRST, :size], work[_LAST, :size]
    for i in range(size):
        bootstrap = detection[i] == _NO_DAY
        detection[i], scale[i] = 0.0 if bootstrap else seen, 0.0 if bootstrap else scale[i]
    for i in range(size):
        given[i], drawn[i] = detection[i] * survival[i], detection[i] * arriving[i]
    fill_binomial(random_state, present, given, survivors_seen, scratch)
    fill_poisson(random_state, drawn, others_seen, scratch)
    for i in range(size):
        present[i] -= survivors_seen[i]
        survival[i] = min((survival[i] - given[i]) / max(1.0 - given[i], 1e-300), 1.0)
    for i in range(size):
        new, odds = count - survivors_seen[i], seen * scale[i] + 1e-300
        held = max(new - others_seen[i], 0.0)
        given[i] = theta[i] + held
        density = log_gamma(given[i]) - log_gamma(theta[i]) - log_factorial(held)
        density += held * log(odds) - given[i] * log(1.0 + odds)
        density += log(days * held / new if new > 0.0 else 1.0)
        others_seen[i] = density if new >= others_seen[i] else -math.inf
    fill_log_gamma(random_state, given, drawn)
    for i in range(size):
        held_mean = exp(drawn[i]) * scale[i] / (1.0 + seen * scale[i])
        arriving[i] = (1.0 - detection[i]) * (arriving[i] + held_mean)
    _bootstrap_step(present, arrived, work, random_state)
    for i in range(size):
        drawn[i] = math.log(_BOOTSTRAP_WEIGHT / _BOOTSTRAP_SHARE)
    _add_count_likelihood(count, seen, present, drawn)
    guided_share = math.log((1.0 - _BOOTSTRAP_WEIGHT) / (1.0 - _BOOTSTRAP_SHARE))
    for i in range(size):
        log_weights[i] += others_seen[i] + guided_share if detection[i] else drawn[i]
    for i in range(size):
        present[i] += count if detection[i] else 0.0
        arrived[i] += count - survivors_seen[i] if detection[i] else 0.0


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
    """Simulate deaths and arrivals up to `survey`, and weight each particle by the count there.

    The arguments are those of `model_interface.step`.
    """
    if survey == 0:
        for i in range(log_weights.size):
            particles[PRESENT, i] = particles[ARRIVED, i] = 0.0
    if survey == 0 or moved:
        _derive_curve(particles)
    count, seen = process.counts[survey], process.seen_share[survey]
    since, days = process.days[survey], process.days[survey + 1] - process.days[survey]
    guided = process.guided and days > 0.0 and not math.isnan(count)
    for at in range(0, log_weights.size, _BATCH_SIZE):
        end = min(at + _BATCH_SIZE, log_weights.size)
        present, arrived, size = particles[PRESENT, at:end], particles[ARRIVED, at:end], end - at
        if process.guided:
            counter, held_day = reserve(random_state, size), work[_HELD_DAY]
            for i in range(size):
                place = (uniform_at(counter, i) - _BOOTSTRAP_SHARE) / (1.0 - _BOOTSTRAP_SHARE)
                held_day[i] = since + np.floor(days * place) if guided and place >= 0.0 else _NO_DAY
        # Outside IF2, every particle has the same parameters.
        _draw_days(process, survey, size if moved else 1, particles, work, random_state, at, size)
        if guided:
            _guided_step(
                count, seen, days, present, arrived, work, random_state, log_weights[at:end]
            )
        else:
            _bootstrap_step(present, arrived, work, random_state)
            if not math.isnan(count):
                _add_count_likelihood(count, seen, present, log_weights[at:end])
