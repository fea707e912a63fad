"""Fit and simulate the model of Szerlong and Rundio (2008), for many series of counts at once.

Day 0 is when fish begin to arrive. Each row of a fit holds the values of `PARAMETERS`. The search
uses other parameters: log escapement, the log of the mean arrival day, the log of the gamma shape,
and the mortality on the first and the last day. Bounds on the last two keep mortality from becoming
negative.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import scipy

from spawnest.arrays import FloatArray, IntArray
from spawnest.data.choices import Likelihood
from spawnest.inference.least_squares import Minima, minimise_from_several, poisson_residuals
from spawnest.models.curves import gamma_run
from spawnest.models.fish_days import centres_of_runs

Mortality = Literal["constant", "linear", "from zero"]
PARAMETERS = ("escapement", "r", "lambda", "theta0", "theta1")
_STARTING_LIVES = (5.0, 12.0, 30.0)
"""The survey lives, in days, from which the searches start."""
_STARTING_MORTALITY = {"constant": [1.0], "linear": [0.5, 1.7], "from zero": [2.5]}
"""The starting values of the mortality parameters, as multiples of 1 / survey life."""
_HIGHEST_MORTALITY = 1.0
"""The upper bound of mortality, per fish per day.

With faster deaths, the counts only mirror the arrivals, and a run of any size fits them.
"""
_HIGHEST_DETECTION = 0.99
"""The upper bound of detection. At 1, a binomial count would have to equal the curve exactly."""


def present(days: FloatArray, parameters: FloatArray) -> FloatArray:
    """Return the expected fish present on the given days, for each row of `PARAMETERS`."""
    fish, *rest = np.split(parameters, 5, axis=-1)
    return fish * gamma_run(days, *rest)


def simulate(
    expected: FloatArray,
    detection: FloatArray | float,
    precision: float,
    series: int,
    rng: np.random.Generator,
) -> FloatArray:
    """Return `series` rows of simulated counts of the `expected` fish (the paper's equation 5).

    Each count is binomial. Its detection has a beta distribution with the mean `detection` and
    alpha + beta = `precision`.
    """
    mean, shape = np.minimum(detection, _HIGHEST_DETECTION), (series, expected.size)
    seen = rng.beta(precision * mean, precision * (1 - mean), shape)
    fish = np.floor(expected + rng.random(shape)).astype(np.int64)
    return rng.binomial(fish, seen).astype(float)


def _binomial_loglik(fish: FloatArray, counts: FloatArray, seen: FloatArray) -> FloatArray:
    """Return the binomial log-likelihood of the counts, up to a constant.

    It is not defined for fewer fish than were counted, so a steep penalty is used there.
    """
    missed, short = (fish - counts).clip(0), (counts - fish).clip(0)
    ways = scipy.special.gammaln(counts + missed + 1) - scipy.special.gammaln(missed + 1)
    return np.asarray(ways + missed * np.log1p(-seen) - short * (np.log1p(counts) + short))


@dataclass(frozen=True)
class Series:
    """Several series of counts, each to be fitted separately."""

    days: FloatArray
    counts: FloatArray
    """The counts. This array and `days` have the shape series x surveys."""
    seen_share: FloatArray
    likelihood: Likelihood

    @cached_property
    def _binomial_top(self) -> tuple[FloatArray, FloatArray]:
        """The number of fish that maximises each count's binomial likelihood, and that maximum.

        The number is found by bisection.
        """
        seen = self.seen_share.clip(max=_HIGHEST_DETECTION)
        low, high = self.counts, self.counts / seen
        for _ in range(50):
            fish = (low + high) / 2
            slope = scipy.special.digamma(fish + 1) - scipy.special.digamma(fish - self.counts + 1)
            rising = slope + np.log1p(-seen) > 0
            low, high = np.where(rising, fish, low), np.where(rising, high, fish)
        return low, _binomial_loglik(low, self.counts, seen)

    def residuals(self, fish: FloatArray, rows: IntArray) -> FloatArray:
        """Return the deviance residuals of the counts, given the fish present.

        The likelihood is Poisson (equation 8) or binomial (equation 6). The beta-binomial
        likelihood (equation 7) equals a constant times the binomial one at the mean detection.
        """
        if self.likelihood == "poisson":
            return poisson_residuals(self.counts[rows], self.seen_share * fish)
        best, top = self._binomial_top
        here = _binomial_loglik(
            fish, self.counts[rows], self.seen_share.clip(max=_HIGHEST_DETECTION)
        )
        return np.asarray(np.sign(fish - best[rows]) * np.sqrt(2 * (top[rows] - here).clip(0)))

    def _starts(self, mortality: Mortality) -> FloatArray:
        """Return starting values for the search: starting points x series x parameters."""
        fish = (self.counts + 0.01) / self.seen_share
        centre, width = centres_of_runs(self.days, fish)
        area, starts = np.trapezoid(fish, self.days), []
        for life in _STARTING_LIVES:
            mean = np.maximum(centre - 0.7 * life, centre / 3)
            shape = (mean / np.maximum(width - 0.4 * life, width / 2).clip(1)) ** 2
            deaths = _STARTING_MORTALITY[mortality]
            columns = (*np.log([area / life, mean, shape.clip(1.5)]), *(d / life for d in deaths))
            starts.append(np.column_stack(np.broadcast_arrays(*columns)))
        return np.array(starts)

    def fit(self, mortality: Mortality) -> Minima:
        """Return the maximum likelihood fit of each series. Its `squares` is the deviance.

        The mortality "from zero" is linear, with theta0 fixed at 0.
        """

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
        upper = np.array(
            [25, math.log(800), math.log(5000), _HIGHEST_MORTALITY, _HIGHEST_MORTALITY][:size]
        )
        found = minimise_from_several(residuals, starts, lower, upper)
        return replace(found, parameters=natural(found.parameters, np.arange(len(self.days))))


def mean_life(parameters: FloatArray) -> float:
    """Return the expected survey life of a fish that arrives on the mean day, up to 365 days."""
    _, shape, rate, theta0, theta1 = parameters
    ages = np.linspace(0, 365, 3651)
    mortality = (theta0 + theta1 * (shape / rate + ages[:-1] + 0.05)).clip(0)
    return float(np.trapezoid(np.exp(-np.append(0, mortality.cumsum()) / 10), ages))


@dataclass(frozen=True)
class Bootstrap:
    """The paper's summaries of a parametric bootstrap, with one value for each of `PARAMETERS`.

    `truth` holds the parameters that were simulated, and each row of `draws` the fit to one sample.
    """

    truth: FloatArray
    draws: FloatArray

    @property
    def bias(self) -> FloatArray:
        """The relative bias: the median of the fits divided by the simulated value, minus one."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(np.median(self.draws, axis=0) / self.truth - 1)

    @property
    def cv(self) -> FloatArray:
        """The standard deviation of the fits divided by their median."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(self.draws.std(axis=0, ddof=1) / np.abs(np.median(self.draws, 0)))

    @property
    def correlations(self) -> FloatArray:
        """The matrix of correlations between the fitted parameters."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(np.corrcoef(self.draws.T))
