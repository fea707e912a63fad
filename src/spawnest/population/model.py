"""The integrated population model of Scheuerell (2019), as a density for NumPyro's sampler.

Written forward, from recruits to returns, the posterior is a thin curved sheet: each year's sum of
several broods is pinned by its count. So the coordinates here are what was observed. A year has
its spawners, as an error from its count, and its shares of ages. The broods follow by adding up
diagonals, and their density comes back through the change of variables, with no recursion.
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
"""The first coordinates. The mean ages, spawners, years' ages and unseen returns follow."""
_MOST_PHI, _RIDGE = 0.999, 0.1
_UNSEEN_SD = 0.5
"""Only the unit of a coordinate, for a year with no count."""
_EARLY_SD = 1.0
"""Broods from before the first year lie about this far from the first runs, in logs."""


class Inputs(NamedTuple):
    """Everything is an array, so that one compiled sampler serves all data of one shape."""

    counted: FloatArray
    log_escapement: FloatArray
    """Where there is no count, a guess."""
    known_sd: FloatArray
    """Zero where it is estimated."""
    ages: FloatArray
    log_harvest: FloatArray
    covariate: FloatArray
    """Standardised, for each modelled brood."""
    usual_ages: FloatArray
    """Log shares. Like `usual_run`, it only centres the coordinates."""
    usual_run: FloatArray
    early_run: FloatArray
    others: FloatArray
    """Places the logits of the other ages around that of the commonest, which is zero."""
    moving_average: FloatArray
    scales: FloatArray
    age_weights: FloatArray
    alpha_at: FloatArray


class State(NamedTuple):
    head: Array
    """The parameters, in the order of the first coordinates."""
    log_spawners: Array
    log_returns: Array
    """Broods x ages, from the oldest brood that returns in the first year."""
    process_errors: Array
    carried: Array
    """What the last brood's error passes on to the next."""
    mean_ages: Array
    escapement_loglik: Array
    ages_loglik: Array


def inputs_of(returns: Returns, priors: Priors, errors: Errors) -> Inputs:
    counted, (median, sd) = np.isfinite(returns.escapement), returns.covariate_scale()
    guess = np.interp(returns.years, returns.years[counted], np.log(returns.escapement[counted]))
    run, aged = np.log(np.exp(guess) + returns.harvest), returns.ages.sum(axis=0) + 0.5
    covariate = np.zeros(returns.broods) if returns.covariate is None else returns.covariate
    # With no covariate, gamma is an idle standard normal.
    gamma = 1.0 if returns.covariate is None else priors.gamma * sd
    variances = (priors.process_variance, priors.observation_variance)
    parts = (
        counted,
        guess,
        np.nan_to_num(returns.escapement_sd),
        returns.ages,
        np.log(returns.harvest + 1e-9),
        (covariate[: returns.broods] - median) / sd,
        np.log(aged / aged.sum()),
        run.mean(),
        run[: returns.youngest + aged.size].mean(),
        np.delete(np.eye(aged.size), aged.argmax(), axis=0),
        errors == "ma1",
        (priors.alpha, priors.inverse_beta, gamma, *variances, priors.age_precision),
        priors.age_weights,
        (priors.alpha_at - median) / sd,
    )
    return Inputs(*(np.asarray(part, float) for part in parts))


def size_of(given: Inputs) -> int:
    years, ages = given.ages.shape
    return int(HEAD + (ages - 1) + years * ages + ages * (ages - 1))


def phi_of(coordinate: Array | FloatArray) -> Array:
    return _MOST_PHI * jnp.tanh(coordinate)


def _stretch(u: Array, shape: Array, where: Array) -> tuple[Array, Array]:
    """The log of a share that no fish showed has a tail as long as 1 / shape. Make it normal."""
    low = softplus(-u) * where
    return u - low**2 / (2 * shape), jnp.log1p(low * sigmoid(-u) / shape).sum()


def _whiten(series: Array, phi: Array, moving: FloatArray) -> tuple[Array, Array, Array]:
    """For each column, taken as stationary AR(1) or MA(1) errors of unit sd: its independent
    shocks, and what its last passes on. Also the log determinant of their covariance."""
    size = len(series)
    first = jnp.sqrt(1 - phi**2) * series[:1]
    ar_shocks = jnp.concatenate([0 * first, first, series[1:] - phi * series[:-1]])
    # The innovations follow from the errors and the one before the first, which is integrated out.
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
    """Log alpha and gamma; the errors; what the last passes on; and the log density.

    As phi nears -1 or the sd nears 0, the errors pin alpha and gamma ever more tightly. So their
    coordinates are standardised distances from the regression that the other coordinates imply.
    """
    series = jnp.stack([survival, jnp.ones_like(survival), given.covariate], axis=1)
    shocks, passed, log_det = _whiten(series, phi_of(x[PHI]), given.moving_average)
    shocks /= jnp.exp(x[PROCESS])
    gram = (shocks[:, :, None] * shocks[:, None, :]).sum(axis=0)
    # The regression is solved in two steps, with a ridge that keeps it defined with no covariate.
    level, slope = gram[1, 1] + _RIDGE, gram[1, 2] / (gram[1, 1] + _RIDGE)
    spread = gram[2, 2] + 1 - slope * gram[1, 2]
    gamma = (gram[0, 2] - slope * gram[0, 1]) / spread + x[GAMMA] / jnp.sqrt(spread)
    log_alpha = gram[0, 1] / level - slope * gamma + x[LOG_ALPHA] / jnp.sqrt(level)
    less = jnp.stack([jnp.ones(()), -log_alpha, -gamma])
    log_density = -(less @ gram @ less + log_det + jnp.log(level * spread)) / 2
    return -less[1:], series @ less, passed @ less, log_density - survival.size * x[PROCESS]


