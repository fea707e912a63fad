"""Tests of the population model's density, reference points, forecast and model comparison."""

from dataclasses import replace

import jax
import numpy as np
import pytest
from scipy import linalg, optimize, special, stats

from spawnest.population import model
from spawnest.population.comparison import blocks_of, gain_of, ranks_of
from spawnest.population.fit import Checks, Loo, Mixing
from spawnest.population.returns import Returns, weak_priors
from spawnest.population.ricker import Dynamics, forecast, reference_points

pytestmark = pytest.mark.xdist_group("population")

NAN = np.nan
SMALL = Returns(
    2001,
    2,
    escapement=np.array([900, 1500, NAN, 700, 1100, 1300.0]),
    escapement_sd=np.array([NAN, 0.1, NAN, NAN, 0.3, NAN]),
    ages=np.array([[3, 9, 2], [0, 0, 0], [1, 7, 0], [4, 4, 1], [0, 6, 3], [2, 5, 2.0]]),
    harvest=np.array([100, 0, 400, 50, 900, 10.0]),
    covariate=np.array([3, 1, 4, 8, NAN, NAN]),
)
BROOD_TABLE = replace(
    SMALL,
    harvest=np.array([100, 0, 400, NAN, 900, 10.0]),
    harvest_sd=np.array([0.3, 0, 0, 0, 0.2, 0]),
    shared_sd=np.array([0.3, 0.3, 0.3, 0, 0.2, 0.3]),
    hatchery_share=np.array([0, 0.5, 0.2, 0.1, 0, 0.3]),
)
UNCERTAIN = np.array([0, 3, 4])


def natural(x, given):
    """Return the parameters and log returns at `x`, the variables of `forward_density`."""
    state = model.evaluate(x, given)[1]
    parts = [state.head, state.mean_ages[:-1], state.log_returns.ravel()]
    if len(given.shared_sds):
        log_natural = state.log_spawners + given.log_natural
        parts += [(state.log_harvest - log_natural)[UNCERTAIN], state.shared_error[:1] / 0.3]
    return jax.numpy.concatenate(parts)


def brood_table_terms(run, logits, common):
    """Return the harvests, the shared errors, the first runs, and the density of the first two."""
    data, rates = BROOD_TABLE, special.expit(logits)
    harvest = data.harvest.copy()
    harvest[UNCERTAIN] = rates * run[UNCERTAIN]
    counted = np.array([900, 1500, np.sqrt(1500 * 700), 700, 1100]) * (1 - data.hatchery_share[:5])
    known = [np.log(100 / 900), -4.6, np.log(900 / 1100), np.log(10 / 910)]
    total = stats.norm.logpdf(logits[1], np.mean(known), np.std(known, ddof=1))
    total += stats.logistic.logpdf(logits[[0, 2]]).sum() + stats.norm.logpdf(common)
    total += stats.norm.logpdf(np.log([100, 900]), np.log(harvest[[0, 4]]), [0.3, 0.2]).sum()
    first = counted + np.array([100, 0, 400, counted[3] * np.exp(np.mean(known)), 900])
    return harvest, common * data.shared_sd, first, total


def forward_density(values, errors, data):
    """Return the log posterior density from the equations in docs/population.md."""
    priors, (median, sd) = weak_priors(data), SMALL.covariate_scale()
    log_alpha, gamma, log_inverse_beta, phi, *logs = values[:7]
    phi, (process, observation, precision) = 0.999 * np.tanh(phi), np.exp(logs)
    mean_ages, by_age = np.append(values[7:9], 1 - values[7:9].sum()), np.exp(values[9:33])
    by_age = by_age.reshape(8, 3)
    recruits = by_age.sum(axis=1)
    run = np.array([[by_age[year + 2 - age, age] for age in range(3)] for year in range(6)])
    first = np.array([900, 1500, np.sqrt(1500 * 700), 700, 1100]) + SMALL.harvest[:5]
    harvest, shared, total = SMALL.harvest, np.zeros(6), 0
    if data is BROOD_TABLE:
        harvest, shared, first, total = brood_table_terms(
            run.sum(axis=1), values[33:36], values[36]
        )
    spawners = (run.sum(axis=1) - harvest) / (1 - data.yearly("hatchery_share"))

    positive = np.array([np.exp(log_alpha), np.exp(log_inverse_beta), process**2, observation**2])
    scales = [priors.alpha, priors.inverse_beta, 7.07, 31.6, priors.age_precision]
    positive = np.append(positive, precision)
    terms = stats.halfnorm.logpdf(positive, scale=scales) + np.log(positive)
    # The brood table has a flat prior on beta, whose scale moves with the shared error.
    terms[1] = shared.mean() - log_inverse_beta if data is BROOD_TABLE else terms[1]
    total += terms.sum()
    total += stats.norm.logpdf(gamma / sd, 0, priors.gamma) + np.log(1 - (phi / 0.999) ** 2)
    for shares in by_age / recruits[:, None]:
        total += stats.dirichlet.logpdf(shares, precision * mean_ages) + np.log(shares).sum()
    total += stats.norm.logpdf(np.log(recruits[:4]), np.log(first).mean() + shared.mean()).sum()

    parents, anomaly = spawners[:4], (SMALL.covariate[:4] - median) / sd
    expected = np.log(parents) + log_alpha + gamma * anomaly - parents / np.exp(log_inverse_beta)
    lags = phi ** np.arange(4) / (1 - phi**2) if errors == "ar1" else [1 + phi**2, phi, 0, 0]
    covariance = process**2 * linalg.toeplitz(lags)
    total += stats.multivariate_normal.logpdf(np.log(recruits[4:]), expected, covariance)
    sds = np.where(np.isnan(SMALL.escapement_sd), observation, SMALL.escapement_sd)
    total += np.nansum(stats.norm.logpdf(np.log(SMALL.escapement), np.log(spawners) - shared, sds))
    return total + (SMALL.ages * np.log(run / run.sum(axis=1, keepdims=True))).sum()


