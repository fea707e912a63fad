"""The likelihood at given parameters, from replicated particle filters."""

import math
from dataclasses import dataclass

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.inference.filter_pass import Workspace, filter_pass
from spawnest.inference.model_interface import Priors, Process
from spawnest.kernels.draws import new_random_state


@dataclass(frozen=True)
class Score:
    """A log-likelihood with its Monte Carlo error."""

    loglik: float
    se: float
    smallest_ess: float
    """The effective sample size at the hardest survey, averaged over the replicates."""
    failed_at: int | None = None
    """When every replicate lost all its particles: the furthest survey that one reached."""


def log_mean_likelihood(logliks: FloatArray) -> tuple[float, float]:
    """The log of the mean likelihood and its standard error.

    A filter is unbiased for the likelihood, not for its logarithm, so the mean is taken on the
    natural scale. The error is by the delta method, and unknown for one replicate.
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
    """One filter at the parameters that `space` holds."""
    return filter_pass(
        process, priors, np.zeros(priors.mean.size), False, space, new_random_state(rng)
    )


def combine(logliks: FloatArray, effective: FloatArray) -> Score:
    """One score from each replicate's log-likelihood and its effective sizes by survey."""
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
    """The log-likelihood at `parameters`, with the priors' penalty added."""
    space = Workspace.of(process, parameters, particles)
    logliks, effective = np.empty(replicates), np.empty((replicates, space.effective.size))
    for replicate in range(replicates):
        logliks[replicate] = filter_once(process, priors, space, rng)
        effective[replicate] = space.effective
    return combine(logliks, effective)
