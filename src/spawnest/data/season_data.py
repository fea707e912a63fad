"""A season as arrays, which is the form that every estimator takes."""

from dataclasses import dataclass, replace

import numpy as np

from spawnest.arrays import BoolArray, FloatArray
from spawnest.data.lognormal import log_sd
from spawnest.data.season import SeasonKey


@dataclass(frozen=True, eq=False)
class SeasonData:
    """A season as the estimators take it: one array entry for each survey, in order of date."""

    key: SeasonKey
    days: FloatArray
    """Day of the year `key.season`: 1 is 1 January, and the count goes on past 365."""
    counts: FloatArray
    detection: FloatArray
    detection_sd: FloatArray
    coverage: FloatArray
    survey_life: float
    """In days; NaN when nobody gave one."""
    survey_life_sd: float
    flags: tuple[str, ...] = ()

    @property
    def seen_share(self) -> FloatArray:
        """The share of all the fish present that each survey is expected to count."""
        return self.detection * self.coverage

    @property
    def expanded(self) -> FloatArray:
        """Each count as fish present."""
        return self.counts / self.seen_share

    @property
    def survey_life_cv(self) -> float:
        return self.survey_life_sd / self.survey_life

    @property
    def detection_cv(self) -> float:
        """The relative uncertainty of detection, weighted toward the surveys that saw the fish."""
        weights = self.expanded if self.counts.any() else None
        return float(np.average(self.detection_sd / self.detection, weights=weights))

    @property
    def expansion_log_sd(self) -> float:
        """The uncertainty that survey life and detection together put on log escapement."""
        return float(np.hypot(log_sd(self.survey_life_cv), log_sd(self.detection_cv)))

    def daily(self) -> tuple[FloatArray, FloatArray]:
        """The days surveyed and the fish present on each, with repeat counts averaged."""
        days, place = np.unique(self.days, return_inverse=True)
        return days, np.bincount(place, self.expanded) / np.bincount(place)

    def keep(self, wanted: BoolArray) -> "SeasonData":
        """The season as it would be with only some of its surveys."""
        return replace(
            self,
            days=self.days[wanted],
            counts=self.counts[wanted],
            detection=self.detection[wanted],
            detection_sd=self.detection_sd[wanted],
            coverage=self.coverage[wanted],
        )
