"""Test the sampler of variance components against importance sampling from its prior."""

import numpy as np
import pytest

from spawnest.inference.effort import POOL_EFFORTS
from spawnest.inference.variance_components import Component, ComponentModel, sample_components

GROUP, ONES, SIZE = np.array([0, 0, 1]), np.ones(3), 1_000_000


def from_the_prior(rng):
    """Return draws of both quantities, written out from the model's description."""
    gross = (rng.random((SIZE, 1)) < 0.1) * 0.5 * rng.lognormal(0, 0.5, (SIZE, 1))
    factors = np.exp((rng.standard_t(4, (2, SIZE, 1)) * [[[0.3]], [[0.5]]]).clip(-8, 8))
    first = (0.2 * rng.normal(size=(SIZE, 2)) + gross * rng.standard_t(4, (SIZE, 2)))[:, GROUP]
    first += 0.15 * factors[0] * rng.normal(size=(SIZE, 3))
    second = -0.5 + 0.5 * rng.normal(size=(SIZE, 2))[:, GROUP]
    return first, second + 0.2 * factors[1] * rng.standard_t(4, (SIZE, 3))


@pytest.mark.parametrize(("limited", "tolerance"), [(False, 0.03), (True, 0.06)])
def test_it_gives_the_posterior_that_importance_sampling_gives(limited, tolerance):
    rng, sd = np.random.default_rng(1), 0.2
    # The first quantity is measured in season 0, and the difference of the two in season 1.
    rows, seen = np.array([[1.0, 0], [-1, 1], [0, 0]]), np.array([-0.6, 0.3, 0])
    model = ComponentModel(
        [
            Component(0, GROUP, 0.2 * ONES),
            Component(0, GROUP, ONES, gross=True, heavy_tailed=True),
            Component(1, GROUP, 0.5 * ONES),
        ],
        np.outer(ONES, [0, -0.5]),
        np.outer(ONES, [0.15, 0.2]),
        np.zeros((3, 2), int),
        rows[:, :, None] * rows[:, None] / sd**2,
        rows * seen[:, None] / sd**2,
        np.array([False, limited, False]),
    )
    found = sample_components(model, POOL_EFFORTS["standard"], rng).values

    first, second = from_the_prior(rng)
    misfit = (first[:, 0] - seen[0]) ** 2 + (second[:, 1] - first[:, 1] - seen[1]) ** 2
    weights = np.exp(-misfit / (2 * sd**2)) * ((second[:, 1] < 0) | (not limited))
    chosen = rng.choice(SIZE, 20_000, p=weights / weights.sum())
    exact, points = np.stack([first, second], axis=-1)[chosen], [0.2, 0.5, 0.8]
    assert np.quantile(found, points, axis=0) == pytest.approx(
        np.quantile(exact, points, axis=0), abs=tolerance
    )
