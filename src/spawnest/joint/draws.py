"""Reshape draws of log escapement. They keep their order, and so their ties to other seasons."""

import math

import numpy as np
import scipy

from spawnest.arrays import FloatArray
from spawnest.data.lognormal import z_of
from spawnest.inference.normal_scores import normal_scores, scores_of

_MOST_CUT = 1.0
"""A floor that lies more sds than this above the median moves the draws, and cuts no more of them.

The counts were then far off, which is no reason for a narrow interval.
"""


def truncated(log_fish: FloatArray, fewest_fish: float) -> FloatArray:
    """Return the draws, given that there were at least `fewest_fish`."""
    ordered, scores = np.sort(log_fish), normal_scores(log_fish.size)
    if fewest_fish <= math.exp(ordered[0]):
        return log_fish
    floor = math.log(fewest_fish)
    cut = min(float(np.interp(floor, ordered, scores)), _MOST_CUT)
    kept = -scipy.special.ndtri(scipy.special.ndtr(-cut) * scipy.special.ndtr(-scores_of(log_fish)))
    return np.asarray(np.interp(kept, scores, ordered) + floor - np.interp(cut, scores, ordered))


def stretched(
    z: FloatArray, estimate: float, lower: float, upper: float, level: float
) -> FloatArray:
    """Return standard normal values as draws of log escapement that have this median and limits."""
    distance = np.log(np.where(z < 0, estimate / lower, upper / estimate))
    return np.asarray(math.log(estimate) + z * distance / z_of(level))
