"""The default model's priors and starting values for one season. docs/methods.md argues them."""

import math

from spawnest.data.lognormal import log_sd
from spawnest.data.season_data import SeasonData

MAXIMISED = ("log_escapement", "log_survey_life", "detection_error")
"""The rest are averaged over: the single best curve leaves out fish that came unwatched."""


def watched_days(season: SeasonData) -> tuple[float, float]:
    """From when to when a fish could arrive and expect to be counted."""
    return season.days[0] - season.survey_life, season.days[-1]


def planned_peak(first: float, last: float) -> tuple[float, float]:
    """Surveys are planned to span the run."""
    return (first + last) / 2, (last - first) / 5


def prior_table(season: SeasonData) -> dict[str, tuple[float, float]]:
    """The mean and standard deviation of each parameter's normal prior."""
    life = season.survey_life
    return {
        "log_escapement": (0.0, math.inf),
        "peak_day": planned_peak(*watched_days(season)),
        "log_spread": (math.log(9.0), 0.5),
        "skew": (0.0, 0.2),
        "logit_steady": (-3.0, 2.0),
        "log_evenness": (math.log(25.0), 0.8),
        "log_noise": (math.log(0.23), 0.55),
        "log_school": (math.log(0.025 * season.expanded.max()), 0.8),
        "log_survey_life": (math.log(life), float(log_sd(season.survey_life_cv))),
        "shortening": (0.15, 0.12),
        "detection_error": (0.0, 1.0),
    }
