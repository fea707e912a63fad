"""The default model's priors for one season. docs/methods.md gives the reason for each."""

import math

from spawnest.data.lognormal import log_sd
from spawnest.data.season_data import SeasonData
from spawnest.models.default.carcasses import LOG_VANISHING

MAXIMISED = ("log_escapement", "log_survey_life", "detection_error")
"""The parameters that IF2 maximises over. The filter integrates over the others.

The single best arrival curve would leave out fish that may have come when there was no survey.
"""


def survey_window(season: SeasonData) -> tuple[float, float]:
    """Return the first and last day on which a fish could arrive and expect to be counted.

    This survey window runs from one survey life before the first survey to the last survey.
    """
    return season.days[0] - season.survey_life, season.days[-1]


def planned_peak(first: float, last: float) -> tuple[float, float]:
    """Return the prior mean and standard deviation of the peak day, for a survey window.

    The prior is centred in the window, because surveys are planned to span the run.
    """
    return (first + last) / 2, (last - first) / 5


def prior_table(season: SeasonData) -> dict[str, tuple[float, float]]:
    """Return the mean and standard deviation of each parameter's normal prior, by name."""
    life = season.survey_life
    return {
        "log_escapement": (0.0, math.inf),
        "peak_day": planned_peak(*survey_window(season)),
        "log_spread": (math.log(9.0), 0.5),
        "skew": (0.0, 0.2),
        "logit_steady": (-3.0, 2.0),
        "log_evenness": (math.log(25.0), 0.8),
        "log_noise": (math.log(0.23), 0.55),
        "log_school": (math.log(0.025 * max(season.expanded.max(), 1)), 0.8),
        "log_survey_life": (math.log(life), float(log_sd(season.survey_life_cv))),
        "shortening": (0.15, 0.12),
        "detection_error": (0.0, 1.0),
    } | _carcass_priors(season)


def _carcass_priors(season: SeasonData) -> dict[str, tuple[float, float]]:
    """Return the priors of the carcass parameters. They are fixed if there are no carcasses."""
    priors = {
        "recovery_score": (0.0, 1.0),
        "log_vanishing": LOG_VANISHING,
        "log_carcass_noise": (math.log(0.3), 0.6),
        "log_carcass_scale": (0.0, 0.0),
        "log_death_delay": (0.0, math.hypot(0.15, log_sd(season.survey_life_cv))),
    }
    used = season.carcasses is not None
    return {name: (mean, sd * used) for name, (mean, sd) in priors.items()}
