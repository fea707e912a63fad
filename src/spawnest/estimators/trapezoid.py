"""The trapezoid: fish-days over survey life (Holt 2006, equations 28 to 31)."""

from spawnest.data.estimate import Estimate
from spawnest.data.season_data import SeasonData
from spawnest.estimators.estimate import FitOptions, with_lognormal_interval
from spawnest.models.fish_days import fish_days


def trapezoid_escapement(season: SeasonData) -> float:
    return fish_days(*season.daily(), season.survey_life) / season.survey_life


def trapezoid(season: SeasonData, options: FitOptions) -> Estimate:
    """Its interval holds the uncertainty of life and detection, and none from the surveys."""
    if not season.counts.any():
        return Estimate(0.0)
    fish = trapezoid_escapement(season)
    return with_lognormal_interval(fish, season.expansion_log_sd, options.level)
