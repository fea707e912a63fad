"""Test R-hat and the effective draws on chains whose autocorrelation is known."""

import numpy as np
import pytest
from scipy import signal

from spawnest.inference.convergence import convergence_of

NOISE = np.random.default_rng(1).standard_normal((2000, 8))


@pytest.mark.parametrize("phi", [0.0, 0.8])
def test_an_autoregressive_chain_has_the_effective_draws_of_its_formula(phi):
    found = convergence_of(signal.lfilter([1], [1, -phi], NOISE, axis=0))
    assert found.effective_draws == pytest.approx(NOISE.size * (1 - phi) / (1 + phi), rel=0.15)
    assert found.rhat < 1.01


def test_a_chain_that_is_apart_or_wider_or_drifting_is_noticed():
    first = np.arange(8) == 0
    for draws in (
        NOISE + 2 * first,
        NOISE * (1 + 9 * first),
        NOISE + np.linspace(0, 3, 2000)[:, None],
    ):
        assert convergence_of(draws).rhat > 1.05


def test_a_constant_has_converged():
    assert convergence_of(np.ones((100, 4))).rhat == 1
