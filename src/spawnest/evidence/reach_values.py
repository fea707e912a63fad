"""Gather the rows of a season into reaches, each with the stated values that are its own."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.season import ReachCount, Season, day_number
from spawnest.data.stated import Assumptions
from spawnest.evidence.kind import Kind


class ReachValues(NamedTuple):
    coverage: float
    values: dict[str, float]
    sources: dict[str, str]


def counts_by_reach(read: Season, kind: Kind) -> dict[str, list[ReachCount]]:
    """Return a kind's counts in each reach, in order of date."""
    by_reach = defaultdict(list)
    for one in sorted(read.reach_counts, key=lambda one: (one.reach, one.date)):
        if one.kind == kind.name:
            by_reach[one.reach].append(one)
    return by_reach


def arrays_of(
    counts: Sequence[ReachCount], column: str, year: int
) -> tuple[FloatArray, FloatArray]:
    """Return the days and the numbers of one column."""
    days = [day_number(one.date, year) for one in counts]
    return np.array(days, float), np.array([one.counts.get(column) for one in counts], float)


def _mean(values: Iterable[float | None]) -> float | None:
    given = [value for value in values if value is not None]
    return round(fmean(given), 12) if given else None


def reach_values(counts: Sequence[ReachCount], given: Assumptions | None) -> ReachValues:
    """Return the mean of each value on a reach's rows, or else what is `given` for that reach."""
    given = given or Assumptions()
    values, sources = dict(given.values), {name: given.source_of(name) for name in given.values}
    for name in dict.fromkeys(name for one in counts for name in one.values):
        values[name] = _mean(one.values.get(name) for one in counts)
        sources.pop(name, None)
        if len(own := {one.sources.get(name, "") for one in counts}) == 1 and all(own):
            sources[name] = own.pop()
    return ReachValues(_mean(one.coverage for one in counts) or 1.0, values, sources)
