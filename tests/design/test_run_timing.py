import math

import numpy as np
import pytest
from scipy import optimize, stats
from seasons import EXAMPLE, make_season

from spawnest.data.stated import Assumptions
from spawnest.design.run_timing import between_years, fit_timing, rank_timings
from spawnest.evidence.filling import fill_blanks
from spawnest.models.curves import beta_run, mixture_run, normal_run
from spawnest.reading.drafting import read_surveys

DAYS = np.arange(270.0, 351, 5)
TWO_PULSES = (290, 22, 4, 6)
CASES = {
    "normal": ((300, 7, 12.8), normal_run(DAYS, 300, 7, 12.8)),
    "beta": ((2.5, 6, 12.8), beta_run(DAYS - 270, 2.5, 6, 12.8, 80)),
    **{
        f"mixture-{z}": (TWO_PULSES, mixture_run(DAYS, np.array(TWO_PULSES), 12.8, z))
        for z in (0.3, 0.5, 0.7)
    },
}


@pytest.mark.parametrize("model", CASES)
def test_the_model_that_made_the_counts_ranks_first(model):
    truth, shares = CASES[model]
    best, *_ = rank_timings(make_season(DAYS, 5000 * shares))
    assert best.model == model
    assert list(best.parameters.values()) == pytest.approx(truth, rel=0.01)


@pytest.mark.parametrize("as_published", [True, False])
def test_aicc_is_that_of_the_poisson_likelihood(as_published):
    season = make_season()
    found = fit_timing(season, "normal", as_published)
    loglik = stats.poisson.logpmf(season.counts, found.expected).sum()
    assert found.aicc == pytest.approx(-2 * loglik + 2 * 3 * 8 / (8 - 3 - 1), abs=1e-3)


def test_a_model_with_too_many_parameters_is_not_ranked():
    season = make_season([280, 287, 294, 301, 308, 315], [2, 20, 45, 30, 9, 1])
    assert [t.aicc == math.inf for t in rank_timings(season)] == [False] * 2 + [True] * 3


def test_a_rough_season_reaches_the_optimum_of_a_global_search():
    (read,) = (season for season in read_surveys(EXAMPLE).seasons if season.key.season == 2011)
    season = fill_blanks(read, Assumptions.of(survey_life=15.5))

    def misfit(at):
        seen = season.seen_share * mixture_run(season.days, at.T, 15.5, 0.3).clip(1e-12)
        mean = season.counts.sum() * seen / seen.sum(axis=-1, keepdims=True)
        return -stats.poisson.logpmf(season.counts, mean).sum(axis=-1)

    bounds = [(season.days[0] - 31, season.days[-1]), (0, 60), (2, 30), (2, 30)]
    search = {"popsize": 60, "vectorized": True, "updating": "deferred", "polish": False}
    peer = optimize.differential_evolution(misfit, bounds, seed=1, strategy="rand1bin", **search)
    assert fit_timing(season, "mixture-0.3").loglik > -peer.fun - 0.5


def test_tau_is_the_standard_deviation_between_years():
    seasons = (make_season(DAYS, 5000 * normal_run(DAYS, m, 7, 12.8)) for m in (295, 300, 305))
    found = between_years([fit_timing(season, "normal") for season in seasons])
    assert found["m"] == pytest.approx((300, 5), abs=0.05)
    assert found["sigma"] == pytest.approx((7, 0), abs=0.05)


def test_years_with_one_timing_show_none_between_them():
    rng, days = np.random.default_rng(1), np.arange(286.0, 327, 10)
    counts = rng.poisson(500 * normal_run(days, 300, 7, 12.8), (6, days.size))
    assert between_years([fit_timing(make_season(days, c), "normal") for c in counts])["m"][1] < 1


def test_flat_counts_are_not_fitted_by_a_run_that_missed_the_surveys():
    found = fit_timing(make_season(DAYS[:6], [50] * 6), "normal").parameters
    assert DAYS[0] - 12.8 < found["m"] < DAYS[5]
