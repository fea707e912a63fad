"""The log posterior density of the integrated population model of Scheuerell (2019).

The model is usually written forward in time, from recruits to returns. MCMC mixes badly in that
form, because each year's count tightly constrains a sum over several broods.

So the model is reparameterised in terms of what was observed. The sampler's coordinates for a year
are the standardised error of its escapement and the logits of its age proportions. A brood's
recruits are the sum of its returns over the years. The Jacobian of this change of variables keeps
the posterior the same, and no loop over years is needed.
"""

import math
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.nn import log_softmax, logsumexp, sigmoid, softplus
from jax.scipy.special import gammaln
from numpyro.distributions import HalfNormal, Normal

from spawnest.arrays import FloatArray
from spawnest.population.returns import Errors, Priors, Returns

jax.config.update("jax_enable_x64", True)

LOG_ALPHA, GAMMA, LOG_INVERSE_BETA, PHI, PROCESS, OBSERVATION, PRECISION = range(HEAD := 7)
"""The positions of the scalar parameters, which are the first `HEAD` coordinates.

The later coordinates are the mean age proportions, each year's spawners, each year's age
proportions, the returns that fall before the first year or after the last, each harvest that is
not exact, and any error that the escapements share.
"""
_MOST_PHI, _RIDGE_PENALTY = 0.999, 0.1
_UNCOUNTED_SD = 0.5
"""The scale of the spawners' coordinate in a year with no count.

It does not change the posterior.
"""
_MOST_LOGIT, _LEAST_LOGIT_SD = 4.6, 0.5
"""In the prior of a missing harvest, rates count as 1% to 99%, and vary by at least this much."""
_EARLY_SD = 1.0
"""The prior standard deviation of log recruits for broods spawned before the first year."""


class Inputs(NamedTuple):
    """The data and priors in the form that `evaluate` takes.

    Every field is an array, so that JAX compiles the sampler only once for each shape of data.
    """

    counted: FloatArray
    log_escapement: FloatArray
    """The log escapement of each year. It is interpolated for years with no count."""
    known_sd: FloatArray
    """The observation standard deviation of each year, or zero where it must be estimated."""
    ages: FloatArray
    log_harvest: FloatArray
    """The log harvest. Where that is missing, this is the usual logit of the harvest rate."""
    harvest_missing: FloatArray
    harvest_sds: FloatArray
    """The sd of log harvest, with a row for each year whose harvest is not exact."""
    shared_sds: FloatArray
    """The log sd of the shared error by year. It has one row, or none if there is no such error."""
    log_natural: FloatArray
    """The log of the share of the spawners that are of natural origin."""
    covariate: FloatArray
    """The standardised covariate of each modelled brood."""
    usual_ages: FloatArray
    """The log age proportions of all years together.

    This and `usual_run`, the mean log run size, only centre the coordinates.
    """
    usual_run: FloatArray
    early_run: FloatArray
    """The mean log run size of the first years. It is the prior mean for the earlier broods."""
    others: FloatArray
    """A matrix that expands the free age logits to all ages, with zero for the commonest age."""
    moving_average: FloatArray
    scales: FloatArray
    """The prior scales of alpha, 1 / beta, gamma, the two variances and the age precision."""
    age_weights: FloatArray
    alpha_at: FloatArray
    flat_beta: FloatArray


class State(NamedTuple):
    """The parameters and population sizes at one point in the sampler's coordinates."""

    head: Array
    """The scalar parameters, indexed by `LOG_ALPHA`, `GAMMA` and so on."""
    log_spawners: Array
    shared_error: Array
    """The part of each year's log spawners that is due to the error that all years share."""
    log_harvest: Array
    log_returns: Array
    """Log returns with shape (broods, ages), from the oldest brood that returns in year one."""
    process_errors: Array
    carried: Array
    """The part of the next brood's process error that follows from the last brood's error."""
    mean_ages: Array
    escapement_loglik: Array
    ages_loglik: Array


