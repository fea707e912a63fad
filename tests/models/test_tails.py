"""The negative binomial's tails, beside SciPy's."""

import numpy as np
import pytest
from scipy.special import betainc

from spawnest.fast_math.tails import smaller_tails


def test_they_agree_with_scipy_for_counts_of_any_size():
    rng = np.random.default_rng(1)
    mean, size = 10 ** rng.uniform(-3, 7, 5000), 10 ** rng.uniform(-3, 2.5, 5000)
    counts = mean * rng.lognormal(0, 1, mean.size)
    counts[::2] = counts[::2].round()
    smaller_tails(counts, mean, size, found := np.empty(mean.size))
    at_most = betainc(size, counts + 1, size / (size + mean))
    at_least = np.where(counts > 0, betainc(counts.clip(1e-300), size, mean / (size + mean)), 1)
    assert found == pytest.approx(np.minimum(at_most, at_least), rel=1e-4, abs=1e-200)
