"""The steps of a filter: a season's surveys, and any other days on which the run is wanted."""

from dataclasses import dataclass

import numpy as np

from spawnest.arrays import FloatArray, IntArray
from spawnest.data.season_data import SeasonData


@dataclass(frozen=True)
class Timeline:
    days: FloatArray
    surveys: IntArray
    """Which steps are the season's surveys."""

    @classmethod
    def of(cls, season: SeasonData, also_on: FloatArray | None = None) -> "Timeline":
        extra = np.empty(0) if also_on is None else np.setdiff1d(also_on, season.days)
        days = np.concatenate([season.days, extra])
        order = np.argsort(days, kind="stable")
        return cls(days[order], np.flatnonzero(order < season.days.size))

    def spread(self, values: FloatArray, elsewhere: float) -> FloatArray:
        """One value for each step, from one for each survey."""
        out = np.full(self.days.size, elsewhere)
        out[self.surveys] = values
        return out
