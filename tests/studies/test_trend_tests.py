"""Tests of the two trend tests, against SciPy, simulation and Holt (2006)."""

import numpy as np
import pytest
from scipy import stats

from spawnest.design.trend_tests import Trends, yearly_rate

YEARS = np.arange(10)


def noisy(rate, trials):
    return np.exp(rate * YEARS + np.random.default_rng(2).normal(0, 0.3, (trials, 10)))


def test_the_rates_of_table_5():
    assert (yearly_rate(0.4), yearly_rate(0.3)) == pytest.approx((-0.057, -0.04), abs=5e-4)


def test_the_regression_is_scipys_with_blank_years_left_out():
    indices = noisy(-0.05, 2)
    indices[0, [2, 9]] = indices[1, 2:] = np.nan
    trends, known = Trends.of(indices), np.isfinite(indices[0])
    line = stats.linregress(YEARS[known], np.log(indices[0, known]), alternative="less")
    assert (trends.rate[0], trends.se[0]) == pytest.approx((line.slope, line.stderr))
    assert trends.chance_of_milder(0, "calibrated")[0] == pytest.approx(line.pvalue)
    assert not trends.alarms(1, "calibrated", 0.2)[1]


@pytest.mark.parametrize(("test", "share"), [("calibrated", 0.2), ("published", 0.29)])
def test_false_alarms_at_the_threshold(test, share):
    alarms = Trends.of(noisy(-0.04, 20_000)).alarms(-0.04, test, 0.2)
    assert alarms.mean() == pytest.approx(share, abs=0.012)


def test_the_published_test_is_appendix_c_resampled():
    (index,) = noisy(-0.06, 1)
    line, covariance = np.polyfit(YEARS, np.log(index), 1, cov=True)
    sd = np.sqrt(np.sum((np.log(index) - np.polyval(line, YEARS)) ** 2) / 8)
    rate, level = np.random.default_rng(1).multivariate_normal(line, covariance, 100_000).T
    weights = stats.norm.pdf(np.log(index), level[:, None] + rate[:, None] * YEARS, sd).prod(axis=1)
    closed = Trends.of(index[None]).chance_of_milder(-0.04, "published")[0]
    assert np.average(rate > -0.04, weights=weights) == pytest.approx(closed, abs=0.01)
