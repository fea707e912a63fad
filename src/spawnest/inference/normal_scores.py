"""Samples of the standard normal distribution that have no Monte Carlo error of their own."""

import numpy as np
import scipy

from spawnest.arrays import FloatArray


def normal_scores(size: int) -> FloatArray:
    """Return `size` quantiles of the standard normal, at evenly spaced probabilities."""
    return np.asarray(scipy.special.ndtri((np.arange(size) + 0.5) / size))


def scores_of(draws: FloatArray) -> FloatArray:
    """Return standard normal values that are in the same order as the draws."""
    return normal_scores(draws.size)[draws.argsort(kind="stable").argsort()]


def in_pairs(values: FloatArray) -> FloatArray:
    """Return each value followed by its negative, along the first axis."""
    return np.stack([values, -values], axis=1).reshape(-1, *values.shape[1:])


def shuffled_scores(size: int, rng: np.random.Generator) -> FloatArray:
    """Return the normal scores in random pairs of opposite sign. `size` must be even.

    A sum of several such samples is still symmetric, so its median is exactly zero.
    """
    half = rng.permutation(normal_scores(size)[: size // 2])
    return in_pairs(half * rng.choice([-1, 1], half.size))
