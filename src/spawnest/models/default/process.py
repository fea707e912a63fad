"""The default model: a run that arrives in pulses, lives a while, and is counted roughly.

`escapement` fish arrive in all. Each stretch of days gets a Dirichlet share of them, centred on
a skewed bell plus a steady trickle, so the days between two surveys can be drawn at once.
A fish then passes through eight stages of life, which makes its life Erlang. Counts are negative
binomial around the fish present. The state is held as shares of the run, so the cost does not
depend on the number of fish. docs/methods.md gives the equations.
"""

import math

import numpy as np

from spawnest.arrays import FloatArray, IntArray
from spawnest.kernels.arithmetic import exp, squash
from spawnest.kernels.compiling import kernel
from spawnest.kernels.draws import RandomState, fill_log_gamma
from spawnest.models.default.model import (
    ESCAPEMENT,
    EVENNESS,
    LEFT,
    PEAK,
    SCALE,
    SHORTENING,
    SKEW,
    SPREAD,
    STAGE,
    STAGES,
    STEADY,
    WAITING,
    DefaultModel,
    log_effect,
)

_TINY = 1e-12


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
        natural[0, i] = exp(-particles[SPREAD, i])
    for i in range(size):
        natural[1, i] = squash(particles[SKEW, i])
    for i in range(size):
        natural[2, i] = 1.0 / (1.0 + exp(-particles[STEADY, i]))
    for i in range(size):
        # Whole fish add multinomial noise: this Dirichlet has the Dirichlet-multinomial's variance.
        fish, pulses = exp(particles[ESCAPEMENT, i]), exp(particles[EVENNESS, i])
        natural[3, i] = pulses * max(fish - 1.0, 0.5) / (fish + pulses)
    for i in range(size):
        natural[4, i] = squash(particles[SHORTENING, i])


@kernel
def _shape_after(
    process: DefaultModel, edge: int, peak: FloatArray, natural: FloatArray, out: FloatArray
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
def normalise_arrivals(process: DefaultModel, particles: FloatArray, work: FloatArray) -> None:
    """Find the scale at which the curve, bent by covariates, still holds the whole run.

    The days after the last survey are taken to be as inviting as the average day before it.
    """
    peak, scale, left = particles[PEAK], particles[SCALE], particles[LEFT]
    evenness, before, after, usual, effect = work[3], work[5], work[6], work[7], work[11]
    blocks = process.edges.size - 1
    _unpack(particles, work)
    _shape_after(process, 0, peak, work, before)
    for i in range(scale.size):
        scale[i] = usual[i] = 0.0
    for block in range(blocks):
        _shape_after(process, block + 1, peak, work, after)
        log_effect(process.on_arrivals, block, particles, effect)
        for i in range(scale.size):
            factor = exp(effect[i])
            scale[i] += (before[i] - after[i]) * factor
            usual[i] += factor / blocks
            before[i] = after[i]
    for i in range(scale.size):
        scale[i] = evenness[i] / (scale[i] + before[i] * usual[i])
        left[i] = evenness[i]


@kernel
def advance(
    process: DefaultModel,
    survey: int,
    particles: FloatArray,
    work: FloatArray,
    random_state: RandomState,
) -> None:
    size = particles.shape[1]
    peak, waiting = particles[PEAK], particles[WAITING]
    per_spread, shortening, life = work[0], work[4], process.survey_life
    shape_now, shape_later, now, later = work[5], work[6], work[7], work[8]
    pace, arrivals, effect = work[9], work[10], work[11]
    scale, left, bent = particles[SCALE], particles[LEFT], process.on_arrivals.shape[0] > 0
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
            log_effect(process.on_arrivals, block, particles, effect)
            for i in range(size):
                shape_now[i] = max(shape_now[i] * scale[i] * exp(effect[i]), _TINY)
                left[i] = max(left[i] - shape_now[i], _TINY)
        fill_log_gamma(random_state, shape_now, now)
        fill_log_gamma(random_state, left if bent else shape_later, later)
        middle, stage_days = 0.5 * (begin + end), STAGES * (end - begin)
        for i in range(size):
            lateness = squash((middle - 0.5 * life - peak[i]) * per_spread[i])
            pace[i] = stage_days / (life * (1.0 - shortening[i] * lateness))
        if process.on_mortality.shape[0]:
            log_effect(process.on_mortality, block, particles, effect)
            for i in range(size):
                pace[i] *= exp(effect[i])
        for i in range(size):
            share = waiting[i] / (1.0 + exp(later[i] - now[i]))
            waiting[i] -= share
            arrivals[i] = share / pace[i]
        _age(particles[STAGE:], pace, arrivals)
