"""Whether a series of indices shows a decline steeper than a threshold."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from spawnest.arrays import BoolArray, FloatArray

Test = Literal["published", "calibrated"]
TESTS: tuple[Test, ...] = ("published", "calibrated")


def yearly_rate(decline: float) -> float:
    """A decline over ten years is one from the first of ten seasons to the last: nine steps."""
    return math.log1p(-decline) / 9


@dataclass(frozen=True)
class Trends:
    """Regressions of log index on year, one for each trial (Holt 2006, equation 34)."""

    rate: FloatArray
    se: FloatArray
    years: FloatArray

    @classmethod
    def of(cls, indices: FloatArray) -> "Trends":
        """`indices` is trials x years. A NaN year is left out; under three years give NaN."""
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
        """The probability that the true rate is above `threshold`.

        Appendix C takes the regression as its prior and weights it by the same data. That product
        of two equal normals has half their variance. The calibrated test is the usual t test.
        """
        distance = (self.rate - threshold) / self.se
        if test == "published":
            return np.asarray(special.ndtr(math.sqrt(2) * distance))
        return np.asarray(special.stdtr(self.years - 2, distance))

    def alarms(self, threshold: float, test: Test, risk: float) -> BoolArray:
        return self.chance_of_milder(threshold, test) < risk
