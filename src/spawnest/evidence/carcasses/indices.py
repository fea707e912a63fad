"""The agencies' indices that add carcasses to the peak count of live fish."""

from dataclasses import replace

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.estimate import Estimate
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.live.indices import with_expansion


def _first_recorded(*kinds: FloatArray | None) -> FloatArray | None:
    """Return the first kind of carcass count that any survey recorded, with blanks as zeros."""
    recorded = (dead for dead in kinds if dead is not None and not np.isnan(dead).all())
    return next((np.nan_to_num(dead) for dead in recorded), None)


def peak_live_dead(season: SeasonData, options: FitOptions) -> Estimate:
    """Return the highest sum of live and dead fish on one survey, as they were counted.

    The dead are all the carcasses seen, or the new ones if only those were recorded.
    """
    dead = _first_recorded(season.dead, season.new_dead)
    if dead is None:
        live = with_expansion(season.counts.max(), options)
        return replace(live, flags=(*live.flags, "live_peak_only"))
    return with_expansion((season.counts + dead).max(), options)


def peak_cumulative_dead(season: SeasonData, options: FitOptions) -> Estimate:
    """Return the highest live count plus all new carcasses up to that day, as they were counted.

    If several surveys share the highest count, the last of them is used.
    """
    new_dead = _first_recorded(season.new_dead)
    if new_dead is None:
        return Estimate(flags=("no_carcass_counts",))
    highest = season.counts.max()
    peak_day = season.days[season.counts == highest][-1]
    return with_expansion(highest + new_dead[season.days <= peak_day].sum(), options)