def _harvest_inputs(returns: Returns, natural: FloatArray) -> tuple[FloatArray, ...]:
    """Return the three fields of `Inputs` for the harvest. `natural` is the natural spawners.

    A missing harvest has a normal prior on the logit of its rate, from the other years' rates.
    """
    missing, log_harvest = np.isnan(returns.harvest), np.log(returns.harvest + 1e-9)
    sds = np.where(returns.harvest > 0, returns.yearly("harvest_sd"), 0.0)
    if missing.any():
        known = ~missing & np.isfinite(returns.escapement)
        logits = (log_harvest - np.log(natural))[known].clip(-_MOST_LOGIT, _MOST_LOGIT)
        log_harvest[missing] = logits.mean()
        sds[missing] = max(logits.std(ddof=1), _LEAST_LOGIT_SD)
    return log_harvest, missing * 1.0, np.diag(sds)[sds > 0]


def inputs_of(returns: Returns, priors: Priors, errors: Errors) -> Inputs:
    """Return a population's data and priors as the arrays that `evaluate` takes."""
    counted, (median, sd) = np.isfinite(returns.escapement), returns.covariate_scale()
    guess = np.interp(returns.years, returns.years[counted], np.log(returns.escapement[counted]))
    log_natural, shared = np.log1p(-returns.yearly("hatchery_share")), returns.yearly("shared_sd")
    natural, aged = np.exp(guess + log_natural), returns.ages.sum(axis=0) + 0.5
    log_harvest, missing, harvest_sds = _harvest_inputs(returns, natural)
    run = np.log(natural + np.where(missing, natural * np.exp(log_harvest), returns.harvest))
    covariate = np.zeros(returns.broods) if returns.covariate is None else returns.covariate
    # With no covariate, gamma has a standard normal prior and no effect on the model.
    gamma = 1.0 if returns.covariate is None else priors.gamma * sd
    variances = (priors.process_variance, priors.observation_variance)
    parts = (
        counted,
        guess,
        np.nan_to_num(returns.escapement_sd),
        returns.ages,
        log_harvest,
        missing,
        harvest_sds,
        shared[None][: int(shared.any())],
        log_natural,
        (covariate[: returns.broods] - median) / sd,
        np.log(aged / aged.sum()),
        run.mean(),
        run[: returns.youngest + aged.size].mean(),
        np.delete(np.eye(aged.size), aged.argmax(), axis=0),
        errors == "ma1",
        (priors.alpha, priors.inverse_beta, gamma, *variances, priors.age_precision),
        priors.age_weights,
        (priors.alpha_at - median) / sd,
        priors.flat_beta,
    )
    return Inputs(*(np.asarray(part, float) for part in parts))


def size_of(given: Inputs) -> int:
    """Return the number of coordinates that the sampler has for these data."""
    years, ages = given.ages.shape
    errors = len(given.harvest_sds) + len(given.shared_sds)
    return int(HEAD + (ages - 1) + years * ages + ages * (ages - 1) + errors)


def phi_of(coordinate: Array | FloatArray) -> Array:
    """Return the autocorrelation parameter phi, within ±0.999, from its coordinate."""
    return _MOST_PHI * jnp.tanh(coordinate)


def _stretch_lower_tail(u: Array, shape: Array, where: Array) -> tuple[Array, Array]:
    """Return `u` with its lower tail stretched where `where` is 1, and the log Jacobian.

    If no sampled fish had some age, the log proportion of that age has a long lower tail, with a
    scale of 1 / `shape`. The stretch makes the posterior of `u` itself close to normal.
    """
    low = softplus(-u) * where
    return u - low**2 / (2 * shape), jnp.log1p(low * sigmoid(-u) / shape).sum()


