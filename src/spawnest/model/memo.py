"""The model of Simonis and Caldwell (2017), equations 4 to 8, exactly as written.

Each day some fish die (binomial), then others arrive (negative binomial); counts are binomial.
Rates are taken at the start of the day, and the stream is empty on the start date.

Between two surveys nothing but the end matters. The survivors are one binomial draw. A negative
binomial is a Poisson with a gamma mean and thinning a Poisson scales that mean, so the arrivals
that survive are one Poisson draw around a sum of daily gammas. This is exact.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.model.fish_days import centre_of_counts, fish_days
from spawnest.model.kernels.arithmetic import (
    exp,
    log,
    log_bessel_i0,
    log_factorial,
    point_on_circle,
)
from spawnest.model.kernels.compiling import kernel
from spawnest.model.kernels.count_draws import fill_binomial, fill_poisson
from spawnest.model.kernels.draws import Stream
from spawnest.model.kernels.small_gammas import fill_gamma
from spawnest.model.process import (
    ARRIVED,
    FIRST_PARAMETER,
    PRESENT,
    Priors,
    Problem,
    register_step,
)
from spawnest.model.timeline import Timeline
from spawnest.surveys.assumptions import SeasonData

YEAR = 365.0
_TURN = 2 * math.pi / YEAR
_AT_ONCE = 1024
"""So many particles stay in a fast cache through all the days of a step."""
LEAD_DAYS = 45
"""A fit starts with an empty stream this long before the first survey."""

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


@dataclass(frozen=True)
class MemoParameters:
    """The memo's own symbols: theta (equation 6), a0 to a2 (5), mu0 and mu1 (7), rho (4)."""

    theta: float
    a0: float
    a1: float
    a2: float
    mu0: float
    mu1: float
    rho: float

    def arrival_rate(self, day: FloatArray) -> FloatArray:
        return np.exp(self.a0 + self.a1 * np.cos(_TURN * day) + self.a2 * np.sin(_TURN * day))

    def mortality(self, day: FloatArray) -> FloatArray:
        return self.mu0 + self.mu1 * day / YEAR


class MemoRun(NamedTuple):
    """The 2017 model, bound to one season's surveys."""

    counts: FloatArray
    seen_share: FloatArray
    days: FloatArray
    """The start date, then the day of each step."""
    last_day: float
    """Mortality is held as its values on the start date and on this day."""
    rows: int = _A2 + 1
    work_rows: int = 9

    def encode(self, memo: MemoParameters) -> FloatArray:
        """The memo's parameters in the form that particles hold."""
        from scipy.special import i0e

        sharpness = math.hypot(memo.a1, memo.a2)
        area = memo.a0 + sharpness + math.log(YEAR * i0e(sharpness))
        ends = memo.mortality(np.array([self.days[0], self.last_day]))
        with np.errstate(divide="ignore"):
            logs = np.log([sharpness, memo.theta, *ends])
        return np.array([area, math.atan2(memo.a2, memo.a1) / _TURN, *logs])

    def survey_life(self, parameters: FloatArray) -> float:
        """The mean life that the mortality at the run's peak implies, in days."""
        ends = np.exp(parameters[-2:])
        return float(1 / np.interp(parameters[1], [self.days[0], self.last_day], ends))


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
def _advance(
    process: MemoRun,
    survey: int,
    moved: bool,
    particles: FloatArray,
    work: FloatArray,
    stream: Stream,
    at: int,
) -> None:
    """Move the `_AT_ONCE` particles from column `at` on."""
    end = min(at + _AT_ONCE, particles.shape[1])
    size = end - at
    theta, first, last = work[0, :size], work[1, :size], work[2, :size]
    drawn, hazard, arriving = work[3, :size], work[4, :size], work[5, :size]
    scale, spare = work[6, :size], work[7:]
    a0, a1, a2 = particles[_A0, at:end], particles[_A1, at:end], particles[_A2, at:end]
    # Outside IF2 every particle has the same parameters, and one of them stands for all.
    own = size if moved else 1
    for row in range(3):
        logs, natural = particles[_LOG_THETA + row, at:end], work[row]
        for i in range(own):
            natural[i] = exp(logs[i])
    for i in range(size):
        hazard[i] = arriving[i] = 0.0
    _copy_first(theta, own)
    # Backwards from the survey, so that `hazard` is what each day's arrivals have yet to face.
    for day in range(int(process.days[survey + 1]) - 1, int(process.days[survey]) - 1, -1):
        cosine, sine = math.cos(_TURN * day), math.sin(_TURN * day)
        along = min((day - process.days[0]) / (process.last_day - process.days[0]), 1.0)
        for i in range(own):
            scale[i] = exp(a0[i] + a1[i] * cosine + a2[i] * sine - hazard[i])
        for i in range(own):
            hazard[i] += first[i] + (last[i] - first[i]) * along
        _copy_first(scale, own)
        fill_gamma(stream, theta, drawn, spare)
        for i in range(size):
            arriving[i] += scale[i] * drawn[i]
    _copy_first(hazard, own)
    for i in range(size):
        hazard[i] = exp(-hazard[i])
    present, arrived = particles[PRESENT, at:end], particles[ARRIVED, at:end]
    fill_binomial(stream, present, hazard, drawn, spare)
    fill_poisson(stream, arriving, present, spare)
    for i in range(size):
        # Fish that came and died within one step are missed, so this is whole only in daily steps.
        arrived[i] += present[i]
        present[i] += drawn[i]


