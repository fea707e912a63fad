"""One step of the default model in the particle filter: the process, then the observations."""

from spawnest.arrays import FloatArray
from spawnest.fast_math.arithmetic import exp
from spawnest.fast_math.compiling import kernel
from spawnest.fast_math.draws import RandomState
from spawnest.inference.model_interface import ARRIVED, PRESENT
from spawnest.models.default.carcasses import set_carcass_rates
from spawnest.models.default.model import (
    DEATH_DELAY,
    ESCAPEMENT,
    LIFE,
    NOT_ARRIVED,
    STAGE,
    DefaultModel,
)
from spawnest.models.default.observations import add_carcass_likelihood, add_count_likelihood
from spawnest.models.default.process import advance, normalise_arrivals

_OVERCOUNT_SD = 0.25
"""The standard deviation of the prior of log escapement below its floor."""


@kernel
def step(
    process: DefaultModel,
    survey: int,
    moved: bool,
    particles: FloatArray,
    work: FloatArray,
    random_state: RandomState,
    log_weights: FloatArray,
) -> None:
    """Simulate arrivals and deaths up to `survey`, and weight each particle by the count there.

    The arguments are those of `model_interface.step`.
    """
    size = particles.shape[1]
    if survey == 0:
        for row in range(NOT_ARRIVED, 0):
            for i in range(size):
                particles[row, i] = 1.0 if row == NOT_ARRIVED else 0.0
        for i in range(size):
            overcount = max(process.log_fewest_fish - particles[ESCAPEMENT, i], 0.0)
            log_weights[i] -= 0.5 * (overcount / _OVERCOUNT_SD) ** 2
        if process.on_arrivals.shape[0]:
            normalise_arrivals(process, particles, work)
        if process.carcasses.size:
            set_carcass_rates(process, particles)
    advance(process, survey, particles, work, random_state)
    present, arrived, not_arrived = particles[PRESENT], particles[ARRIVED], particles[NOT_ARRIVED]
    for i in range(size):
        present[i] = particles[STAGE, i]
    for row in range(STAGE + 1, 0):
        stage = particles[row]
        for i in range(size):
            present[i] += stage[i]
    for i in range(size):
        fish_days = exp(particles[ESCAPEMENT, i] + particles[LIFE, i] - particles[DEATH_DELAY, i])
        present[i] = fish_days / process.survey_life * max(present[i], 0.0)
    for i in range(size):
        arrived[i] = exp(particles[ESCAPEMENT, i]) * (1.0 - not_arrived[i])
    if process.seen_share[survey] > 0.0:
        add_count_likelihood(process, survey, particles, work, log_weights)
        if process.carcasses.size:
            add_carcass_likelihood(process, survey, particles, work, log_weights)
