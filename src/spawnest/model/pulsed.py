"""The default model: a run that arrives in pulses, lives a while, and is counted roughly.

`escapement` fish arrive in all. Each stretch of days gets a Dirichlet share of them, centred on
a skewed bell plus a steady trickle, so the days between two surveys can be drawn at once.
A fish then passes through eight stages of life, which makes its life Erlang. Counts are negative
binomial around the fish present. The state is held as shares of the run, so the cost does not
depend on the number of fish. docs/methods.md gives the equations.
"""

import math
from typing import NamedTuple

import numpy as np

from spawnest.arrays import FloatArray, IntArray
from spawnest.model.kernels.arithmetic import exp, log, log_gamma, squash
from spawnest.model.kernels.compiling import kernel
from spawnest.model.kernels.draws import Stream, fill_log_gamma
from spawnest.model.process import ARRIVED, FIRST_PARAMETER, PRESENT, register_step

PARAMETERS = (
    "log_escapement",
    "peak_day",
    "log_spread",
    "skew",
    "logit_steady",
    "log_evenness",
    "log_noise",
    "log_school",
    "log_survey_life",
    "shortening",
    "detection_error",
)
(
    _ESCAPEMENT, _PEAK, _SPREAD, _SKEW, _STEADY, _EVENNESS, _NOISE, _SCHOOL,
    _LIFE, _SHORTENING, _DETECTION,
) = range(FIRST_PARAMETER, FIRST_PARAMETER + len(PARAMETERS))  # fmt: skip
STAGES = 8
"""Lives then vary between fish with a CV of 1 / sqrt(8) = 0.35."""
_EFFECT = FIRST_PARAMETER + len(PARAMETERS)
"""The effects of any covariates follow the other parameters, and the state follows them."""
_SCALE, _LEFT, _WAITING, _STAGE = range(-STAGES - 3, -STAGES + 1)
ROWS, WORK_ROWS = _EFFECT - _SCALE, 12

_TINY = 1e-12
_OVERCOUNT_SD = 0.25
LEAST_NOISE = 0.1
"""No survey is surer than this CV. Without it, very tidy counts leave no particle standing."""


class PulsedRun(NamedTuple):
    """The default model, bound to one season's surveys."""

    counts: FloatArray
    seen_share: FloatArray
    detection_cv: FloatArray
    survey_life: float
    """As given. It sets the pace of deaths; the parameter, its true value, scales the fish-days.

    If the parameter set the pace too, smooth counts would pass for evidence of long lives.
    """
    strays: float
    """Fish that a survey may count at any time, though they are no part of the run."""
    log_highest_count: float
    """The prior on log escapement is flat above this, and falls away below it."""
    edges: FloatArray
    """The days that part the blocks of arrivals. Every survey falls on one."""
    steady_after: FloatArray
    """The share of the steady arrivals that comes later than each edge."""
    first_block: IntArray
    """Blocks `first_block[j]` up to `first_block[j + 1]` lead to survey j."""
    on_arrivals: FloatArray = np.empty((0, 0))
    on_mortality: FloatArray = np.empty((0, 0))
    on_detection: FloatArray = np.empty((0, 0))
    """Covariates x blocks, or x steps for detection. With no covariate of a kind, no rows."""
    rows: int = ROWS
    work_rows: int = WORK_ROWS


def arrival_blocks(
    days: FloatArray, survey_life: float, widest: float = 7.0
) -> tuple[FloatArray, IntArray]:
    """Cut the time before each survey into as few blocks as its count can tell apart."""
    widest = min(survey_life / 2, widest)
    # Fewer than one fish in a thousand outlives this, so earlier arrivals can be one block.
    memory = 2.5 * survey_life
    edges, first_block = [days[0] - memory - 1e4], [0]
    for day in days:
        if day - edges[-1] > memory:
            edges.append(day - memory)
        blocks = math.ceil((day - edges[-1]) / widest)
        edges.extend(np.linspace(edges[-1], day, blocks + 1)[1:])
        first_block.append(len(edges) - 1)
    return np.array(edges), np.array(first_block)


@kernel
def _unpack(particles: FloatArray, natural: FloatArray) -> None:
    """Take the parameters from the scale of their normal priors to their own."""
    size = particles.shape[1]
    for i in range(size):
        natural[0, i] = exp(-particles[_SPREAD, i])
    for i in range(size):
        natural[1, i] = squash(particles[_SKEW, i])
    for i in range(size):
        natural[2, i] = 1.0 / (1.0 + exp(-particles[_STEADY, i]))
    for i in range(size):
        # Whole fish add multinomial noise: this Dirichlet has the Dirichlet-multinomial's variance.
        fish, pulses = exp(particles[_ESCAPEMENT, i]), exp(particles[_EVENNESS, i])
        natural[3, i] = pulses * max(fish - 1.0, 0.5) / (fish + pulses)
    for i in range(size):
        natural[4, i] = squash(particles[_SHORTENING, i])


