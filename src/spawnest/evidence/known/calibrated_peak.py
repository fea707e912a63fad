"""The peak count times a factor that is calibrated on the known seasons of the same series.

The factor is the geometric mean of escapement over peak count. The interval is the prediction
interval of one more log ratio, from Student's t distribution.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean, stdev

from spawnest.data.estimate import Estimate
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions

_FEWEST_FOR_INTERVAL = 3
"""Two known seasons have a standard deviation, but it is too uncertain for a useful interval."""


def calibrated_peaks(
    seasons: Sequence[SeasonData], options: FitOptions
) -> dict[SeasonKey, Estimate]:
    """Return the calibrated peak count of each season. A known season is part of its own factor."""
    log_ratios = defaultdict(list)
    for season in seasons:
        if season.known and season.known.escapement > 0 and season.counts.any():
            ratio = season.known.escapement / season.expanded.max()
            log_ratios[season.key[:3]].append(math.log(ratio))
    return {
        season.key: _calibrated(
            float(season.expanded.max()), log_ratios[season.key[:3]], options.level
        )
        for season in seasons
    }


def _calibrated(peak: float, log_ratios: Sequence[float], level: float) -> Estimate:
    """Return one peak count times the factor, with an interval if there are enough ratios."""
    known = len(log_ratios)
    if not known:
        return Estimate(flags=("no_known_seasons",))
    factor = math.exp(fmean(log_ratios))
    fish, diagnostics = peak * factor, {"expansion": factor, "known_seasons": known}
    if not peak:
        return Estimate(0.0, diagnostics=diagnostics)
    if known < _FEWEST_FOR_INTERVAL:
        return Estimate(fish, flags=("no_interval",), diagnostics=diagnostics)
    # SciPy is slow to import, and most runs never come this far.
    from scipy.special import stdtrit

    half_width = stdtrit(known - 1, (1 + level) / 2) * stdev(log_ratios) * math.sqrt(1 + 1 / known)
    if half_width > math.log(1e6):
        return Estimate(fish, flags=("open_interval",), diagnostics=diagnostics)
    lower, upper = fish * math.exp(-half_width), fish * math.exp(half_width)
    return Estimate(fish, lower, upper, diagnostics=diagnostics)
