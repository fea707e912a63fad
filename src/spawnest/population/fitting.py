"""Fit the population model by MCMC, check convergence with ArviZ, and cross-validate it."""

import warnings
from dataclasses import replace

import numpy as np
from scipy.special import logsumexp
from scipy.stats import norm

from spawnest.arrays import FloatArray, IntArray
from spawnest.population import model
from spawnest.population.comparison import blocks_of
from spawnest.population.fit import Checks, Fit, Loo, Mixing
from spawnest.population.returns import Errors, Priors, Returns, weak_priors
from spawnest.population.ricker import Dynamics, forecast, reference_points
from spawnest.population.sampler import Chains, run_chains
from spawnest.user_cache import writable_cache_for

with warnings.catch_warnings(), writable_cache_for("arviz"):
    # On import, ArviZ announces its next major version.
    warnings.simplefilter("ignore", FutureWarning)
    import arviz

_ATTEMPTS = ((4, 0.9), (8, 0.98))
"""The number of chains and the target acceptance rate, for the first and the second attempt."""
_HELD_OUT_ATTEMPTS, _MOST_HELD_OUT_RHAT = ((2, 0.85), (4, 0.98)), 1.05
_FEWEST_BROODS = 15


def _merge_chains(draws: FloatArray) -> FloatArray:
    """Return the draws with their first two axes, the chain and the draw, merged into one."""
    return draws.reshape(-1, *draws.shape[2:])


def _mixing(draws: FloatArray) -> Mixing:
    """Return the highest R-hat and the lowest effective sample size of the quantities in `draws`.

    The first two axes of `draws` are the chain and the draw.
    """
    data = arviz.convert_to_dataset(draws)
    # R-hat divides by zero for a quantity that is zero in most draws.
    with np.errstate(invalid="ignore", divide="ignore"):
        return Mixing(float(arviz.rhat(data).x.max()), float(arviz.ess(data).x.min()))


def _loo(chains: Chains, returns: Returns) -> Loo:
    """Return ArviZ's leave-one-out cross-validation over the escapements and the age samples."""
    counts = chains.state.escapement_loglik[..., np.isfinite(returns.escapement)]
    has_ages = returns.ages.any(axis=1) & (returns.ages.shape[1] > 1)
    points = np.concatenate([counts, chains.state.ages_loglik[..., has_ages]], axis=-1)
    data = arviz.from_dict({"head": chains.state.head}, log_likelihood={"points": points})
    with warnings.catch_warnings():
        # ArviZ warns of high Pareto k values. The results report them already.
        warnings.simplefilter("ignore")
        found = arviz.loo(data, pointwise=True, scale="deviance")
    shapes = np.minimum(found.pareto_k.values, 99).tolist()
    return Loo(float(found.elpd_loo), float(found.se), float(found.p_loo), shapes)


def _fit_of(chains: Chains, returns: Returns, errors: Errors, rng: np.random.Generator) -> Fit:
    """Return a `Fit` from the raw chains: parameters in natural units, a forecast and checks."""
    head, state = np.moveaxis(chains.state.head, -1, 0), chains.state
    log_alpha, beta = head[model.LOG_ALPHA], np.exp(-head[model.LOG_INVERSE_BETA])
    gamma = head[model.GAMMA] / returns.covariate_scale()[1]
    phi, sd = np.asarray(model.phi_of(head[model.PHI])), np.exp(head[model.PROCESS])
    precision, shares = np.exp(head[model.PRECISION]), np.asarray(state.mean_ages)
    parameters = {"alpha": np.exp(log_alpha), "beta": beta, **reference_points(log_alpha, beta)}
    if returns.covariate is not None:
        parameters["gamma"] = gamma
    parameters |= {"phi": phi, "process_sd": sd}
    if (np.isfinite(returns.escapement) & np.isnan(returns.escapement_sd)).any():
        parameters["observation_sd"] = np.exp(head[model.OBSERVATION])
    if shares.shape[-1] > 1:
        parameters["age_precision"] = precision
        for age, share in enumerate(np.moveaxis(shares, -1, 0), returns.youngest):
            parameters[f"age_{age}"] = share

    spawners, by_age = np.exp(state.log_spawners), np.exp(state.log_returns)
    series = {
        "spawners": spawners,
        "recruits": by_age[:, :, -returns.broods :].sum(axis=-1),
        "process_errors": np.asarray(state.process_errors),
    }
    mixing = {name: _mixing(draws) for name, draws in (parameters | series).items()}
    if (is_uncertain := np.ptp(state.log_harvest, axis=(0, 1)) > 0).any():
        series["harvest"] = np.exp(state.log_harvest)
        mixing["harvest"] = _mixing(series["harvest"][..., is_uncertain])
    dynamics = Dynamics(
        *map(_merge_chains, (log_alpha, beta, gamma, phi, sd, precision[..., None] * shares))
    )
    now = _merge_chains(spawners), _merge_chains(by_age), _merge_chains(np.asarray(state.carried))
    series = {name: _merge_chains(draws) for name, draws in series.items()}
    series["forecast"] = forecast(returns, dynamics, *now, errors, rng)
    return Fit(
        parameters, series, Checks(mixing, float(chains.diverged.mean()), _loo(chains, returns))
    )


