"""The peak and mean counts (Holt 2006, equations 26 and 27), as fish present."""

from spawnest.data.estimate import Estimate
from spawnest.data.season_data import SeasonData
from spawnest.estimators.estimate import FitOptions


def peak(season: SeasonData, options: FitOptions) -> Estimate:
    return Estimate(float(season.expanded.max()), flags=("index_only",))


def mean(season: SeasonData, options: FitOptions) -> Estimate:
    return Estimate(float(season.daily()[1].mean()), flags=("index_only",))
