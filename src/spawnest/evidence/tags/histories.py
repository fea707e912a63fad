"""The capture histories of a season's carcasses."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.reaches import ReachCounts
from spawnest.data.season import ReachCount, day_number
from spawnest.data.season_data import SeasonData

LEFT, CHOPPED = 1, 2
_CARCASSES = "carcasses"
SLIPS = "slips"


class Histories(NamedTuple):
    days: FloatArray
    """The day of each survey."""
    codes: FloatArray
    """A row for each different history, with 0, `LEFT` or `CHOPPED` for each survey."""
    carcasses: FloatArray
    """The carcasses that have each history."""

    @property
    def are_new(self) -> FloatArray:
        """Whether each survey was the first to find a history's carcasses."""
        return np.asarray((self.codes > 0) & ((self.codes > 0).cumsum(axis=1) == 1), float)

    @property
    def new(self) -> FloatArray:
        return self.carcasses @ self.are_new

    @property
    def found_again(self) -> FloatArray:
        return self.carcasses @ (self.codes > 0) - self.new


def _surveys(days: Sequence[int], tags: Sequence[Sequence[int]]) -> dict[int, float]:
    """Return the day of the survey to which each day belongs.

    A crew may need several days for the stream. Such days lie much closer together than the
    surveys do, and no carcass is found on two of them.
    """
    gaps, rounds = np.diff(days), [[days[0]]]
    usual = np.quantile(gaps, 0.9) if gaps.size else 0
    for day, gap in zip(days[1:], gaps, strict=True):
        rounds[-1:] = [[*rounds[-1], day]] if 3 * gap <= usual else [rounds[-1], [day]]
    middle = {day: float(np.mean(own)) for own in rounds for day in own}
    pairs = [middle[a] == middle[b] for own in tags for a, b in pairwise(own)]
    return middle if sum(pairs) <= len(pairs) / 20 else {day: float(day) for day in days}


def as_counted(finds: Sequence[ReachCount], year: int) -> dict[str, tuple[ReachCounts, ...]]:
    """Return the finds in the form of `SeasonData.counted`, with each different history once."""
    by_tag, untagged = defaultdict(list), list[tuple[int, float]]()
    for find in sorted(finds, key=lambda one: one.date):
        if find.reach:
            by_tag[find.reach].append((day_number(find.date, year), find.counts["chopped"]))
        else:
            untagged.append((day_number(find.date, year), find.count))
    days = sorted({day_number(find.date, year) for find in finds})
    values = dict(finds[0].values)
    survey = {day: float(day) for day in days}
    survey = survey if values else _surveys(days, [[d for d, _ in x] for x in by_tag.values()])
    tally = defaultdict[tuple[tuple[float, int], ...], float](float)
    for day, number in untagged:
        tally[((survey[day], CHOPPED),)] += number
    slips = Counter[str]()
    for own in by_tag.values():
        # A carcass that was found again cannot have been chopped, whatever was written.
        slips[SLIPS] += any(is_chopped for _, is_chopped in own[:-1])
        codes = [*[LEFT] * (len(own) - 1), CHOPPED if own[-1][1] else LEFT]
        tally[tuple({survey[d]: x for (d, _), x in zip(own, codes, strict=True)}.items())] += 1
    every = np.unique([*survey.values()])
    histories = (
        ReachCounts("", when, seen, values={_CARCASSES: number})
        for history, number in sorted(tally.items())
        if number
        for when, seen in [np.array(history, float).T]
    )
    found = np.array([sum(x for h, x in tally.items() if day in dict(h)) for day in every], float)
    surveys = ReachCounts("", every, found, values=values | +slips)
    return {"found": (surveys,), "tag": tuple(histories)}


def histories_of(season: SeasonData) -> Histories:
    (surveys,), own = season.counted["found"], season.counted["tag"]
    codes = np.zeros((len(own), surveys.days.size))
    for row, one in zip(codes, own, strict=True):
        row[surveys.days.searchsorted(one.days)] = one.counts
    return Histories(surveys.days, codes, np.array([one.values[_CARCASSES] for one in own]))