def _whiten(series: Array, phi: Array, moving: FloatArray) -> tuple[Array, Array, Array]:
    """Convert each column of autocorrelated errors into independent innovations.

    Each column is treated as a stationary AR(1) series, or MA(1) if `moving` is true, whose
    innovations have a standard deviation of 1. Return the innovations, the part of each column's
    next error that follows from its last, and the log determinant of the errors' covariance.
    """
    size = len(series)
    first = jnp.sqrt(1 - phi**2) * series[:1]
    ar_shocks = jnp.concatenate([0 * first, first, series[1:] - phi * series[:-1]])
    # MA(1) innovations depend on the errors and on one innovation before the first year, which is
    # integrated out.
    powers = jnp.cumprod(jnp.full(size, -phi))
    lag = np.subtract.outer(np.arange(size), np.arange(size))
    shocks = jnp.where(lag >= 0, jnp.append(1.0, powers)[lag.clip(0)], 0.0) @ series
    precision = 1 + powers @ powers
    before = -powers @ shocks / precision
    ma_shocks = jnp.concatenate([before[None], shocks + powers[:, None] * before])
    return (
        jnp.where(moving, ma_shocks, ar_shocks),
        phi * jnp.where(moving, ma_shocks[-1], series[-1]),
        jnp.where(moving, jnp.log(precision), -jnp.log1p(-(phi**2))),
    )


def _process(x: Array, survival: Array, given: Inputs) -> tuple[Array, Array, Array, Array]:
    """Return the regression of log survival on the covariate, and its log density.

    The four results are log alpha and gamma, the process errors, the part of the next error that
    follows from the last, and the log density.

    When phi is near -1 or the process standard deviation is near 0, alpha and gamma have a very
    narrow posterior, which is hard to sample. So their coordinates are standardised distances from
    their generalised least squares estimates, given the other coordinates.
    """
    series = jnp.stack([survival, jnp.ones_like(survival), given.covariate], axis=1)
    shocks, passed, log_det = _whiten(series, phi_of(x[PHI]), given.moving_average)
    shocks /= jnp.exp(x[PROCESS])
    gram = (shocks[:, :, None] * shocks[:, None, :]).sum(axis=0)
    # The regression is solved in two steps. A ridge penalty keeps it defined when there is no
    # covariate.
    level, slope = gram[1, 1] + _RIDGE_PENALTY, gram[1, 2] / (gram[1, 1] + _RIDGE_PENALTY)
    spread = gram[2, 2] + 1 - slope * gram[1, 2]
    gamma = (gram[0, 2] - slope * gram[0, 1]) / spread + x[GAMMA] / jnp.sqrt(spread)
    log_alpha = gram[0, 1] / level - slope * gamma + x[LOG_ALPHA] / jnp.sqrt(level)
    residual_weights = jnp.stack([jnp.ones(()), -log_alpha, -gamma])
    log_density = (
        -(residual_weights @ gram @ residual_weights + log_det + jnp.log(level * spread)) / 2
    )
    return (
        -residual_weights[1:],
        series @ residual_weights,
        passed @ residual_weights,
        log_density - survival.size * x[PROCESS],
    )


def _log_prior(x: Array, log_mean_ages: Array, given: Inputs) -> Array:
    """Return the log prior density of the scalar parameters and the mean age proportions.

    Each positive parameter has a half-normal prior, unless that of beta is flat. It is sampled as
    its logarithm, so the Jacobian is included.
    """
    log_alpha = x[LOG_ALPHA] + x[GAMMA] * given.alpha_at
    logs = jnp.stack(
        [log_alpha, x[LOG_INVERSE_BETA], 2 * x[PROCESS], 2 * x[OBSERVATION], x[PRECISION]]
    )
    positive = HalfNormal(given.scales[np.array([0, 1, 3, 4, 5])], validate_args=False)
    of_logs = positive.log_prob(jnp.exp(logs)) + logs
    total: Array = (
        of_logs.at[1].set(jnp.where(given.flat_beta, -logs[1], of_logs[1])).sum()
        + Normal(0.0, given.scales[2], validate_args=False).log_prob(x[GAMMA])
        + jnp.log1p(-(jnp.tanh(x[PHI]) ** 2))
        + given.age_weights @ log_mean_ages
    )
    return total


def _harvest(z: Array, log_natural: Array, given: Inputs) -> tuple[Array, Array, Array]:
    """Return the log harvest, the log run, and their log density with its Jacobian.

    A harvest that is not exact makes the year's harvest rate a parameter. If the harvest was
    measured, that rate has a uniform prior.
    """
    log_harvest = given.log_harvest + given.harvest_missing * log_natural + z @ given.harvest_sds
    log_run = jnp.logaddexp(log_natural, log_harvest)
    is_measured = given.harvest_sds.any(axis=0) * (1 - given.harvest_missing)
    by_year = (1 - given.harvest_missing) * (log_natural - log_run)
    by_year += is_measured * (log_harvest - log_run)
    return log_harvest, log_run, by_year.sum() - 0.5 * z @ z


