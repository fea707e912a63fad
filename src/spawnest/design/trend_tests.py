"""Test whether a series of abundance indices declines faster than a threshold rate."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from spawnest.arrays import BoolArray, FloatArray

Test = Literal["published", "calibrated"]
TESTS: tuple[Test, ...] = ("published", "calibrated")


def yearly_rate(decline: float) -> float:
    """Return the yearly change in log abundance that loses the share `decline` in ten years.

    Ten years means from the first of ten seasons to the last, which is nine yearly steps.
    """
    return math.log1p(-decline) / 9


@dataclass(frozen=True)
class Trends:
    """Linear regressions of log index on year, one for each trial (Holt 2006, equation 34).

    `rate` is the slope, `se` its standard error, and `years` the number of years with an index.
    """

    rate: FloatArray
    se: FloatArray
    years: FloatArray

    @classmethod
    def of(cls, indices: FloatArray) -> "Trends":
        """Return the regressions for `indices`, whose shape is trials x years.

        Years whose index is NaN are left out. A trial with fewer than three years gives NaN.
        """
        known = np.isfinite(indices)
        years, year = known.sum(axis=1).astype(float), np.arange(indices.shape[1])
        years[years < 3] = np.nan
        x = known * (year - (known @ year / years)[:, None])
        y = np.log(np.where(known, indices, 1.0))
        y = known * (y - (y.sum(axis=1) / years)[:, None])
        spread = (x**2).sum(axis=1)
        rate = (x * y).sum(axis=1) / spread
        variance = ((y - rate[:, None] * x) ** 2).sum(axis=1) / (years - 2)
        return cls(rate, np.sqrt(variance / spread).clip(1e-12), years)

    def chance_of_milder(self, threshold: float, test: Test) -> FloatArray:
        """Return the probability that the true yearly rate is above `threshold`, in each trial.

        The `calibrated` test is the usual one-sided t test. The `published` test follows Holt's
        Appendix C, which takes its prior from the regression and then uses the same data again.
        That halves the variance of the slope.
        """
        distance = (self.rate - threshold) / self.se
        if test == "published":
            return np.asarray(scipy.special.ndtr(math.sqrt(2) * distance))
        return np.asarray(scipy.special.stdtr(self.years - 2, distance))

    def alarms(self, threshold: float, test: Test, risk: float) -> BoolArray:
        """Return whether each trial detects a decline steeper than `threshold`.

        It does if the probability of a milder rate is below `risk`.
        """
        return self.chance_of_milder(threshold, test) < risk
