"""The peak count and the mean count (Holt 2006, equations 26 and 27).

Both are indices of abundance, and do not estimate escapement.
"""

from spawnest.data.estimate import Estimate
from spawnest.data.season_data import SeasonData
from spawnest.estimators.estimate import FitOptions


def peak(season: SeasonData, options: FitOptions) -> Estimate:
    """Return the highest count, after each count is divided by its detection and coverage."""
    return Estimate(float(season.expanded.max()), flags=("index_only",))


def mean(season: SeasonData, options: FitOptions) -> Estimate:
    """Return the mean of the daily counts, after each is divided by its detection and coverage."""
    return Estimate(float(season.daily()[1].mean()), flags=("index_only",))
