"""The lognormal distribution, which describes the errors of survey life and detection."""

import math
from statistics import NormalDist

import numpy as np

from spawnest.arrays import FloatArray


def log_sd(cv: float | FloatArray) -> FloatArray:
    """Return the standard deviation of the logarithm of a lognormal variable with this CV."""
    return np.sqrt(np.log1p(np.square(cv)))


def z_of(level: float) -> float:
    """Return the standard deviations from the middle of a normal interval to either limit."""
    return NormalDist().inv_cdf((1 + level) / 2)


def sd_of_interval(lower: float, upper: float, level: float) -> float:
    """Return the standard deviation on the log scale of a lognormal with this central interval."""
    return math.log(upper / lower) / (2 * z_of(level))