def _flags(fit: Fit, returns: Returns, priors: Priors) -> tuple[str, ...]:
    raised = {
        "not_converged": not fit.checks.converged,
        "few_broods": returns.broods < _FEWEST_BROODS,
        "capacity_unbounded": (1 / fit.parameters["beta"] > priors.inverse_beta).mean() > 0.2,
        "may_not_replace": (fit.parameters["alpha"] <= 1).mean() > 0.05,
    }
    return tuple(flag for flag, is_raised in raised.items() if is_raised)


def fit_population(
    returns: Returns, priors: Priors, errors: Errors, rng: np.random.Generator
) -> Fit:
    """Fit the population model by MCMC, and return its posterior draws, checks and flags.

    A fit that has not converged is tried once more, with more chains and smaller steps.
    """
    given = model.inputs_of(returns, priors, errors)
    for chains, accept in _ATTEMPTS:
        fit = _fit_of(run_chains(given, chains, accept, rng), returns, errors, rng)
        if fit.checks.converged:
            break
    return replace(fit, checks=replace(fit.checks, flags=_flags(fit, returns, priors)))


def _predict_block(
    returns: Returns, years: IntArray, priors: Priors, errors: Errors, rng: np.random.Generator
) -> list[float] | None:
    """Refit without `years`, and return the log predictive density of each one's log escapement.

    Return None if the refit does not converge.
    """
    given, at = (
        model.inputs_of(returns.without(years), priors, errors),
        np.isin(returns.years, years),
    )
    for count, accept in _HELD_OUT_ATTEMPTS:
        chains = run_chains(given, count, accept, rng)
        predicted = np.asarray(chains.state.log_spawners - chains.state.shared_error)[..., at]
        if _mixing(predicted).rhat <= _MOST_HELD_OUT_RHAT:
            known, estimated = (
                returns.escapement_sd[at],
                np.exp(chains.state.head[..., [model.OBSERVATION]]),
            )
            sd = np.where(np.isnan(known), estimated, known)
            densities = _merge_chains(norm.logpdf(np.log(returns.escapement[at]), predicted, sd))
            return list((logsumexp(densities, axis=0) - np.log(len(densities))).tolist())
    return None


def with_held_out_years(
    fit: Fit, returns: Returns, priors: Priors, errors: Errors, rng: np.random.Generator
) -> Fit:
    """Return the fit with its block cross-validation scores added.

    If a refit does not converge, the flag `refit_not_converged` is added instead.
    """
    blocks = [_predict_block(returns, years, priors, errors, rng) for years in blocks_of(returns)]
    if all(blocks):
        return replace(fit, checks=replace(fit.checks, held_out=list(filter(None, blocks))))
    flags = (*fit.checks.flags, "refit_not_converged")
    return replace(fit, checks=replace(fit.checks, flags=flags))


def fit_with_and_without(
    returns: Returns, errors: Errors, rng: np.random.Generator, flat_beta: bool = False
) -> tuple[Fit, Fit]:
    """Return the fit with the covariate and the fit without it, both with weak priors.

    Both are cross-validated. If there is no covariate, one fit is returned twice, without
    cross-validation.
    """
    if returns.covariate is None:
        fit = fit_population(returns, weak_priors(returns, flat_beta), errors, rng)
        return fit, fit

    def scored(data: Returns) -> Fit:
        given = (data, weak_priors(data, flat_beta), errors, rng)
        return with_held_out_years(fit_population(*given), *given)

    return scored(returns), scored(replace(returns, covariate=None))
