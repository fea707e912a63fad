"""Fill what a survey file leaves blank, and say what had to be assumed."""

from dataclasses import dataclass

import numpy as np

from spawnest.data.season import Season, day_number
from spawnest.data.season_data import SeasonData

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
