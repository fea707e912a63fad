"""The counts of one reach in one season, as arrays."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from spawnest.arrays import FloatArray

_WEEK = 7.0


@dataclass(frozen=True, eq=False)
class ReachCounts:
    """One column of counts in one reach, in order of date."""

    name: str
    """The name of the reach, or "" for the whole stream."""
    days: FloatArray
    counts: FloatArray
    coverage: float = 1.0
    values: Mapping[str, float] = field(default_factory=dict)
    """The stated values that are this reach's own. `SeasonData.stated` also finds the others."""
    sources: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class ReddReach:
    """The redd surveys of one reach in one season, in order of date."""

    name: str
    days: FloatArray
    counts: FloatArray
    are_new: bool = True
    """Whether `counts` holds new redds. If not, it holds all the redds that were visible."""
    detection: float | None = None
    """The observers' net error: the redds recorded over the redds dug. It may exceed 1."""
    detection_sd: float | None = None
    coverage: float = 1.0
    values: Mapping[str, float] = field(default_factory=dict)
    """The other stated values that are this reach's own."""
    sources: Mapping[str, str] = field(default_factory=dict)

    @property
    def found(self) -> float:
        """Return the fewest different redds that the surveys recorded."""
        return float(self.counts.sum() if self.are_new else self.counts.max())

    @property
    def recorded_share(self) -> float:
        return (self.detection or 1.0) * self.coverage

    @property
    def usual_gap(self) -> float:
        return float(np.median(np.diff(self.days))) if self.days.size > 1 else _WEEK

    @property
    def gaps(self) -> FloatArray:
        """Return the days since the survey before. The first survey gets the usual gap."""
        return np.diff(self.days, prepend=self.days[0] - self.usual_gap)


def days_of(reaches: Iterable[ReachCounts | ReddReach]) -> FloatArray:
    """Return the days on which any of the reaches was surveyed."""
    return np.unique(np.concatenate([np.empty(0), *(reach.days for reach in reaches)]))
