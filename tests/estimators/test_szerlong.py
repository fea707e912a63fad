from typing import get_args

import numpy as np
import pytest
from seasons import make_season

from spawnest.data.choices import Likelihood
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.live.szerlong import szerlong
from spawnest.evidence.live.szerlong_curve import PARAMETERS, present, simulate

DAYS = np.arange(0.0, 64, 7)
CONSTANT, RISING = (50_000, 2.68, 0.16, 0.029, 0), (50_000, 2.588, 0.149, 0.01, 0.00337)
FAST_DEATHS = (50_000, 2.68, 0.16, 0.3, 0)


def fit(truth, days=DAYS, likelihood="poisson", **given):
    counts = 0.5 * present(days, np.array(truth, float))
    season = make_season(280 + days, counts, **{"survey_life": None, "detection": 0.5} | given)
    return szerlong(season, FitOptions(effort="quick", szerlong_likelihood=likelihood))


def parameters(found):
    return [found.estimate, *(found.diagnostics[name] for name in PARAMETERS[1:])]


@pytest.mark.parametrize("likelihood", get_args(Likelihood))
@pytest.mark.parametrize("truth", [CONSTANT, RISING, FAST_DEATHS])
def test_noise_free_counts_give_back_every_parameter(truth, likelihood):
    found = fit(truth, likelihood=likelihood)
    assert parameters(found) == pytest.approx(truth, rel=0.03)
    assert (found.diagnostics["g_squared_p_value"] < 0.05) == (truth is RISING)
    assert found.lower < truth[0] < found.upper


def test_fish_on_the_first_survey_move_the_start_back():
    found = fit(RISING, days=DAYS + 7)
    assert parameters(found) == pytest.approx(RISING, rel=0.03)
    assert found.diagnostics["first_day"] == 280
    assert "start_assumed" in found.flags


NOISY = [0, 60, 310, 250, 480, 190, 260, 70, 60]


def test_earlier_zeros_change_nothing():
    quick, days = FitOptions(effort="quick"), 280 + 7 * np.arange(-2, 9)
    with_zeros = szerlong(make_season(days, [0, 0, *NOISY]), quick)
    assert with_zeros.estimate == szerlong(make_season(days[2:], NOISY), quick).estimate


def test_noisy_counts_widen_the_interval_at_any_detection():
    def width(detection):
        season = make_season(280 + 7 * np.arange(9), NOISY, detection=detection, detection_sd=0)
        found = szerlong(season, FitOptions())
        assert found.lower < found.estimate < found.upper
        return np.log(found.upper / found.lower)

    assert width(1.0) == pytest.approx(width(0.5), rel=0.25)


def test_without_detection_it_gives_mortality_alone():
    found = fit(CONSTANT, detection=None)
    assert (found.estimate, found.flags) == (None, ("mortality_only",))
    assert found.diagnostics["fitted_survey_life"] == pytest.approx(1 / 0.029, rel=0.01)


def test_the_bootstrap_ties_escapement_to_mortality():
    found = fit(CONSTANT).diagnostics
    assert found["correlation_escapement_theta0"] > 0.9
    assert abs(found["bias_escapement"]) < found["cv_escapement"] < 0.1


def test_simulated_counts_have_the_beta_binomial_variance():
    counts = simulate(np.array([200.0]), 0.3, 20, 20_000, np.random.default_rng(1))
    assert counts.mean() == pytest.approx(60, rel=0.01)
    assert counts.var() == pytest.approx(200 * 0.3 * 0.7 * (20 + 200) / (20 + 1), rel=0.04)
