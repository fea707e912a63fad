"""The default model's process: how fish arrive in the stream and die.

The season is divided into blocks of days. The shares of the escapement that arrive in the blocks
have a Dirichlet distribution. Its mean is a skewed bell curve plus arrivals at a constant rate.
Sums of Dirichlet shares are Dirichlet too, so a block of several days needs only one draw.

Each fish then passes through eight stages, so its survey life has an Erlang (gamma) distribution.
The state holds shares of the run instead of numbers of fish, so a large run takes no longer to
compute than a small one. docs/methods.md gives the equations.
"""

import math

import numpy as np

from spawnest.arrays import FloatArray, IntArray
from spawnest.fast_math.arithmetic import exp, squash
from spawnest.fast_math.beta_draws import fill_beta
from spawnest.fast_math.compiling import inlined, kernel
from spawnest.fast_math.draws import RandomState
from spawnest.models.default.carcasses import add_deaths
from spawnest.models.default.model import (
    DEATH_DELAY,
    ESCAPEMENT,
    EVENNESS,
    NOT_ARRIVED,
    PEAK,
    SCALE,
    SHAPE_LEFT,
    SHORTENING,
    SKEW,
    SPREAD,
    STAGE,
    STAGES,
    STEADY,
    DefaultModel,
    log_effect,
)

_TINY = 1e-12


def arrival_blocks(
    days: FloatArray, survey_life: float, widest: float = 7.0
) -> tuple[FloatArray, IntArray]:
    """Divide the time up to the last survey into blocks, within which fish arrive at an even rate.

    Return the edges of the blocks, and the index of the first block that leads to each survey. A
    block whose fish can still be counted is at most half a survey life, and `widest` days, long.
    """
    widest = min(survey_life / 2, widest)
    # Fewer than one fish in a thousand lives longer, so all earlier arrivals can share one block.
    longest_life = 2.5 * survey_life
    edges, first_block = [days[0] - longest_life - 1e4], [0]
    for day in days:
        if day - edges[-1] > longest_life:
            edges.append(day - longest_life)
        blocks = math.ceil((day - edges[-1]) / widest)
        edges.extend(np.linspace(edges[-1], day, blocks + 1)[1:])
        first_block.append(len(edges) - 1)
    return np.array(edges), np.array(first_block)


@kernel
def _to_natural_scale(particles: FloatArray, natural: FloatArray) -> None:
    """Fill the first rows of `natural` with parameters transformed to their natural scales.

    The rows are 1 / spread, skew, the steady share, the Dirichlet concentration and shortening.
    """
    size = particles.shape[1]
    for i in range(size):
        natural[0, i] = exp(-particles[SPREAD, i])
    for i in range(size):
        natural[1, i] = squash(particles[SKEW, i])
    for i in range(size):
        natural[2, i] = 1.0 / (1.0 + exp(-particles[STEADY, i]))
    for i in range(size):
        # This lower concentration gives the variance of a Dirichlet-multinomial of whole fish.
        fish, evenness = exp(particles[ESCAPEMENT, i]), exp(particles[EVENNESS, i])
        natural[3, i] = evenness * max(fish - 1.0, 0.5) / (fish + evenness)
    for i in range(size):
        natural[4, i] = squash(particles[SHORTENING, i])


@inlined
def share_after(z: float, skew: float, steady: float, steady_after: float) -> float:
    """Return the expected share of a run that comes later than `z` spreads after its peak."""
    z -= skew * (math.sqrt(1.0 + z * z) - 1.0)
    bell_after = 1.0 / (1.0 + exp(z * (1.3 + 0.2 * z * z)))
    return bell_after + steady * (steady_after - bell_after)