@kernel
def _shape_after(
    process: PulsedRun, edge: int, peak: FloatArray, natural: FloatArray, out: FloatArray
) -> None:
    """The Dirichlet's weight on all the days after an edge: evenness times the curve's share."""
    day, steady_after = process.edges[edge], process.steady_after[edge]
    per_spread, skew, steady, evenness = natural[0], natural[1], natural[2], natural[3]
    for i in range(out.size):
        z = (day - peak[i]) * per_spread[i]
        z -= skew[i] * (math.sqrt(1.0 + z * z) - 1.0)
        bell_after = 1.0 / (1.0 + exp(z * (1.3 + 0.2 * z * z)))
        out[i] = evenness[i] * (bell_after + steady[i] * (steady_after - bell_after))


@kernel
def _age(stages: FloatArray, pace: FloatArray, arrivals: FloatArray) -> None:
    """Move every fish on by Poisson(`pace`) stages, as `arrivals` come in per unit of pace.

    Steady arrivals would hold every stage at that level, and what lies above it decays.
    Written out, so that the eight stages stay in registers.
    """
    for i in range(pace.size):
        x, level = pace[i], arrivals[i]
        p0 = exp(-x)
        p1 = p0 * x
        p2 = p1 * x * (1 / 2)
        p3 = p2 * x * (1 / 3)
        p4 = p3 * x * (1 / 4)
        p5 = p4 * x * (1 / 5)
        p6 = p5 * x * (1 / 6)
        p7 = p6 * x * (1 / 7)
        a, b = stages[0, i] - level, stages[1, i] - level
        c, d = stages[2, i] - level, stages[3, i] - level
        e, f = stages[4, i] - level, stages[5, i] - level
        g, h = stages[6, i] - level, stages[7, i] - level
        stages[0, i] = level + a * p0
        stages[1, i] = level + a * p1 + b * p0
        stages[2, i] = level + a * p2 + b * p1 + c * p0
        stages[3, i] = level + a * p3 + b * p2 + c * p1 + d * p0
        stages[4, i] = level + a * p4 + b * p3 + c * p2 + d * p1 + e * p0
        stages[5, i] = level + a * p5 + b * p4 + c * p3 + d * p2 + e * p1 + f * p0
        stages[6, i] = level + a * p6 + b * p5 + c * p4 + d * p3 + e * p2 + f * p1 + g * p0
        stages[7, i] = level + a * p7 + b * p6 + c * p5 + d * p4 + e * p3 + f * p2 + g * p1 + h * p0


@kernel
def _log_effect(covariates: FloatArray, place: int, particles: FloatArray, out: FloatArray) -> None:
    for i in range(out.size):
        out[i] = 0.0
    for k in range(covariates.shape[0]):
        value, effect = covariates[k, place], particles[_EFFECT + k]
        for i in range(out.size):
            out[i] += value * effect[i]


@kernel
def _normalise_arrivals(process: PulsedRun, particles: FloatArray, work: FloatArray) -> None:
    """Find the scale at which the curve, bent by covariates, still holds the whole run.

    The days after the last survey are taken to be as inviting as the average day before it.
    """
    peak, scale, left = particles[_PEAK], particles[_SCALE], particles[_LEFT]
    evenness, before, after, usual, effect = work[3], work[5], work[6], work[7], work[11]
    blocks = process.edges.size - 1
    _unpack(particles, work)
    _shape_after(process, 0, peak, work, before)
    for i in range(scale.size):
        scale[i] = usual[i] = 0.0
    for block in range(blocks):
        _shape_after(process, block + 1, peak, work, after)
        _log_effect(process.on_arrivals, block, particles, effect)
        for i in range(scale.size):
            factor = exp(effect[i])
            scale[i] += (before[i] - after[i]) * factor
            usual[i] += factor / blocks
            before[i] = after[i]
    for i in range(scale.size):
        scale[i] = evenness[i] / (scale[i] + before[i] * usual[i])
        left[i] = evenness[i]


