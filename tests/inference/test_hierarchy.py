"""Test the Gibbs sampler on normal likelihoods, whose posterior can be computed on a grid."""

import numpy as np
import pytest
from scipy import stats

from spawnest.inference.effort import POOL_EFFORTS
from spawnest.inference.hierarchy import Members, Trait, log_predictive, sample_hierarchy

SEEN, SD, BROAD = np.array([0.3, -0.5, 1.2, 0.1, 4.0]), np.array([0.3, 0.3, 0.4, 1.5, 0.5]), 4.0


def on_a_grid():
    """Return each season's posterior mean, and the log density of its data given the others."""
    x, mean = np.linspace(-8, 9, 500), np.linspace(-4, 5, 90)[:, None, None]
    scale = np.geomspace(0.12, 8, 50)[:, None]
    rng = np.random.default_rng(2)
    off = 0.5 * rng.standard_t(4, 20_000) * np.sqrt(3 / rng.chisquare(3, 20_000))
    of_mean = stats.norm.pdf(mean, off, 2).mean(axis=-1, keepdims=True)
    prior = of_mean * stats.invgamma.pdf(scale**2, 1.5, scale=0.375) * scale**2
    joint = [
        stats.t.pdf(x, 4, mean, scale) * stats.norm.pdf(seen, x, sd) * (x[1] - x[0])
        for seen, sd in zip(SEEN, SD, strict=True)
    ]
    each = np.array([one.sum(axis=-1) for one in joint])
    weights = prior[..., 0] * each.prod(axis=0)
    weights /= weights.sum()
    means = [(weights * (one @ x) / own).sum() for one, own in zip(joint, each, strict=True)]
    return means, -np.log((weights / each).sum(axis=(1, 2)))


def test_it_gives_the_exact_posterior_and_predictions():
    rng, precision = np.random.default_rng(1), SD**-2 + BROAD**-2
    values = rng.normal(SEEN / SD**2 / precision, precision**-0.5, (8000, 5)).T[..., None]
    log_prior = stats.norm.logpdf(values[..., 0], 0, BROAD)
    members = Members(values, log_prior, np.zeros(5, int), np.arange(5))
    trait = Trait(centre=0.0, centre_sd=2.0, between_streams=0.5, between_seasons=0.5)
    sample = sample_hierarchy(members, [trait], POOL_EFFORTS["standard"], rng)

    means, predicted = on_a_grid()
    assert values[np.arange(5), sample.chosen, 0].mean(axis=0) == pytest.approx(means, abs=0.06)
    evidence = stats.norm.logpdf(SEEN, 0, np.hypot(SD, BROAD))
    # One sample leaves a Monte Carlo error of up to 0.12, so four are averaged.
    more = [sample_hierarchy(members, [trait], POOL_EFFORTS["standard"], rng) for _ in range(3)]
    found = evidence + np.mean([log_predictive(members, one) for one in (sample, *more)], axis=0)
    assert found[:4] == pytest.approx(predicted[:4], abs=0.25)


def test_a_stated_mean_places_a_stream_whose_seasons_say_nothing():
    rng = np.random.default_rng(1)
    values = rng.normal(0, BROAD, (2, 8000, 1))
    log_prior, stated = stats.norm.logpdf(values[..., 0], 0, BROAD), np.array([[[2.0]], [[0.3]]])
    members = Members(values, log_prior, np.zeros(2, int), np.arange(2), tuple(stated))
    trait = Trait(centre=0.0, centre_sd=30.0, between_streams=3.0, between_seasons=0.5)
    sample = sample_hierarchy(members, [trait], POOL_EFFORTS["standard"], rng)
    quartiles = stats.t.ppf([0.25, 0.75], 4, 2.0, 0.3)
    assert np.quantile(sample.streams, [0.25, 0.75]) == pytest.approx(quartiles, abs=0.05)
