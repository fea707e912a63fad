"""Fit and simulate the model of Szerlong and Rundio (2008), for many series at once.

Day 0 is when fish begin to arrive. A fit's rows hold `PARAMETERS`. The search itself moves in log
escapement, the log mean day of arrival, log shape, and the mortality on the first and the last
day, which keeps the mortality from going below zero.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from scipy import special

from spawnest.arrays import FloatArray, IntArray
from spawnest.estimators.registry import Likelihood
from spawnest.inference.least_squares import Minima, minimise_from_several, poisson_residuals
from spawnest.models.curves import gamma_run
from spawnest.models.fish_days import centres_of_runs

Mortality = Literal["constant", "linear", "from zero"]
PARAMETERS = ("escapement", "r", "lambda", "theta0", "theta1")
_FIRST_LIVES = (5.0, 12.0, 30.0)
_FIRST_DEATHS = {"constant": [1.0], "linear": [0.5, 1.7], "from zero": [2.5]}
"""Mortality on the first and last days, as multiples of one over the life."""
_FASTEST = 1.0
"""Deaths per fish per day. A fit that wants more has found that counts can be any run's echo."""
_SUREST = 0.99
"""At a detection of one, a binomial count would have to equal the curve."""


def present(days: FloatArray, parameters: FloatArray) -> FloatArray:
    fish, *rest = np.split(parameters, 5, axis=-1)
    return fish * gamma_run(days, *rest)


def simulate(
    expected: FloatArray,
    detection: FloatArray | float,
    precision: float,
    series: int,
    rng: np.random.Generator,
) -> FloatArray:
    """Equation 5: binomial counts, with a beta detection whose alpha + beta is `precision`."""
    mean, shape = np.minimum(detection, _SUREST), (series, expected.size)
    seen = rng.beta(precision * mean, precision * (1 - mean), shape)
    fish = np.floor(expected + rng.random(shape)).astype(np.int64)
    return rng.binomial(fish, seen).astype(float)


def _binomial_loglik(fish: FloatArray, counts: FloatArray, seen: FloatArray) -> FloatArray:
    """Up to a constant. Below the count, where it is not defined, it falls steeply."""
    missed, short = (fish - counts).clip(0), (counts - fish).clip(0)
    ways = special.gammaln(counts + missed + 1) - special.gammaln(missed + 1)
    return np.asarray(ways + missed * np.log1p(-seen) - short * (np.log1p(counts) + short))


@dataclass(frozen=True)
class Series:
    days: FloatArray
    counts: FloatArray
    """Both are series x surveys."""
    seen_share: FloatArray
    likelihood: Likelihood

    @cached_property
    def _binomial_top(self) -> tuple[FloatArray, FloatArray]:
        """The fish present that best explain each count, by bisection, and their likelihood."""
        seen = self.seen_share.clip(max=_SUREST)
        low, high = self.counts, self.counts / seen
        for _ in range(50):
            fish = (low + high) / 2
            slope = special.digamma(fish + 1) - special.digamma(fish - self.counts + 1)
            rising = slope + np.log1p(-seen) > 0
            low, high = np.where(rising, fish, low), np.where(rising, high, fish)
        return low, _binomial_loglik(low, self.counts, seen)

    def residuals(self, fish: FloatArray, rows: IntArray) -> FloatArray:
        """Equation 8, or else 6; equation 7 is 6 at the mean detection, times a constant."""
        if self.likelihood == "poisson":
            return poisson_residuals(self.counts[rows], self.seen_share * fish)
        best, top = self._binomial_top
        here = _binomial_loglik(fish, self.counts[rows], self.seen_share.clip(max=_SUREST))
        return np.asarray(np.sign(fish - best[rows]) * np.sqrt(2 * (top[rows] - here).clip(0)))

    def _starts(self, mortality: Mortality) -> FloatArray:
        fish = (self.counts + 0.01) / self.seen_share
        centre, width = centres_of_runs(self.days, fish)
        area, starts = np.trapezoid(fish, self.days), []
        for life in _FIRST_LIVES:
            mean = np.maximum(centre - 0.7 * life, centre / 3)
            shape = (mean / np.maximum(width - 0.4 * life, width / 2).clip(1)) ** 2
            deaths = _FIRST_DEATHS[mortality]
            columns = (*np.log([area / life, mean, shape.clip(1.5)]), *(d / life for d in deaths))
            starts.append(np.column_stack(np.broadcast_arrays(*columns)))
        return np.array(starts)

    def fit(self, mortality: Mortality) -> Minima:
        """`squares` is the deviance. "from zero" is linear mortality with theta0 held at 0."""

        def natural(at: FloatArray, rows: IntArray) -> FloatArray:
            fish, mean, shape = np.exp(at[:, :3]).T
            first = np.zeros(len(at)) if mortality == "from zero" else at[:, 3]
            change = (at[:, -1] - first) / self.days[rows, -1]
            return np.column_stack([fish, shape, shape / mean, first, change])

        def residuals(at: FloatArray, rows: IntArray) -> FloatArray:
            return self.residuals(present(self.days[rows], natural(at, rows)), rows)

        starts = self._starts(mortality)
        size = starts.shape[2]
        lower = np.array([-5, 0, 0, 0, 0][:size], float)
        upper = np.array([25, math.log(800), math.log(5000), _FASTEST, _FASTEST][:size])
        found = minimise_from_several(residuals, starts, lower, upper)
        return replace(found, parameters=natural(found.parameters, np.arange(len(self.days))))


def mean_life(parameters: FloatArray) -> float:
    """The life that a fish can expect if it arrives on the mean day, up to a year."""
    _, shape, rate, theta0, theta1 = parameters
    ages = np.linspace(0, 365, 3651)
    mortality = (theta0 + theta1 * (shape / rate + ages[:-1] + 0.05)).clip(0)
    return float(np.trapezoid(np.exp(-np.append(0, mortality.cumsum()) / 10), ages))


@dataclass(frozen=True)
class Bootstrap:
    """The paper's summaries of refitted simulations, one for each of `PARAMETERS`."""

    truth: FloatArray
    draws: FloatArray

    @property
    def bias(self) -> FloatArray:
        """The median's distance from the value simulated, as a share of it."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(np.median(self.draws, axis=0) / self.truth - 1)

    @property
    def cv(self) -> FloatArray:
        """The standard deviation over the median."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(self.draws.std(axis=0, ddof=1) / np.abs(np.median(self.draws, 0)))

    @property
    def correlations(self) -> FloatArray:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(np.corrcoef(self.draws.T))
