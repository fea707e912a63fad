"""Turn the stated errors of a yearly table into draws, as the totals, trends and status need."""

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.population.status.years import Abundance, in_place_of_zero
from spawnest.reading.annual.series import YearlySeries
from spawnest.seeds import generator

DRAWS = 2000


def abundance_of(series: YearlySeries, seed: int, draws: int = DRAWS) -> Abundance:
    """Return the series with draws of its lognormal errors.

    The errors of the years are independent, except for the part that the table says is shared.
    """
    rng, errors = generator(seed, *series.names, "yearly"), {}
    common = rng.standard_normal(draws)
    for year, sd in sorted(series.sd.items()):
        shared = series.shared_sd.get(year, 0.0)
        errors[year] = shared * common + (sd**2 - shared**2) ** 0.5 * rng.standard_normal(draws)
    return Abundance(series.fish, errors, series.trend_index, series.is_index)


def log_fish_of(series: Abundance, draws: int = DRAWS) -> dict[int, FloatArray]:
    """Return the draws of log escapement, for each year that has a number."""
    counted = {year: fish for year, fish in series.fish.items() if fish is not None}
    zero = in_place_of_zero(np.array([*counted.values()]))
    return {
        year: np.log(fish or zero) + series.errors.get(year, np.zeros(draws))
        for year, fish in counted.items()
    }
