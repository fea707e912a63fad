"""Estimate the likelihood at given parameters, by averaging replicated particle filters."""

import math
from dataclasses import dataclass, field

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.fast_math.draws import new_random_state
from spawnest.inference.filter_pass import Workspace, filter_pass
from spawnest.inference.model_interface import Priors, Process


@dataclass(frozen=True)
class Score:
    """An estimate of the log-likelihood, with its Monte Carlo standard error."""

    loglik: float
    se: float
    smallest_ess: float
    """The smallest effective sample size over the surveys, averaged over the replicates."""
    failed_at: int | None = None
    """If every replicate lost all its particles, the index of the latest survey where one did."""
    errors: FloatArray | None = field(default=None, compare=False)
    """Each filter's part of `se`, if the same filters also gave the scores of other parameters."""


def log_mean_likelihood(logliks: FloatArray) -> tuple[float, float]:
    """Return the log of the mean likelihood of the replicates, and its standard error.

    A particle filter is unbiased for the likelihood but not for the log-likelihood, so the
    likelihoods are averaged. The standard error comes from the delta method. It is NaN if there is
    only one replicate.
    """
    highest = logliks.max()
    if not np.isfinite(highest):
        return -math.inf, math.nan
    ratios = np.exp(logliks - highest)
    mean = ratios.mean()
    se = ratios.std(ddof=1) / mean / math.sqrt(ratios.size) if ratios.size > 1 else math.nan
    return float(highest + math.log(mean)), float(se)


def filter_once(
    process: Process, priors: Priors, space: Workspace, rng: np.random.Generator
) -> float:
    """Run one particle filter at the parameters in `space`, and return its log-likelihood."""
    return filter_pass(
        process, priors, np.zeros(priors.mean.size), False, space, new_random_state(rng)
    )


def combine(logliks: FloatArray, effective: FloatArray) -> Score:
    """Return the `Score` of replicated filters.

    `logliks` holds each filter's log-likelihood, and `effective` its effective sample size at each
    survey.
    """
    loglik, se = log_mean_likelihood(logliks)
    reached = int(np.count_nonzero(effective, axis=1).max())
    failed_at = None if math.isfinite(loglik) else reached
    return Score(loglik, se, float(effective.min(axis=1).mean()), failed_at)


def score(
    process: Process,
    priors: Priors,
    parameters: FloatArray,
    particles: int,
    replicates: int,
    rng: np.random.Generator,
) -> Score:
    """Return the log-likelihood at `parameters`, estimated from `replicates` particle filters.

    It includes the log prior of the parameters that are not drawn.
    """
    space = Workspace.of(process, parameters, particles)
    logliks, effective = np.empty(replicates), np.empty((replicates, space.effective.size))
    for replicate in range(replicates):
        logliks[replicate] = filter_once(process, priors, space, rng)
        effective[replicate] = space.effective
    return combine(logliks, effective)
