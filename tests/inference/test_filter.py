"""Compare the particle filter with published log-likelihoods and with an exact calculation."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from seasons import PLAIN_MODEL, PLAIN_START, make_season

from spawnest.inference.particle_filter import log_mean_likelihood
from spawnest.models.simonis2017.likelihood import bind, exact_likelihood, filtered_likelihood
from spawnest.models.simonis2017.model import Parameters2017


def forward(season, start, model, states=500):
    """Return the exact log-likelihood of the 2017 paper's equations 4 to 8, one day at a time."""
    fish = np.arange(states)
    probabilities, loglik = (fish == 0) * 1.0, 0.0
    for day in range(start, int(season.days[-1]) + 1):
        for count in season.counts[season.days == day]:
            probabilities = probabilities * stats.binom.pmf(count, fish, model.rho)
            loglik += math.log(probabilities.sum())
            probabilities /= probabilities.sum()
        angle = 2 * math.pi * day / 365
        rate = math.exp(model.a0 + model.a1 * math.cos(angle) + model.a2 * math.sin(angle))
        survival = math.exp(-(model.mu0 + model.mu1 * day / 365))
        survivors = probabilities @ stats.binom.pmf(fish, fish[:, None], survival)
        arrivals = stats.nbinom.pmf(fish, model.theta, model.theta / (model.theta + rate))
        probabilities = np.convolve(survivors, arrivals)[:states]
    return loglik


def test_forward_algorithm_gives_the_reference_value():
    assert forward(make_season(), PLAIN_START, PLAIN_MODEL) == pytest.approx(-34.1913, abs=1e-4)


CASES = {
    "reference": (make_season(), PLAIN_START, PLAIN_MODEL),
    "repeat counts": (make_season([290, 290, 300], [9, 13, 30]), 270, PLAIN_MODEL),
    "every fish seen": (make_season([280, 283], [3, 4]), 270, replace(PLAIN_MODEL, rho=1.0)),
    "past New Year": (
        make_season([360, 372, 385], [12, 30, 9]),
        340,
        Parameters2017(0.3, -18.5, 20.0, 1.0, -0.5, 0.6, 0.6),
    ),
    "no deaths": (make_season([270, 274], [0, 2]), 270, Parameters2017(2, 0, 0, 0, 0, 0, 0.5)),
}


@pytest.mark.parametrize(("season", "start", "model"), CASES.values(), ids=CASES)
def test_every_filter_matches_the_forward_algorithm(season, start, model):
    truth, process = forward(season, start, model), bind(season, start, model)
    assert exact_likelihood(process, model).score.loglik == pytest.approx(truth, abs=1e-8)
    for guided in (False, True):
        found = filtered_likelihood(process._replace(guided=guided), model, 20_000, 30, 1).score
        assert found.se < 0.02
        assert found.loglik == pytest.approx(truth, abs=4 * found.se)


@pytest.mark.parametrize("guided", [False, True])
def test_a_filter_with_few_particles_is_still_unbiased(guided):
    process = bind(make_season(), PLAIN_START, PLAIN_MODEL)._replace(guided=guided)
    found = filtered_likelihood(process, PLAIN_MODEL, 101, 5000, seed=1).score
    assert found.loglik == pytest.approx(-34.1913, abs=4 * found.se)


def test_irish_creek_matches_pomp(irish_creek):
    model = Parameters2017(0.0583, -5.61, -9.76, -11.355, 0.551, 0.0193, 0.499)
    process = bind(irish_creek, 170, model)
    exact = exact_likelihood(process, model).score.loglik
    assert exact == pytest.approx(-133.23, abs=0.1)
    found = filtered_likelihood(process, model, 100_000, 12, seed=1).score
    assert found.loglik == pytest.approx(exact, abs=4 * found.se)
    guided = filtered_likelihood(process._replace(guided=True), model, 5000, 30, seed=1).score
    assert guided.se < found.se, "an eighth of the particles should leave less error"
    assert guided.loglik == pytest.approx(exact, abs=4 * guided.se)


def test_the_exact_filter_holds_far_into_the_tails():
    season = make_season(counts=[2, 11, 160, 5, 48, 0, 37, 19])
    exact = exact_likelihood(bind(season, PLAIN_START, PLAIN_MODEL), PLAIN_MODEL).score.loglik
    assert exact == pytest.approx(forward(season, PLAIN_START, PLAIN_MODEL, 600), abs=1e-6)
    assert exact < -100


def test_the_exact_filter_gives_a_large_poisson_run_its_known_likelihood():
    """With a huge theta and no deaths, one count is Poisson."""
    model = Parameters2017(1e9, math.log(2000), 0, 0, 0, 0, 0.5)
    exact = exact_likelihood(bind(make_season([280], [10_150]), 270, model), model).score.loglik
    assert exact == pytest.approx(stats.poisson.logpmf(10_150, 10_000), abs=1e-4)


def test_a_run_too_large_to_enumerate_is_left_to_the_particles():
    process = bind(make_season([280], [50_000_000]), PLAIN_START, PLAIN_MODEL)
    assert exact_likelihood(process, PLAIN_MODEL) is None


def test_when_every_particle_fails_the_survey_is_named():
    process = bind(make_season(counts=[2, 11, 27, 90_000, 48, 66, 37, 19]), 260, PLAIN_MODEL)
    found = filtered_likelihood(process, PLAIN_MODEL, 500, 3, seed=1).score
    assert (found.loglik, found.failed_at) == (-math.inf, 3)


def test_replicates_are_averaged_on_the_natural_scale():
    logliks = np.array([-1000 + math.log(3), -1000, -math.inf, -math.inf])
    assert log_mean_likelihood(logliks)[0] == pytest.approx(-1000)


def test_the_guided_filter_goes_on_where_every_guided_particle_fails():
    """Far more of 600 fish survive two days, and are seen, than the 70 counted."""
    season, model = make_season([280, 282], [420, 70]), Parameters2017(2, 4, 0, 0, 0.05, 0, 0.7)
    process = bind(season, 265, model)._replace(guided=True)
    assert math.isfinite(filtered_likelihood(process, model, 2000, 2, seed=1).score.loglik)