@kernel
def _advance(
    process: PulsedRun, survey: int, particles: FloatArray, work: FloatArray, stream: Stream
) -> None:
    size = particles.shape[1]
    peak, waiting = particles[_PEAK], particles[_WAITING]
    per_spread, shortening, life = work[0], work[4], process.survey_life
    shape_now, shape_later, now, later = work[5], work[6], work[7], work[8]
    pace, arrivals, effect = work[9], work[10], work[11]
    scale, left, bent = particles[_SCALE], particles[_LEFT], process.on_arrivals.shape[0] > 0
    first, last = process.first_block[survey], process.first_block[survey + 1]
    _unpack(particles, work)
    _shape_after(process, first, peak, work, shape_later)

    for block in range(first, last):
        begin, end = process.edges[block], process.edges[block + 1]
        _shape_after(process, block + 1, peak, work, later)
        for i in range(size):
            shape_now[i] = max(shape_later[i] - later[i], _TINY)
            shape_later[i] = max(later[i], _TINY)
        if bent:
            _log_effect(process.on_arrivals, block, particles, effect)
            for i in range(size):
                shape_now[i] = max(shape_now[i] * scale[i] * exp(effect[i]), _TINY)
                left[i] = max(left[i] - shape_now[i], _TINY)
        fill_log_gamma(stream, shape_now, now)
        fill_log_gamma(stream, left if bent else shape_later, later)
        middle, stage_days = 0.5 * (begin + end), STAGES * (end - begin)
        for i in range(size):
            lateness = squash((middle - 0.5 * life - peak[i]) * per_spread[i])
            pace[i] = stage_days / (life * (1.0 - shortening[i] * lateness))
        if process.on_mortality.shape[0]:
            _log_effect(process.on_mortality, block, particles, effect)
            for i in range(size):
                pace[i] *= exp(effect[i])
        for i in range(size):
            share = waiting[i] / (1.0 + exp(later[i] - now[i]))
            waiting[i] -= share
            arrivals[i] = share / pace[i]
        _age(particles[_STAGE:], pace, arrivals)


@kernel
def _weigh(
    process: PulsedRun,
    survey: int,
    particles: FloatArray,
    work: FloatArray,
    log_weights: FloatArray,
) -> None:
    count, seen, cv = (
        process.counts[survey],
        process.seen_share[survey],
        process.detection_cv[survey],
    )
    log_school, strays = particles[_SCHOOL], process.strays
    present, error, log_noise = particles[PRESENT], particles[_DETECTION], particles[_NOISE]
    constant, effect = math.lgamma(count + 1.0), work[11]
    _log_effect(process.on_detection, survey, particles, effect)
    for i in range(log_weights.size):
        mean = seen * (exp(cv * error[i] + effect[i]) * present[i] + strays)
        squared_cv = LEAST_NOISE**2 + exp(2.0 * log_noise[i])
        size = mean / (seen * exp(log_school[i]) + squared_cv * mean)
        log_weights[i] += (
            log_gamma(count + size)
            - log_gamma(size)
            - constant
            + size * log(size / (size + mean))
            + count * log(mean / (size + mean))
        )


@kernel
def _step(
    process: PulsedRun,
    survey: int,
    moved: bool,
    particles: FloatArray,
    work: FloatArray,
    stream: Stream,
    log_weights: FloatArray,
) -> None:
    size = particles.shape[1]
    if survey == 0:
        for row in range(_WAITING, 0):
            for i in range(size):
                particles[row, i] = 1.0 if row == _WAITING else 0.0
        for i in range(size):
            overcount = max(process.log_highest_count - particles[_ESCAPEMENT, i], 0.0)
            log_weights[i] -= 0.5 * (overcount / _OVERCOUNT_SD) ** 2
        if process.on_arrivals.shape[0]:
            _normalise_arrivals(process, particles, work)
    _advance(process, survey, particles, work, stream)
    present, arrived, waiting = particles[PRESENT], particles[ARRIVED], particles[_WAITING]
    for i in range(size):
        present[i] = particles[_STAGE, i]
    for row in range(_STAGE + 1, 0):
        stage = particles[row]
        for i in range(size):
            present[i] += stage[i]
    for i in range(size):
        fish_days = exp(particles[_ESCAPEMENT, i] + particles[_LIFE, i])
        present[i] = fish_days / process.survey_life * max(present[i], 0.0)
    for i in range(size):
        arrived[i] = exp(particles[_ESCAPEMENT, i]) * (1.0 - waiting[i])
    if not math.isnan(process.counts[survey]):
        _weigh(process, survey, particles, work, log_weights)


register_step(PulsedRun, _step)


def count_moments(
    process: PulsedRun, present: FloatArray, parameters: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The mean and negative binomial size of each count, for runs that are one to a row."""
    of = dict(zip(PARAMETERS, parameters.T[:, :, None], strict=True))
    seen = process.seen_share
    mean = seen * (np.exp(process.detection_cv * of["detection_error"]) * present + process.strays)
    squared_cv = LEAST_NOISE**2 + np.exp(2 * of["log_noise"])
    return mean, mean / (seen * np.exp(of["log_school"]) + squared_cv * mean)
