"""The trapezoidal area-under-the-curve (AUC) method (Holt 2006, equations 28 to 31)."""

from spawnest.data.estimate import Estimate
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions, with_lognormal_interval
from spawnest.models.fish_days import fish_days


def trapezoid_escapement(season: SeasonData) -> float:
    """Return the area under the curve of fish present (fish-days), divided by the survey life.

    Residents are subtracted from every count, even where that leaves less than zero. Stopping at
    zero would keep the high errors of the counts and drop the low ones.
    """
    days, present = season.daily_with_residents()
    area = fish_days(days, present - season.residents, season.survey_life)
    return max(area, 0.0) / season.survey_life


def trapezoid(season: SeasonData, options: FitOptions) -> Estimate:
    """Return the trapezoidal AUC estimate of escapement, with a lognormal interval.

    The interval includes the uncertainty of survey life and detection, but no error from the counts
    or the timing of the surveys.
    """
    if not season.counts.any():
        return Estimate(0.0)
    fish = trapezoid_escapement(season)
    return with_lognormal_interval(fish, season.expansion_log_sd, options.level)
