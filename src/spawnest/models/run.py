"""A simulated run of fish, day by day."""

from dataclasses import dataclass

import numpy as np

from spawnest.arrays import FloatArray


@dataclass(frozen=True)
class Run:
    """The truth about one season. `arrivals[i]` came in the day that ends at `days[i]`."""

    days: FloatArray
    arrivals: FloatArray
    present: FloatArray

    @property
    def escapement(self) -> float:
        return float(self.arrivals.sum())

    def present_on(self, days: FloatArray) -> FloatArray:
        return np.interp(days, self.days, self.present, left=0.0, right=0.0)
