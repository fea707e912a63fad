"""One step of the default model in the particle filter: the process, then the observations."""

import math

from spawnest.arrays import FloatArray
from spawnest.inference.model_interface import ARRIVED, PRESENT
from spawnest.kernels.arithmetic import exp
from spawnest.kernels.compiling import kernel
from spawnest.kernels.draws import RandomState
from spawnest.models.default.model import (
    ESCAPEMENT,
    LIFE,
    STAGE,
    WAITING,
    DefaultModel,
)
from spawnest.models.default.observations import add_count_likelihood
from spawnest.models.default.process import advance, normalise_arrivals

_OVERCOUNT_SD = 0.25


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
    size = particles.shape[1]
    if survey == 0:
        for row in range(WAITING, 0):
            for i in range(size):
                particles[row, i] = 1.0 if row == WAITING else 0.0
        for i in range(size):
            overcount = max(process.log_highest_count - particles[ESCAPEMENT, i], 0.0)
            log_weights[i] -= 0.5 * (overcount / _OVERCOUNT_SD) ** 2
        if process.on_arrivals.shape[0]:
            normalise_arrivals(process, particles, work)
    advance(process, survey, particles, work, random_state)
    present, arrived, waiting = particles[PRESENT], particles[ARRIVED], particles[WAITING]
    for i in range(size):
        present[i] = particles[STAGE, i]
    for row in range(STAGE + 1, 0):
        stage = particles[row]
        for i in range(size):
            present[i] += stage[i]
    for i in range(size):
        fish_days = exp(particles[ESCAPEMENT, i] + particles[LIFE, i])
        present[i] = fish_days / process.survey_life * max(present[i], 0.0)
    for i in range(size):
        arrived[i] = exp(particles[ESCAPEMENT, i]) * (1.0 - waiting[i])
    if not math.isnan(process.counts[survey]):
        add_count_likelihood(process, survey, particles, work, log_weights)
