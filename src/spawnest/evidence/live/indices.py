"""The indices of abundance: the peak and mean counts, and the peak counts with carcasses.

The peak and the mean are equations 26 and 27 of Holt (2006). An index does not estimate escapement,
unless the user gives an expansion factor for the peak indices.
"""

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.estimate import Estimate
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions


def _with_expansion(index: float, options: FitOptions) -> Estimate:
    """Return a peak index as it is, or as an escapement if there is an expansion factor."""
    if options.expansion is None:
        return Estimate(float(index), flags=("index_only",))
    return Estimate(float(index) * options.expansion)


def _first_recorded(*kinds: FloatArray | None) -> FloatArray | None:
    """Return the first kind of carcass count that any survey recorded, with blanks as zeros."""
    recorded = (dead for dead in kinds if dead is not None and not np.isnan(dead).all())
    return next((np.nan_to_num(dead) for dead in recorded), None)


def peak(season: SeasonData, options: FitOptions) -> Estimate:
    """Return the highest count, after each count is divided by its detection and coverage."""
    return _with_expansion(season.expanded.max(), options)


def mean(season: SeasonData, options: FitOptions) -> Estimate:
    """Return the mean of the daily counts, after each is divided by its detection and coverage."""
    return Estimate(float(season.daily()[1].mean()), flags=("index_only",))


def peak_live_dead(season: SeasonData, options: FitOptions) -> Estimate:
    """Return the highest sum of live and dead fish on one survey, as they were counted.

    The dead are all the carcasses seen, or the new ones if only those were recorded.
    """
    dead = _first_recorded(season.dead, season.new_dead)
    if dead is None:
        return Estimate(flags=("no_carcass_counts",))
    return _with_expansion((season.counts + dead).max(), options)


def peak_cumulative_dead(season: SeasonData, options: FitOptions) -> Estimate:
    """Return the highest live count plus all new carcasses up to that day, as they were counted.

    If several surveys share the highest count, the last of them is used.
    """
    new_dead = _first_recorded(season.new_dead)
    if new_dead is None:
        return Estimate(flags=("no_carcass_counts",))
    highest = season.counts.max()
    peak_day = season.days[season.counts == highest][-1]
    return _with_expansion(highest + new_dead[season.days <= peak_day].sum(), options)
