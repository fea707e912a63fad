"""IF2 and the profile, on a case whose answer is known without a particle filter.

With no extra arrival noise and fish that live one day, the 2017 model's counts are independent
Poisson, and its likelihood can be maximised and profiled directly.
"""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, special, stats
from seasons import make_season

from spawnest.inference.effort import EFFORTS
from spawnest.inference.job import Job
from spawnest.inference.particle_filter import Score
from spawnest.inference.profile import interval_of, noisiness, profile_escapement
from spawnest.inference.profile_intervals import adjusted_interval, posterior_mean_interval
from spawnest.inference.rescoring import Point, rescore, searches_agree
from spawnest.inference.searches import search_from_many_starts
from spawnest.models.simonis2017.priors import problem_2017

SEASON = make_season([280, 287, 294, 301, 308, 315, 322], [1, 4, 9, 15, 8, 5, 2], detection=0.3)
CUT = stats.chi2.ppf(0.9, 1) / 2


def poisson_loglik(log_escapement, peak, log_sharpness):
    curve = stats.vonmises.pdf(2 * np.pi * (SEASON.days - 1 - peak) / 365, np.exp(log_sharpness))
    mean = 0.3 * np.exp(log_escapement) * curve * 2 * np.pi / 365
    return np.sum(SEASON.counts * np.log(mean) - mean - special.gammaln(SEASON.counts + 1))


def exact_profile(log_escapement):
    rest = optimize.minimize(lambda x: -poisson_loglik(log_escapement, *x), [300, 3.5])
    return -rest.fun


@pytest.fixture(scope="module")
def job():
    start = np.array([7.4, 306, 3.0, np.log(1e7), np.log(50), np.log(50)])
    scale = np.array([0.3, 3, 0.4, 0, 0, 0])
    problem = replace(problem_2017(SEASON), start=start, scale=scale)
    # Poisson arrivals need no guided filter, and only the bootstrap filter can lose every particle.
    problem = replace(problem, process=problem.process._replace(guided=False))
    return Job(problem, replace(EFFORTS["standard"], iterations=30), 1, ())


@pytest.fixture(scope="module")
def ends(job):
    return search_from_many_starts(job)[1]


@pytest.fixture(scope="module")
def top():
    return optimize.minimize_scalar(lambda x: -exact_profile(x), (6.5, 7.5))


def test_every_search_climbs_to_the_known_maximum(job, ends, top):
    assert poisson_loglik(*job.problem.start[:3]) < -top.fun - 3
    # One score's error, from eight replicates, is itself too uncertain to set a tolerance.
    se = np.sqrt(np.mean([end.score.se**2 for end in ends]))
    for end in ends:
        truth = poisson_loglik(*end.parameters[:3])
        assert truth > -top.fun - 0.25
        assert end.score.loglik == pytest.approx(truth, abs=4 * se)
    assert searches_agree(ends)


def test_profile_gives_the_known_interval(job, ends, top):
    found = interval_of(profile_escapement(job, ends, 0.9), 0.9, centre=False)
    lower, upper = (
        optimize.brentq(lambda x: exact_profile(x) + top.fun + CUT, top.x, top.x + distance)
        for distance in (-1, 1)
    )
    close = 0.05 * (upper - lower)
    assert (found.estimate, found.lower, found.upper) == pytest.approx(
        (top.x, lower, upper), abs=close
    )
    assert not found.open_below
    assert not found.open_above


def test_one_failed_start_does_not_stop_the_others(job):
    searches = search_from_many_starts(job)[0][:3]
    hopeless = replace(
        job, problem=replace(job.problem, start=job.problem.start - [30, 0, 0, 0, 0, 0])
    )
    searches[0] = search_from_many_starts(hopeless)[0][0]
    ends = rescore(job, searches)
    assert ends[0].score.loglik == -np.inf
    assert interval_of(profile_escapement(job, ends, 0.9), 0.9, centre=False) is not None
    assert profile_escapement(job, ends[:1], 0.9) == []