@kernel
def _shape_after(
    process: DefaultModel, edge: int, peak: FloatArray, natural: FloatArray, out: FloatArray
) -> None:
    """Fill `out` with the Dirichlet parameter of all the days after an edge.

    It is the concentration times the expected share of the fish that arrive after that edge.
    """
    day, steady_after = process.edges[edge], process.steady_after[edge]
    per_spread, skew, steady, evenness = natural[0], natural[1], natural[2], natural[3]
    for i in range(out.size):
        z = (day - peak[i]) * per_spread[i]
        out[i] = evenness[i] * share_after(z, skew[i], steady[i], steady_after)


@kernel
def _age(stages: FloatArray, mean_stages: FloatArray, arrivals: FloatArray) -> None:
    """Move the fish forward through their stages of life for one block, and add the new arrivals.

    Each fish advances by a Poisson number of stages with the mean `mean_stages`, and dies when it
    leaves the last stage. `arrivals` is the share of the run that arrives, divided by
    `mean_stages`.

    Constant arrivals would keep every stage at the level `arrivals`, so only the difference from
    that level moves on. The eight stages are written out so that they stay in processor registers.
    """
    for i in range(mean_stages.size):
        x, level = mean_stages[i], arrivals[i]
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
    """Set each particle's `SCALE` so that the arrival curve with covariates still sums to one.

    After the last survey, the covariates are assumed to have their average effect over the blocks.
    """
    peak, scale, shape_left = particles[PEAK], particles[SCALE], particles[SHAPE_LEFT]
    evenness, before, after, usual, effect = work[3], work[5], work[6], work[7], work[11]
    blocks = process.edges.size - 1
    _to_natural_scale(particles, work)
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
        shape_left[i] = evenness[i]


@kernel
def advance(
    process: DefaultModel,
    survey: int,
    particles: FloatArray,
    work: FloatArray,
    random_state: RandomState,
) -> None:
    """Simulate each particle's arrivals and deaths from the previous step up to `survey`."""
    size = particles.shape[1]
    peak, not_arrived = particles[PEAK], particles[NOT_ARRIVED]
    per_spread, shortening, life = work[0], work[4], process.survey_life
    shape_now, shape_later, now, later = work[5], work[6], work[7], work[8]
    mean_stages, arrivals, effect = work[9], work[10], work[11]
    scale, shape_left, has_covariates = (
        particles[SCALE],
        particles[SHAPE_LEFT],
        process.on_arrivals.shape[0] > 0,
    )
    first, last = process.first_block[survey], process.first_block[survey + 1]
    _to_natural_scale(particles, work)
    _shape_after(process, first, peak, work, shape_later)

    for block in range(first, last):
        begin, end = process.edges[block], process.edges[block + 1]
        _shape_after(process, block + 1, peak, work, later)
        for i in range(size):
            shape_now[i] = max(shape_later[i] - later[i], _TINY)
            shape_later[i] = max(later[i], _TINY)
        if has_covariates:
            log_effect(process.on_arrivals, block, particles, effect)
            for i in range(size):
                shape_now[i] = max(shape_now[i] * scale[i] * exp(effect[i]), _TINY)
                shape_left[i] = max(shape_left[i] - shape_now[i], _TINY)
        fill_beta(
            random_state, shape_now, shape_left if has_covariates else shape_later, now, work[12:]
        )
        middle, stage_days = 0.5 * (begin + end), STAGES * (end - begin)
        for i in range(size):
            lateness = squash((middle - 0.5 * life - peak[i]) * per_spread[i])
            mean_stages[i] = stage_days / (life * (1.0 - shortening[i] * lateness))
        if process.carcasses.size:
            for i in range(size):
                mean_stages[i] *= exp(-particles[DEATH_DELAY, i])
        if process.on_mortality.shape[0]:
            log_effect(process.on_mortality, block, particles, effect)
            for i in range(size):
                mean_stages[i] *= exp(effect[i])
        for i in range(size):
            share = not_arrived[i] * now[i]
            not_arrived[i] -= share
            arrivals[i] = share / mean_stages[i]
        _age(particles[STAGE:], mean_stages, arrivals)
        if process.carcasses.size:
            add_deaths(particles, end - begin, effect)