def _log_prior(x: Array, log_mean_ages: Array, given: Inputs) -> Array:
    """Each positive parameter is half-normal, and is sampled as its logarithm."""
    log_alpha = x[LOG_ALPHA] + x[GAMMA] * given.alpha_at
    logs = jnp.stack(
        [log_alpha, x[LOG_INVERSE_BETA], 2 * x[PROCESS], 2 * x[OBSERVATION], x[PRECISION]]
    )
    positive = HalfNormal(given.scales[np.array([0, 1, 3, 4, 5])], validate_args=False)
    total: Array = (
        (positive.log_prob(jnp.exp(logs)) + logs).sum()
        + Normal(0.0, given.scales[2], validate_args=False).log_prob(x[GAMMA])
        + jnp.log1p(-(jnp.tanh(x[PHI]) ** 2))
        + given.age_weights @ log_mean_ages
    )
    return total


def evaluate(x: Array, given: Inputs) -> tuple[Array, State]:
    """The log posterior density at the coordinates `x`, and the population that they stand for."""
    (years, ages), broods = given.ages.shape, given.covariate.size
    cuts = np.cumsum([HEAD, ages - 1, years, years * (ages - 1)])
    _, mean_logits, errors, logits, unseen = jnp.split(x, cuts)
    log_mean_ages = log_softmax(given.usual_ages + mean_logits @ given.others)
    shapes = jnp.exp(x[PRECISION] + log_mean_ages)

    counted = given.counted > 0
    sd = jnp.where(given.known_sd > 0, given.known_sd, jnp.exp(x[OBSERVATION]))
    log_spawners = given.log_escapement + jnp.where(counted, sd, _UNSEEN_SD) * errors
    log_run = jnp.logaddexp(log_spawners, given.log_harvest)
    faint = (given.ages == 0) * given.others.sum(axis=0)
    logits, stretched = _stretch(logits.reshape(years, ages - 1) @ given.others, shapes, faint)
    log_shares = log_softmax(given.usual_ages + logits)

    age = np.broadcast_to(np.arange(ages), (years + ages - 1, ages))
    year = np.arange(years + ages - 1)[:, None] + age - (ages - 1)
    outside = (year < 0) | (year >= years)
    unseen, also = _stretch(unseen, shapes[age[outside]], jnp.ones(()))
    unseen += given.usual_ages[age[outside]] + given.usual_run
    cells = jnp.append((log_run[:, None] + log_shares).ravel(), unseen)
    places = np.where(
        outside, years * ages + outside.cumsum().reshape(age.shape) - 1, year * ages + age
    )
    log_returns = cells[places]
    log_recruits = logsumexp(log_returns, axis=1)
    # In these coordinates the Dirichlet's exponents gain one.
    dirichlet = ((log_returns - log_recruits[:, None]) @ shapes).sum()
    dirichlet += len(age) * (gammaln(shapes.sum()) - gammaln(shapes).sum())

    parents = log_spawners[:broods]
    survival = log_recruits[-broods:] - parents + jnp.exp(parents - x[LOG_INVERSE_BETA])
    effects, w, carried, process = _process(x, survival, given)
    head = jnp.concatenate([effects, x[effects.size : HEAD]])
    early = -0.5 * (((log_recruits[:-broods] - given.early_run) / _EARLY_SD) ** 2).sum()

    # A count's sd cancels against the Jacobian of its coordinate.
    counts = jnp.where(counted, -0.5 * errors**2, 0.0)
    aged = (given.ages * log_shares).sum(axis=1)
    jacobian = stretched + also + (log_spawners - log_run).sum()
    total = _log_prior(head, log_mean_ages, given) + dirichlet + process + early + jacobian
    orders = gammaln(given.ages.sum(axis=1) + 1) - gammaln(given.ages + 1).sum(axis=1)
    return total + counts.sum() + aged.sum(), State(
        head,
        log_spawners,
        log_returns,
        w,
        carried,
        jnp.exp(log_mean_ages),
        counts - jnp.log(sd * math.sqrt(2 * math.pi)),
        aged + orders,
    )
