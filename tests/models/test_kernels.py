"""Compare the compiled arithmetic with scipy's, and each sampler with its exact distribution."""

import os
import subprocess
import sys

import numba
import numpy as np
import pytest
from scipy import special, stats

from spawnest.fast_math import arithmetic, count_draws, draws, small_gammas

DRAWS = 400_001
# These quantiles go far into both tails, where a test of only the centre would miss an error.
QUANTILES = np.array([1e-4, 1e-3, 0.01, *np.linspace(0.05, 0.95, 19), 0.99, 0.999, 0.9999])


@numba.njit
def apply(function, x):
    return np.array([function(value) for value in x])


@numba.njit
def fill(random_state, shape, out):
    if shape > 0:
        draws.fill_log_gamma(random_state, np.full(out.size, shape), out)
    else:
        draws.fill_normal(random_state, out)
    return out


@numba.njit
def counts(random_state, trials, value):
    out, scratch = np.empty(DRAWS), np.empty((2, DRAWS))
    if trials < 0:
        count_draws.fill_poisson(random_state, np.full(DRAWS, value), out, scratch)
    else:
        count_draws.fill_binomial(
            random_state, np.full(DRAWS, trials), np.full(DRAWS, value), out, scratch
        )
    return out


@pytest.fixture
def random_state():
    return draws.new_random_state(np.random.default_rng(0))


def assert_follows(sample, cuts, cdf):
    expected = np.diff(cdf, prepend=0, append=1) * sample.size
    observed = np.bincount(np.searchsorted(cuts, sample), minlength=expected.size)
    possible = expected > 1e-6
    assert not observed[~possible].any()
    assert stats.chisquare(observed[possible], expected[possible]).pvalue > 1e-3


def test_exp_log_and_log_gamma_are_as_exact_as_stated():
    x = np.linspace(-708, 709, 20_001)
    np.testing.assert_allclose(apply(arithmetic.exp, x), np.exp(x), rtol=1e-15)
    x = np.concatenate([np.geomspace(1e-300, 1e300, 20_001), np.linspace(0.5, 2, 2001)])
    np.testing.assert_allclose(apply(arithmetic.log, x), np.log(x), rtol=1e-15)
    x = np.geomspace(1e-12, 1e40, 20_001)
    np.testing.assert_allclose(apply(arithmetic.log_gamma, x), special.gammaln(x), 1e-14, 1e-10)
    x = np.concatenate([np.arange(200.0), np.geomspace(200, 1e15, 200).round()])
    found = apply(arithmetic.log_factorial, x)
    np.testing.assert_allclose(found, special.gammaln(x + 1), 1e-14, 1e-10)


def test_the_bessel_function_is_as_exact_as_stated():
    x = np.concatenate([np.linspace(0, 60, 6001), np.geomspace(60, 1e8, 200)])
    found = apply(arithmetic.log_bessel_i0, x)
    np.testing.assert_allclose(found, np.log(special.i0e(x)) + x, 1e-15, 1e-12)


def test_exp_underflows_to_zero_and_log_of_zero_is_minus_infinity():
    assert apply(arithmetic.exp, np.array([-np.inf, -1e4])).tolist() == [0, 0]
    assert apply(arithmetic.log, np.array([0.0, -1.0])).tolist() == [-np.inf, -np.inf]


def test_normals(random_state):
    sample = fill(random_state, 0.0, np.full(DRAWS, np.nan))
    assert_follows(sample, stats.norm.ppf(QUANTILES), QUANTILES)
    first, second = sample[:-1].reshape(2, -1) ** 2
    assert abs(np.corrcoef(first, second)[0, 1]) < 4 / np.sqrt(first.size)


@pytest.mark.parametrize("shape", [1e-6, 0.0583, 0.8, 1.0, 7.0, 1e6])
def test_gammas(random_state, shape):
    sample = fill(random_state, shape, np.empty(DRAWS))
    assert_follows(sample, stats.loggamma.ppf(QUANTILES, shape), QUANTILES)


@numba.njit
def small_gammas_of(random_state, shapes):
    out = np.empty(shapes.size)
    small_gammas.fill_gamma(random_state, shapes, out, np.empty((2, shapes.size)))
    return out


@pytest.mark.parametrize("shapes", [[0.02], [0.0583], [0.3], [0.01, 0.25, 0.1, 1.0], [0.0583, 7.0]])
def test_gammas_on_the_natural_scale(random_state, shapes):
    drawn = small_gammas_of(random_state, np.tile(shapes, DRAWS)).reshape(DRAWS, -1)
    for shape, sample in zip(shapes, drawn.T, strict=True):
        cuts = np.unique(stats.gamma.ppf(QUANTILES, shape).clip(1e-290))
        assert_follows(sample, cuts, stats.gamma.cdf(cuts, shape))


@pytest.mark.parametrize("mean", [0.01, 1.0, 9.99, 10.0, 47.0, 1e4, 1e9])
def test_poissons(random_state, mean):
    cuts = np.unique(stats.poisson.ppf(QUANTILES, mean))
    assert_follows(counts(random_state, -1.0, mean), cuts, stats.poisson.cdf(cuts, mean))


@pytest.mark.parametrize(
    ("trials", "chance"),
    [(1, 0.3), (19, 0.5), (20, 0.5), (400, 0.03), (400, 0.98), (1e6, 5e-6), (1e8, 0.7)],
)
def test_binomials(random_state, trials, chance):
    cuts = np.unique(stats.binom.ppf(QUANTILES, trials, chance))
    sample = counts(random_state, float(trials), chance)
    assert_follows(sample, cuts, stats.binom.cdf(cuts, trials, chance))


def test_certain_draws(random_state):
    assert set(counts(random_state, 50.0, 1.0)) == {50}
    assert set(counts(random_state, 50.0, 0.0)) == set(counts(random_state, -1.0, 0.0)) == {0}


LOAD = "from spawnest.models.simonis2017.exact_likelihood import load_kernels; load_kernels()"


def test_many_processes_on_two_processors_share_one_new_cache(tmp_path):
    """The first choice of folder cannot be written, as in a read-only installation."""
    (tmp_path / "file").touch()
    folders = {"NUMBA_CACHE_DIR": str(tmp_path / "file/x"), "XDG_CACHE_HOME": str(tmp_path)}
    processors = ({}, {"NUMBA_CPU_NAME": "generic"})
    jobs = [
        subprocess.Popen([sys.executable, "-c", LOAD], env=os.environ | folders | processor)
        for processor in 2 * processors
    ]
    assert [job.wait() for job in jobs] == [0] * 4
    one, other = ({*folder.glob("*.code")} for folder in tmp_path.rglob("kernels-*"))
    assert len(one) == len(other) > 0
