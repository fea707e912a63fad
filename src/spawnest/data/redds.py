"""A season's redd surveys, reach by reach. A redd is the nest that a female digs."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.lognormal import log_sd
from spawnest.data.season import ReddCount, day_number

ASSUMED_REDD_CV = 0.2
"""The CV assumed for a net error or a number of fish per redd that has no standard deviation.

The net errors of the Wenatchee's reaches have about this CV. For fish per redd it is a judgement.
"""
_WEEK = 7.0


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

    @property
    def found(self) -> float:
        """Return the fewest different redds that the surveys recorded."""
        return float(self.counts.sum() if self.are_new else self.counts.max())

    @property
    def recorded_share(self) -> float:
        return (self.detection or 1.0) * self.coverage

    @property
    def detection_log_sd(self) -> float:
        return stated_log_sd(self.detection or 1.0, self.detection_sd)

    @property
    def usual_gap(self) -> float:
        return float(np.median(np.diff(self.days))) if self.days.size > 1 else _WEEK

    @property
    def gaps(self) -> FloatArray:
        """Return the days since the survey before. The first survey gets the usual gap."""
        return np.diff(self.days, prepend=self.days[0] - self.usual_gap)


def stated_log_sd(mean: float, sd: float | None) -> float:
    """Return the log sd of a net error or a number of fish per redd."""
    return float(log_sd(ASSUMED_REDD_CV if sd is None else sd / mean))


def error_groups(reaches: Sequence[ReddReach]) -> FloatArray:
    """Return the log sd of each reach's net error, as independent errors x reaches.

    Reaches that were given the same value share its error, as it comes from one study.
    """
    stated = [(reach.detection, reach.detection_sd) for reach in reaches]
    sds = np.array([reach.detection_log_sd for reach in reaches])
    return np.array([sds * [one == group for one in stated] for group in dict.fromkeys(stated)])


def shared_log_sd(reaches: Sequence[ReddReach]) -> float:
    """Return the log sd that the net errors give to the sum of the reaches' redds."""
    sizes = np.array([reach.found / reach.recorded_share for reach in reaches])
    return math.hypot(*(error_groups(reaches) @ sizes / (sizes.sum() or 1.0)))


def as_reaches(
    counts: Sequence[ReddCount], year: int, given: tuple[float | None, float | None]
) -> tuple[ReddReach, ...]:
    """Return a season's reaches. `given` is the net error and its sd for those that have none.

    New redds are used where a reach has any. All that a reach's only survey sees is new, unless no
    reach of the season has new redds.
    """
    by_reach: dict[str, list[ReddCount]] = defaultdict(list)
    for one in sorted(counts, key=lambda one: (one.reach, one.date)):
        by_reach[one.reach].append(one)
    any_new, reaches = any(one.new_redds is not None for one in counts), []
    for name, own in by_reach.items():
        used = [one for one in own if one.new_redds is not None]
        numbers = [one.new_redds for one in used] or [one.visible_redds for one in own]
        days = [day_number(one.date, year) for one in used or own]
        detection, sd, coverage = (
            _mean([getattr(one, role) for one in own])
            for role in ("redd_detection", "redd_detection_sd", "coverage")
        )
        are_new = bool(used) or (any_new and len(own) == 1)
        error = detection or given[0], given[1] if sd is None else sd
        arrays = np.array(days, float), np.array(numbers, float)
        reaches.append(ReddReach(name, *arrays, are_new, *error, coverage or 1.0))
    return tuple(reaches)


def _mean(values: Sequence[float | None]) -> float | None:
    given = [value for value in values if value is not None]
    return round(fmean(given), 12) if given else None
