"""Measure whether Markov chains have converged: split R-hat and the effective number of draws.

Both use ranks in place of the values, so that heavy tails do not hide a problem. See Vehtari and
others (2021), "Rank-normalization, folding, and localization: an improved R-hat for assessing
convergence of MCMC".
"""

import math
from typing import NamedTuple

import numpy as np
import scipy

from spawnest.arrays import FloatArray

_MOST_RHAT, _FEWEST_DRAWS = 1.05, 100


class Convergence(NamedTuple):
    """How well the chains have explored one quantity."""

    rhat: float
    """It is near 1 if the halves of all the chains agree, and higher if they do not."""
    effective_draws: float
    """The number of independent draws that would locate the distribution equally well."""

    @property
    def is_reached(self) -> bool:
        """Return whether the chains are good enough for a median and an interval."""
        return self.rhat <= _MOST_RHAT and self.effective_draws >= _FEWEST_DRAWS


def _normal_ranks(values: FloatArray) -> FloatArray:
    """Return the normal quantile of each value's rank. Equal values share their mean rank."""
    _, place, times = np.unique(values.ravel(), return_inverse=True, return_counts=True)
    ranks = times.cumsum() - (times - 1) / 2
    return np.asarray(scipy.special.ndtri((ranks - 3 / 8) / (values.size + 1 / 4))[place]).reshape(
        values.shape
    )


def _variances(chains: FloatArray) -> tuple[float, float]:
    """Return the variance within chains, and the total variance that includes their differences."""
    within = float(chains.var(axis=0, ddof=1).mean())
    return within, within * (1 - 1 / len(chains)) + float(chains.mean(axis=0).var(ddof=1))


def _rhat(chains: FloatArray) -> float:
    within, total = _variances(chains)
    if total < 1e-12:
        return 1.0
    return math.sqrt(total / within) if within else math.inf


def convergence_of(draws: FloatArray) -> Convergence:
    """Return the split R-hat and the effective draws of `draws`, which is iterations x chains."""
    if not np.ptp(draws):
        return Convergence(1.0, float(draws.size))
    half = len(draws) // 2
    split = np.hstack([draws[:half], draws[-half:]])
    chains = _normal_ranks(split)
    rhat = max(_rhat(chains), _rhat(_normal_ranks(np.abs(split - np.median(split)))))

    within, total = _variances(chains)
    power = np.abs(np.fft.rfft(chains - chains.mean(axis=0), 2 * half, axis=0)) ** 2
    covariance = np.fft.irfft(power.mean(axis=1))[: half - half % 2] / half
    # Geyer's rule sums pairs of autocorrelations for as long as they are positive and falling.
    pairs = (1 - (within - covariance) / total).reshape(-1, 2).sum(axis=1)
    time = 2 * np.minimum.accumulate(pairs).clip(0).sum() - 1
    return Convergence(rhat, chains.size / max(float(time), 1.0))
