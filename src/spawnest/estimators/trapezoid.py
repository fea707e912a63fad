"""The trapezoid: fish-days over survey life (Holt 2006, equations 28 to 31)."""

from spawnest.estimators.estimate import Estimate, FitOptions, with_lognormal_interval
from spawnest.model.fish_days import fish_days
from spawnest.surveys.assumptions import SeasonData


def trapezoid_escapement(season: SeasonData) -> float:
    return fish_days(*season.daily(), season.survey_life) / season.survey_life


def trapezoid(season: SeasonData, options: FitOptions) -> Estimate:
    """Its interval holds the uncertainty of life and detection, and none from the surveys."""
    if not season.counts.any():
        return Estimate(0.0)
    fish = trapezoid_escapement(season)
    return with_lognormal_interval(fish, season.expansion_log_sd, options.level)
