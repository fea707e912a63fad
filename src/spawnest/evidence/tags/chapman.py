"""Chapman's form of the Petersen estimate, for a closed mark-recapture study.

The interval is the transformed logit interval of Sadinle (2009, doi:10.1080/03610910903168595),
which also holds with few recaptures.
"""

import math

from spawnest.data.estimate import Estimate
from spawnest.data.lognormal import z_of
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.tags.floor import at_least

_FEWEST_RECAPTURES = 7
"""With fewer, the estimate tends to be too low (Robson and Regier 1964)."""


def sum_of(season: SeasonData, column: str) -> float:
    return sum(float(one.counts.sum()) for one in season.counted.get(column, ()))


def chapman(season: SeasonData, options: FitOptions) -> Estimate:
    marked, examined, both = (sum_of(season, x) for x in ("marked", "examined", "recaptured"))
    seen = marked + examined - both
    if not 0 < both <= min(marked, examined):
        return Estimate(
            lower=max(seen, marked, examined), flags=("no_recaptures", "few_recaptures")
        )
    fish = (marked + 1) * (examined + 1) / (both + 1) - 1
    a, b, c = both + 0.5, marked - both + 0.5, examined - both + 0.5
    times = math.exp(z_of(options.level) * math.sqrt(1 / a + 1 / b + 1 / c + a / (b * c)))
    lower, upper = (max(seen - 0.5 + b * c / a * x, seen) for x in (1 / times, times))
    flags = ("few_recaptures",) * (both < _FEWEST_RECAPTURES)
    found = Estimate(fish, min(lower, fish), max(upper, fish), flags, {"recaptures": both})
    return at_least(found, sum_of(season, "new_dead"))
