"""Fill what a survey file leaves blank, and say what had to be assumed."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from spawnest.arrays import BoolArray, FloatArray
from spawnest.surveys.season import Season, SeasonKey

ASSUMED_SURVEY_LIFE_CV = 0.20
"""Holt's (2006) figure for a survey life measured in one stream and used in another."""

ASSUMED_DETECTION_CV = 0.15
"""A judgement: a crew that reports 0.8 is then right to within 0.62 to 1.0, nine times in ten."""


@dataclass(frozen=True)
class Assumptions:
    """What the user knows of survey life (days) and detection. A cell in the file wins."""

    survey_life: float | None = None
    survey_life_sd: float | None = None
    detection: float | None = None
    detection_sd: float | None = None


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


def log_sd(cv: float | FloatArray) -> FloatArray:
    """The standard deviation of the logarithm of a lognormal with this CV."""
    return np.sqrt(np.log1p(np.square(cv)))


def day_number(day: date, year: int) -> int:
    """The day of `year`, going on past its end."""
    return (day - date(year, 1, 1)).days + 1


def fill_blanks(season: Season, given: Assumptions) -> SeasonData:
    """Take each value from the file, else from `given`, else assume one and flag it."""
    flags = dict.fromkeys(season.flags)

    def first_known(cell: float | None, option: float | None, assumed: float, flag: str) -> float:
        if cell is not None:
            return cell
        if option is not None:
            return option
        flags[flag] = None
        return assumed

    detection = [
        first_known(survey.detection, given.detection, 1.0, "detection_assumed")
        for survey in season.surveys
    ]
    detection_sd = [
        first_known(
            survey.detection_sd,
            given.detection_sd,
            ASSUMED_DETECTION_CV * mean,
            "detection_sd_assumed",
        )
        for survey, mean in zip(season.surveys, detection, strict=True)
    ]
    life = season.survey_life or given.survey_life or np.nan
    life_sd = np.nan
    if np.isfinite(life):
        life_sd = first_known(
            season.survey_life_sd,
            given.survey_life_sd,
            ASSUMED_SURVEY_LIFE_CV * life,
            "survey_life_sd_assumed",
        )
    return SeasonData(
        key=season.key,
        days=np.array([day_number(s.date, season.key.season) for s in season.surveys], float),
        counts=np.array([survey.count for survey in season.surveys], float),
        detection=np.array(detection, float),
        detection_sd=np.array(detection_sd, float),
        coverage=np.array([survey.coverage or 1.0 for survey in season.surveys], float),
        survey_life=float(life),
        survey_life_sd=float(life_sd),
        flags=tuple(flags),
    )
