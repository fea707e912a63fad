"""The errors of stated values. Values that have one source share its error."""

import math
from collections.abc import Sequence

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.lognormal import log_sd
from spawnest.data.stated import Stated, StatedValue


def stated_log_sd(stated: Stated, value: StatedValue) -> float:
    """Return the sd of the logarithm of a stated value. A value that was not given counts as 1."""
    cv = (value.assumed_cv or 0.0) if stated.sd is None else stated.sd / (stated.mean or 1.0)
    return float(log_sd(cv))


def by_source(stated: Sequence[Stated], value: StatedValue) -> FloatArray:
    """Return the log sd of each reach's value, as independent errors x reaches."""
    sds = np.array([stated_log_sd(one, value) for one in stated])
    sources = [one.source for one in stated]
    return np.array([sds * [one == own for one in sources] for own in dict.fromkeys(sources)])


def log_sd_of_sum(
    stated: Sequence[Stated], value: StatedValue, sizes: Sequence[float] | FloatArray
) -> float:
    """Return the log sd that the reaches' stated values give to the sum of their `sizes`."""
    return math.hypot(*(by_source(stated, value) @ np.asarray(sizes) / (np.sum(sizes) or 1.0)))
