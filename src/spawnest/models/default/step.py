"""One step of the default model in the particle filter: the process, then the observations."""

from spawnest.arrays import FloatArray
from spawnest.fast_math.arithmetic import exp, log
from spawnest.fast_math.compiling import kernel
from spawnest.fast_math.draws import RandomState
from spawnest.inference.model_interface import ARRIVED, PRESENT
from spawnest.models.default.carcasses import set_carcass_rates
from spawnest.models.default.model import (
    DEATH_DELAY,
    ESCAPEMENT,
    LIFE,
    NOT_ARRIVED,
    PEAK,
    STAGE,
    DefaultModel,
)
from spawnest.models.default.observations import (
    add_carcass_likelihood,
    add_carcass_total_likelihood,
    add_count_likelihood,
)
from spawnest.models.default.process import advance, normalise_arrivals

OVERCOUNT_SD = 0.25
"""The standard deviation of the prior of log escapement below its floor."""


@kernel
def weigh_peak_days(
    mixture: FloatArray, sampled: FloatArray, peak: FloatArray, log_weights: FloatArray
) -> None:
    """Add importance weights that turn normal draws of the peak day into draws of its mixture."""
    mean, sd = sampled[0], sampled[1]
    for i in range(peak.size):
        density = 1e-300
        for part in range(mixture.shape[0]):
            z = (peak[i] - mixture[part, 1]) / mixture[part, 2]
            density += mixture[part, 0] * sd / mixture[part, 2] * exp(-0.5 * z * z)
        log_weights[i] += log(density) + 0.5 * ((peak[i] - mean) / sd) ** 2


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

    The arguments are those of a `model_interface.Step`.
    """
    size = particles.shape[1]
    if survey == 0:
        for row in range(NOT_ARRIVED, 0):
            for i in range(size):
                particles[row, i] = 1.0 if row == NOT_ARRIVED else 0.0
        for i in range(size):
            overcount = max(process.log_fewest_fish - particles[ESCAPEMENT, i], 0.0)
            log_weights[i] -= 0.5 * (overcount / OVERCOUNT_SD) ** 2
        if process.peak_sampled.size:
            weigh_peak_days(
                process.peak_mixture, process.peak_sampled, particles[PEAK], log_weights
            )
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
    if (
        process.carcasses_are_new
        and not process.for_rescaling
        and survey == process.counts.size - 1
    ):
        add_carcass_total_likelihood(process, particles, log_weights)
