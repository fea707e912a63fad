"""A season's passage as arrays."""

from typing import NamedTuple

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.season_data import SeasonData
from spawnest.evidence.passage.gaps import Daily
from spawnest.evidence.passage.reading import WHOLE_RUN

COVERAGE = "passage_coverage"
"""The name under which `SeasonData.counted` has the share of each day's hours that had a count."""


class Passage(NamedTuple):
    """Each array has a value for every counted day."""

    days: FloatArray
    seen: FloatArray
    watched: FloatArray
    sd: FloatArray
    coverage: FloatArray
    is_whole: bool
    """Whether no fish passed before the first of these days or after the last."""

    @property
    def fish(self) -> FloatArray:
        """The fish that were seen, expanded for the time between the samples."""
        return self.seen / self.watched

    @property
    def daily(self) -> Daily:
        """The fish of the whole days. A day that lacks some hours is scaled up."""
        return Daily(self.days, self.fish / self.coverage)

    @property
    def missed_days(self) -> int:
        """The days between the first and the last that were not counted."""
        return int(self.days[-1] - self.days[0]) + 1 - self.days.size

    @property
    def with_lines(self) -> Daily:
        """Every day from the first to the last, with straight lines over the gaps."""
        every = np.arange(self.days[0], self.days[-1] + 1)
        return Daily(every, np.interp(every, *self.daily))


def passage_of(season: SeasonData) -> Passage:
    (own,) = season.counted["passage"]

    def column(name: str, blank: float) -> FloatArray:
        return next(
            (one.counts for one in season.counted.get(name, ())), np.full(own.days.size, blank)
        )

    others = column("share_counted", 1), column("passage_sd", 0), column(COVERAGE, 1)
    return Passage(own.days, own.counts, *others, WHOLE_RUN in own.values)