def evaluate(x: Array, given: Inputs) -> tuple[Array, State]:
    """Return the log posterior density at the coordinates `x`, and the `State` that they imply."""
    (years, ages), broods = given.ages.shape, given.covariate.size
    sizes = [HEAD, ages - 1, years, years * (ages - 1), ages * (ages - 1), len(given.harvest_sds)]
    _, mean_logits, errors, logits, unseen, of_harvest, common = jnp.split(x, np.cumsum(sizes))
    # The priors that are scaled to the size of the runs move with the shared error. Otherwise they
    # would seem to measure it.
    shared = common @ given.shared_sds
    scale = shared.mean()
    log_mean_ages = log_softmax(given.usual_ages + mean_logits @ given.others)
    shapes = jnp.exp(x[PRECISION] + log_mean_ages)

    counted = given.counted > 0
    sd = jnp.where(given.known_sd > 0, given.known_sd, jnp.exp(x[OBSERVATION]))
    log_spawners = given.log_escapement + jnp.where(counted, sd, _UNCOUNTED_SD) * errors + shared
    log_harvest, log_run, harvest = _harvest(of_harvest, log_spawners + given.log_natural, given)
    not_in_sample = (given.ages == 0) * given.others.sum(axis=0)
    logits, shares_jacobian = _stretch_lower_tail(
        logits.reshape(years, ages - 1) @ given.others, shapes, not_in_sample
    )
    log_shares = log_softmax(given.usual_ages + logits)

    age = np.broadcast_to(np.arange(ages), (years + ages - 1, ages))
    year = np.arange(years + ages - 1)[:, None] + age - (ages - 1)
    outside = (year < 0) | (year >= years)
    unseen, unseen_jacobian = _stretch_lower_tail(unseen, shapes[age[outside]], jnp.ones(()))
    unseen += given.usual_ages[age[outside]] + given.usual_run + scale
    cells = jnp.append((log_run[:, None] + log_shares).ravel(), unseen)
    places = np.where(
        outside, years * ages + outside.cumsum().reshape(age.shape) - 1, year * ages + age
    )
    log_returns = cells[places]
    log_recruits = logsumexp(log_returns, axis=1)
    # The Jacobian of the log scale adds one to each Dirichlet exponent, so `shapes` is used in
    # place of `shapes - 1`.
    dirichlet = ((log_returns - log_recruits[:, None]) @ shapes).sum()
    dirichlet += len(age) * (gammaln(shapes.sum()) - gammaln(shapes).sum())

    parents = log_spawners[:broods]
    survival = log_recruits[-broods:] - parents + jnp.exp(parents - x[LOG_INVERSE_BETA] - scale)
    effects, w, carried, process = _process(x, survival, given)
    head = jnp.concatenate([effects, x[effects.size : HEAD]])
    early = -0.5 * (((log_recruits[:-broods] - given.early_run - scale) / _EARLY_SD) ** 2).sum()

    # The factor 1 / sd in the density of a count cancels with the Jacobian of its coordinate.
    counts = jnp.where(counted, -0.5 * errors**2, 0.0)
    aged = (given.ages * log_shares).sum(axis=1)
    jacobian = shares_jacobian + unseen_jacobian
    total = _log_prior(head, log_mean_ages, given) + dirichlet + process + early + jacobian
    total += harvest - 0.5 * common @ common
    multinomial_constant = gammaln(given.ages.sum(axis=1) + 1) - gammaln(given.ages + 1).sum(axis=1)
    return total + counts.sum() + aged.sum(), State(
        head.at[LOG_INVERSE_BETA].add(scale),
        log_spawners,
        shared,
        log_harvest,
        log_returns,
        w,
        carried,
        jnp.exp(log_mean_ages),
        counts - jnp.log(sd * math.sqrt(2 * math.pi)),
        aged + multinomial_constant,
    )
