"""The 2017 model's likelihood without Monte Carlo error, for runs small enough to enumerate."""

import math

import numpy as np
from scipy import stats

from spawnest.inference.particle_filter import Score
from spawnest.model.memo import MemoParameters, MemoRun

_MOST_FISH = 2000


def _forward(process: MemoRun, model: MemoParameters, states: int) -> tuple[Score, float]:
    """The forward algorithm over 0 to `states` - 1 fish, and a bound on the share it misses."""
    fish = np.arange(states)
    belief, loglik, missed = (fish == 0).astype(float), 0.0, 0.0
    for survey, count in enumerate(process.counts):
        days = np.arange(process.days[survey], process.days[survey + 1])
        mortality = model.mortality(days)
        belief = belief @ stats.binom.pmf(fish, fish[:, None], math.exp(-mortality.sum()))
        surviving = model.arrival_rate(days) * np.exp(mortality.cumsum() - mortality.sum())
        for mean in surviving:
            arrivals = stats.nbinom.pmf(fish, model.theta, model.theta / (model.theta + mean))
            belief = np.convolve(belief, arrivals)[:states]
        density = stats.binom.pmf(count, fish, process.seen_share[survey])
        likelihood = belief @ density
        if not likelihood > 0:
            return Score(-math.inf, math.nan, math.nan, survey), math.inf
        # Beyond the last state the density only falls, and the lost belief is at most one.
        missed += density[-1] / likelihood
        belief *= density / likelihood
        loglik += math.log(likelihood)
    return Score(loglik, 0.0, math.nan), missed


def exact_score(process: MemoRun, model: MemoParameters) -> Score | None:
    """The exact log-likelihood, or None if the run is too large or the counts too unlikely."""
    states = int(2 * np.max((process.counts + 20) / process.seen_share))
    while states <= _MOST_FISH:
        result, missed = _forward(process, model, states)
        if missed < 1e-12:
            return result
        states *= 2
    return None