@kernel
def _step(
    process: MemoRun,
    survey: int,
    moved: bool,
    particles: FloatArray,
    work: FloatArray,
    stream: Stream,
    log_weights: FloatArray,
) -> None:
    present = particles[PRESENT]
    if survey == 0:
        for i in range(present.size):
            present[i] = particles[ARRIVED, i] = 0.0
    if survey == 0 or moved:
        _derive_curve(particles)
    for at in range(0, present.size, _AT_ONCE):
        _advance(process, survey, moved, particles, work, stream, at)
    count, seen = process.counts[survey], process.seen_share[survey]
    if math.isnan(count):
        return
    constant, log_missed = count * math.log(seen) - math.lgamma(count + 1.0), log(1.0 - seen)
    for i in range(present.size):
        missed = max(present[i] - count, 0.0)
        density = log_factorial(present[i]) - log_factorial(missed) + constant
        density += missed * log_missed if missed > 0.0 else 0.0
        log_weights[i] += density if present[i] >= count else -math.inf


register_step(MemoRun, _step)


def memo_process(season: SeasonData, start: float, also_on: FloatArray | None = None) -> MemoRun:
    """The model for a season whose stream is empty on day `start`. Counts are whole fish."""
    timeline = Timeline.of(season, also_on)
    return MemoRun(
        timeline.spread(np.round(season.counts), np.nan),
        timeline.spread(season.seen_share, 1.0),
        np.concatenate([[start], timeline.days]),
        float(max(season.days[-1], start + 1)),
    )


def flat_priors() -> Priors:
    size = len(PARAMETERS)
    return Priors.of(np.zeros(size), np.full(size, np.inf), np.zeros(size, bool))


def memo_problem(season: SeasonData, also_on: FloatArray | None = None) -> Problem:
    """The 2017 model for a season that saw fish: detection is known, and mortality is fitted."""
    days, present = season.daily()
    life = season.survey_life if math.isfinite(season.survey_life) else 10.0
    centre, width = centre_of_counts(days, present)
    spread = max(width, 5.0)
    start = [
        math.log(fish_days(days, present, life) / life),
        centre - life / 2,
        -2 * math.log(_TURN * spread),
        math.log(0.2),
        -math.log(life),
        -math.log(life),
    ]
    scale = [0.7, spread / 2, 0.5, 0.7, 0.7, 0.7]
    process = memo_process(season, days[0] - LEAD_DAYS, also_on)
    return Problem(
        process, PARAMETERS, flat_priors(), np.array(start), np.array(scale), walk_every_step=True
    )
