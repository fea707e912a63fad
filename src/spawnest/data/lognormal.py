"""The lognormal distribution, which describes the errors of survey life and detection."""

import numpy as np

from spawnest.arrays import FloatArray


def log_sd(cv: float | FloatArray) -> FloatArray:
    """Return the standard deviation of the logarithm of a lognormal variable with this CV."""
    return np.sqrt(np.log1p(np.square(cv)))
