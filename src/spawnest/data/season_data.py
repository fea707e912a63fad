"""A season as arrays, which is the form that every estimator takes."""

from dataclasses import dataclass, replace

import numpy as np

from spawnest.arrays import BoolArray, FloatArray
from spawnest.data.lognormal import log_sd
from spawnest.data.season import SeasonKey


@dataclass(frozen=True, eq=False)
class SeasonData:
    """A season's surveys as arrays, with one entry for each survey in order of date."""

    key: SeasonKey
    days: FloatArray
    """The day of the year. Day 1 is 1 January of `key.season`, and days continue past 365."""
    counts: FloatArray
    detection: FloatArray
    detection_sd: FloatArray
    coverage: FloatArray
    survey_life: float
    """The mean survey life in days, or NaN if none was given."""
    survey_life_sd: float
    flags: tuple[str, ...] = ()

    @property
    def seen_share(self) -> FloatArray:
        """Return the share of the fish present that each survey is expected to count."""
        return self.detection * self.coverage

    @property
    def expanded(self) -> FloatArray:
        """Return the fish present at each survey: its count divided by detection and coverage."""
        return self.counts / self.seen_share

    @property
    def survey_life_cv(self) -> float:
        return self.survey_life_sd / self.survey_life

    @property
    def detection_cv(self) -> float:
        """Return the mean CV of detection, with each survey weighted by its expanded count."""
        weights = self.expanded if self.counts.any() else None
        return float(np.average(self.detection_sd / self.detection, weights=weights))

    @property
    def expansion_log_sd(self) -> float:
        """Return the standard deviation of log escapement due to survey life and detection."""
        return float(np.hypot(log_sd(self.survey_life_cv), log_sd(self.detection_cv)))

    def daily(self) -> tuple[FloatArray, FloatArray]:
        """Return the days surveyed and the fish present on each, with repeat counts averaged."""
        days, place = np.unique(self.days, return_inverse=True)
        return days, np.bincount(place, self.expanded) / np.bincount(place)

    def keep(self, wanted: BoolArray) -> "SeasonData":
        """Return a copy of the season with only the surveys for which `wanted` is true."""
        return replace(
            self,
            days=self.days[wanted],
            counts=self.counts[wanted],
            detection=self.detection[wanted],
            detection_sd=self.detection_sd[wanted],
            coverage=self.coverage[wanted],
        )
