"""A simulated run of fish, day by day."""

from dataclasses import dataclass

import numpy as np

from spawnest.arrays import FloatArray


@dataclass(frozen=True)
class Run:
    """The true course of one simulated season.

    `arrivals[i]` fish arrived during the day that ends at `days[i]`, and `present[i]` were alive
    then.
    """

    days: FloatArray
    arrivals: FloatArray
    present: FloatArray

    @property
    def escapement(self) -> float:
        return float(self.arrivals.sum())

    def present_on(self, days: FloatArray) -> FloatArray:
        """Return the number of fish present on the given days. It is zero outside the run."""
        return np.interp(days, self.days, self.present, left=0.0, right=0.0)
