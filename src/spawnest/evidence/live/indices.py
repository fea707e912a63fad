"""The indices of abundance: the peak count and the mean count.

The peak and the mean are equations 26 and 27 of Holt (2006). An index does not estimate escapement,
unless the user gives an expansion factor for the peak.
"""

from spawnest.data.estimate import Estimate
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions


def with_expansion(index: float, options: FitOptions) -> Estimate:
    """Return a peak index as it is, or as an escapement if there is an expansion factor."""
    if options.expansion is None:
        return Estimate(float(index), flags=("index_only",))
    return Estimate(float(index) * options.expansion)


def peak(season: SeasonData, options: FitOptions) -> Estimate:
    """Return the highest count, after each count is divided by its detection and coverage."""
    return with_expansion(season.expanded.max(), options)


def mean(season: SeasonData, options: FitOptions) -> Estimate:
    """Return the mean of the daily counts, after each is divided by its detection and coverage."""
    return Estimate(float(season.daily()[1].mean()), flags=("index_only",))
