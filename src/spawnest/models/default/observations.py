"""The default model's observations: the likelihood of a count of live fish."""

import math

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.fast_math.arithmetic import exp, log, log_gamma
from spawnest.fast_math.compiling import kernel
from spawnest.inference.model_interface import PRESENT
from spawnest.models.default.model import (
    DETECTION,
    NOISE,
    PARAMETERS,
    SCHOOL,
    DefaultModel,
    log_effect,
)

LEAST_NOISE = 0.1
"""The smallest CV of a count. Without it, very smooth counts would leave no particle any weight."""


@kernel
def add_count_likelihood(
    process: DefaultModel,
    survey: int,
    particles: FloatArray,
    work: FloatArray,
    log_weights: FloatArray,
) -> None:
    """Add the negative binomial log-likelihood of one count to each particle's log weight."""
    count, seen, cv = (
        process.counts[survey],
        process.seen_share[survey],
        process.detection_cv[survey],
    )
    log_school, background_fish = particles[SCHOOL], process.background_fish
    present, error, log_noise = particles[PRESENT], particles[DETECTION], particles[NOISE]
    constant, effect = math.lgamma(count + 1.0), work[11]
    log_effect(process.on_detection, survey, particles, effect)
    for i in range(log_weights.size):
        mean = seen * (exp(cv * error[i] + effect[i]) * present[i] + background_fish)
        squared_cv = LEAST_NOISE**2 + exp(2.0 * log_noise[i])
        size = mean / (seen * exp(log_school[i]) + squared_cv * mean)
        log_weights[i] += (
            log_gamma(count + size)
            - log_gamma(size)
            - constant
            + size * log(size / (size + mean))
            + count * log(mean / (size + mean))
        )


def count_moments(
    process: DefaultModel, present: FloatArray, parameters: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return the mean and the negative binomial size parameter of each count.

    `present` and `parameters` have one row for each run.
    """
    of = dict(zip(PARAMETERS, parameters.T[:, :, None], strict=True))
    seen = process.seen_share
    mean = seen * (
        np.exp(process.detection_cv * of["detection_error"]) * present + process.background_fish
    )
    squared_cv = LEAST_NOISE**2 + np.exp(2 * of["log_noise"])
    return mean, mean / (seen * np.exp(of["log_school"]) + squared_cv * mean)
