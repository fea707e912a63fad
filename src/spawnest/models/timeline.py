"""The days on which a filter stops: the surveys, and any other days for which output is wanted."""

from dataclasses import dataclass

import numpy as np

from spawnest.arrays import FloatArray, IntArray
from spawnest.data.season_data import SeasonData


@dataclass(frozen=True)
class Timeline:
    """The day of each step of a filter, in order."""

    days: FloatArray
    surveys: IntArray
    """The indices of the steps that are surveys."""

    @classmethod
    def of(cls, season: SeasonData, also_on: FloatArray | None = None) -> "Timeline":
        """Return the timeline of a season's surveys and the extra days `also_on`."""
        extra = np.empty(0) if also_on is None else np.setdiff1d(also_on, season.days)
        days = np.concatenate([season.days, extra])
        order = np.argsort(days, kind="stable")
        return cls(days[order], np.flatnonzero(order < season.days.size))

    def at_each_step(self, values: FloatArray, elsewhere: float) -> FloatArray:
        """Return one value for each step: `values` at the surveys, and `elsewhere` otherwise."""
        out = np.full(self.days.size, elsewhere)
        out[self.surveys] = values
        return out