def test_without_noise_the_adjusted_interval_is_the_usual_one():
    x = np.linspace(-3, 4, 30)
    found = adjusted_interval(x, -0.5 * (x - 0.5) ** 2, 0.9)
    assert (found.lower, found.upper) == pytest.approx((0.5 - 1.645, 0.5 + 1.645), abs=0.01)
    assert found.mc_error < 1e-6


def test_noise_lowers_the_cutoff_by_the_real_monte_carlo_error():
    x, rng = np.linspace(-2.5, 2.5, 30), np.random.default_rng(1)
    fits = [adjusted_interval(x, -0.5 * x**2 + rng.normal(0, 0.15, 30), 0.9) for _ in range(300)]
    stated = np.median([fit.mc_error for fit in fits])
    assert stated == pytest.approx(np.std([fit.estimate for fit in fits]), rel=0.2)
    stated = np.median([fit.limits_mc_error for fit in fits])
    assert stated == pytest.approx(np.std([fit.upper for fit in fits]), rel=0.2)
    # With a curvature of 1/2, Ionides and others' cutoff is CUT x (1 + the estimate's variance).
    extra = np.median([fit.smooth.max() - fit.cut for fit in fits]) - CUT
    assert extra == pytest.approx(CUT * np.var([fit.estimate for fit in fits]), rel=0.4)


def test_a_profile_that_never_falls_is_open():
    x = np.linspace(0, 5, 20)
    found = adjusted_interval(x, -4 * np.exp(-2 * x), 0.9)
    assert (found.open_below, found.open_above) == (False, True)


def test_a_skewed_profile_gives_its_posterior_mean_and_both_tails():
    x, skewed = np.linspace(-2.2, 5, 60), stats.gumbel_r()
    usual = adjusted_interval(x, skewed.logpdf(x), 0.9)
    found = posterior_mean_interval(x, skewed.logpdf(x), 0.9)
    assert found.estimate == pytest.approx(skewed.expect(lb=-2.2, ub=5, conditional=True), abs=0.06)
    assert found.lower < skewed.ppf(0.05)
    assert usual.upper < found.upper == pytest.approx(skewed.ppf(0.95 * skewed.cdf(5)), abs=0.15)


def test_the_stated_error_of_the_posterior_mean_is_the_real_one():
    x, rng = np.linspace(-2.8, 2.8, 30), np.random.default_rng(2)
    noisy = (-0.5 * x**2 + rng.normal(0, 0.15, 30) for _ in range(300))
    fits = [posterior_mean_interval(x, loglik, 0.9) for loglik in noisy]
    stated = np.median([fit.mc_error for fit in fits])
    assert stated == pytest.approx(np.std([fit.estimate for fit in fits]), rel=0.2)


def test_a_noisy_profile_is_fitted_again_with_more_particles(job, ends):
    def noise(retries):
        controls = replace(EFFORTS["quick"], scoring_particles=32, tolerance=1e-4, retries=retries)
        points = profile_escapement(replace(job, controls=controls), ends, 0.9)
        return noisiness(points, interval_of(points, 0.9, centre=False), controls)

    assert 1 < noise(2) < 0.6 * noise(0)


def test_more_starts_are_tried_while_searches_disagree(job):
    lost = replace(EFFORTS["quick"], starts=2, iterations=1, walk=0.01, start_spread=4, retries=2)
    assert len(search_from_many_starts(replace(job, controls=lost))[0]) in (4, 6)
    assert len(search_from_many_starts(job)[0]) == job.controls.starts


def test_one_search_that_did_not_converge_does_not_move_the_interval():
    x = np.linspace(-3, 3, 16)
    logliks = np.append(-600, -0.5 * x[1:] ** 2)
    points = [Point(np.array([a]), Score(b, 0, 99)) for a, b in zip(x, logliks, strict=True)]
    found = interval_of(points, 0.9, centre=True)
    assert (found.estimate, found.upper) == pytest.approx((0, 1.645), abs=0.03)