DENSITY = jax.jit(lambda x, g: (model.evaluate(x, g)[0], natural(x, g), jax.jacfwd(natural)(x, g)))


@pytest.mark.parametrize(("errors", "data"), [("ar1", SMALL), ("ma1", SMALL), ("ar1", BROOD_TABLE)])
def test_the_density_equals_the_published_one_after_the_change_of_variables(errors, data):
    given, rng, gaps = (
        model.inputs_of(data, weak_priors(data, flat_beta=data is BROOD_TABLE), errors),
        np.random.default_rng(1),
        [],
    )
    for _ in range(5):
        x = rng.normal(0, 0.5, model.size_of(given))
        x[[model.LOG_INVERSE_BETA, model.OBSERVATION, model.PRECISION]] += [7, -1.5, 2]
        ours, values, jacobian = map(np.asarray, DENSITY(x, given))
        gaps.append(ours - forward_density(values, errors, data) - np.linalg.slogdet(jacobian)[1])
    assert np.ptp(gaps) < 1e-6


def test_reference_points_are_where_yield_peaks_and_recruits_equal_spawners():
    found = reference_points(np.log([3.0, 0.8]), np.array([1e-3, 1e-3]))
    best = optimize.minimize_scalar(lambda s: s - 3 * s * np.exp(-1e-3 * s), bounds=(1, 1000))
    assert found["spawners_msy"] == pytest.approx([best.x, 0], abs=1e-3)
    assert found["harvest_rate_msy"] == pytest.approx(
        [-best.fun / (best.x - best.fun), 0], abs=1e-6
    )
    assert 3 * np.exp(-1e-3 * found["capacity"][0]) == pytest.approx(1)
    assert found["capacity"][1] == 0


def test_a_forecast_adds_the_siblings_still_to_come_to_the_new_broods():
    one, by_age = np.ones(1), np.arange(24.0).reshape(1, 8, 3)
    shapes = 1e12 * np.array([[0.2, 0.5, 0.3]])
    dynamics = Dynamics(np.log(2) * one, 0 * one, 0.1 * one, 0.5 * one, 0 * one, shapes)
    returns = replace(SMALL, covariate=np.array([3, 1, 4, 8, 13.5, 3.5]))
    spawners = np.array([[0, 0, 0, 0, 100, 200.0]])
    runs = forecast(returns, dynamics, spawners, by_age, 0.4 * one, "ar1", np.random.default_rng(1))
    first, second = 200 * np.exp(1 + 0.4), 400 * np.exp(0.2)
    assert runs[0] == pytest.approx([0.2 * first + 22 + 20, 0.2 * second + 0.5 * first + 23], 1e-4)


def checks(held_out, rhat=1.0, ess=900, diverged=0.0):
    return Checks({"alpha": Mixing(rhat, ess)}, diverged, Loo(0, 0, 0, [0.1]), held_out)


@pytest.mark.parametrize("fault", [{"rhat": 1.02}, {"rhat": NAN}, {"ess": 399}, {"diverged": 0.02}])
def test_a_fit_that_has_not_converged_is_never_ranked(fault):
    base, best = checks([[0, 0], [0, 0]]), checks([[9, 9], [9, 8]], **fault)
    models = {"base": base, "best": best, "fair": checks([[1, 0], [0, 1]]), "unscored": checks([])}
    assert ranks_of(models) == {"fair": 1, "base": 2}
    assert gain_of(best, base) is None


def test_a_gain_must_be_larger_the_more_covariates_were_tried():
    gain = gain_of(checks([[1.0], [2], [0.5], [1.5], [0.2]]), checks([[0]] * 5))
    assert gain.is_clear()
    assert not gain.is_clear(32)


def test_only_counted_years_of_modelled_broods_are_held_out():
    assert np.concatenate(blocks_of(SMALL)).tolist() == [2004, 2005, 2006]
    hidden = SMALL.without(np.array([2005]))
    assert np.isnan(hidden.escapement[4]) and not hidden.ages[4].any()
