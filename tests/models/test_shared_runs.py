"""One set of rescaled runs gives the likelihood that separate filters give."""

import math
from dataclasses import replace

import numba
import numpy as np
import pytest
from scipy import stats
from seasons import PLAIN_COUNTS, PLAIN_DAYS, make_season

from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.live.state_space import state_space
from spawnest.fast_math.beta_draws import SCRATCH_ROWS, fill_beta
from spawnest.fast_math.draws import new_random_state
from spawnest.inference.particle_filter import score

LARGE = make_season(PLAIN_DAYS, 10 * np.array(PLAIN_COUNTS))
DEAD = np.array([0, 4, 20, 70, 130, 140, 150, 130.0])
SEASONS = {
    "live counts": LARGE,
    "stopped early": LARGE.keep(LARGE.days < 305),
    "grouped surveys": make_season(range(270, 330, 3), 400 * np.hanning(20) // 1),
    "new carcasses": replace(LARGE, new_dead=DEAD),
    "all carcasses": replace(LARGE, dead=DEAD),
}


@pytest.mark.parametrize("name", SEASONS)
def test_the_shared_likelihood_is_that_of_direct_filters(name):
    job, rng = state_space.job(SEASONS[name], FitOptions()).larger(3), np.random.default_rng(1)
    problem = job.problem
    for distance in (-0.4, 0.1, 0.6):
        point = job.shared.best_at(problem.start[0] + distance)
        shared, direct = (
            job.shared.score(point),
            score(problem.process, problem.priors, point, 4096, 16, rng),
        )
        assert shared.loglik == pytest.approx(
            direct.loglik, abs=4 * math.hypot(shared.se, direct.se)
        )
        assert shared.se < 0.3


def test_the_best_point_at_an_escapement_beats_its_neighbours():
    job = state_space.job(LARGE, FitOptions(effort="quick"))
    best = job.shared.best_at(job.problem.start[0] + 0.7)
    for name in ("log_survey_life", "detection_error"):
        for step in (-0.1, 0.1):
            other = best + step * (np.array(job.problem.names) == name)
            assert job.shared.score(other).loglik < job.shared.score(best).loglik


def test_a_season_whose_detection_matters_by_itself_gets_its_own_filters():
    uneven = replace(LARGE, detection_sd=np.linspace(0.05, 0.2, 8))
    for season in (uneven, replace(LARGE, residents=5.0)):
        assert state_space.job(season, FitOptions(effort="quick")).shared is None


def test_the_stated_monte_carlo_error_is_the_real_one():
    fits = [state_space(LARGE, FitOptions(seed=seed, effort="quick")) for seed in range(30)]
    stated = np.sqrt(np.mean([fit.diagnostics["mc_error"] ** 2 for fit in fits]))
    assert stated == pytest.approx(np.log([fit.estimate for fit in fits]).std(ddof=1), rel=0.45)


@numba.njit
def betas(state, first, second):
    out = np.empty(first.size)
    fill_beta(state, first, second, out, np.empty((SCRATCH_ROWS, first.size)))
    return out


@pytest.mark.parametrize("shapes", [(0.05, 0.3), (0.7, 19), (3, 2), (400, 9000)])
def test_beta_draws_have_the_beta_distribution(shapes):
    state = new_random_state(np.random.default_rng(1))
    drawn = betas(state, *(np.full(100_001, float(shape)) for shape in shapes))
    assert stats.kstest(drawn, stats.beta(*shapes).cdf).pvalue > 0.001
