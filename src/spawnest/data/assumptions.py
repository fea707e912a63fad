"""Fill in the values that a survey file leaves blank, and flag those that are assumed."""

from dataclasses import dataclass

import numpy as np

from spawnest.data.season import Season, day_number
from spawnest.data.season_data import SeasonData

ASSUMED_SURVEY_LIFE_CV = 0.20
"""The CV that Holt (2006) gives for a survey life measured in one stream and used in another."""

ASSUMED_DETECTION_CV = 0.15
"""The CV assumed for detection. It is a judgement, not a measurement.

With this CV, a stated detection of 0.8 has a 90% interval from 0.62 to 1.0.
"""


@dataclass(frozen=True)
class Assumptions:
    """The survey life (in days) and detection that the user gives, with their standard deviations.

    A value in the survey file takes priority over these.
    """

    survey_life: float | None = None
    survey_life_sd: float | None = None
    detection: float | None = None
    detection_sd: float | None = None


def fill_blanks(season: Season, given: Assumptions) -> SeasonData:
    """Return the season as arrays, with its blank values filled in.

    Each value comes from the file, or else from `given`. If neither has it, a default is assumed
    and the season is flagged. Survey life has no default and becomes NaN. A blank coverage is 1.
    """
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
