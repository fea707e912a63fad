"""What a season's surveys missed, whichever method reads them."""

import numpy as np

from spawnest.data.season_data import SeasonData

_ENOUGH_SURVEYS = 5
_ENOUGH_COVERAGE = 0.8
_LOW_END = 1 / 3
"""A first or last count above this share of the highest has not caught its end of the run."""


def quality_flags(season: SeasonData) -> tuple[str, ...]:
    days, present = season.daily()
    highest = present.max()
    has_shape = highest > 0 and days.size > 1
    beside_fish = present[:-1] + present[1:] > 0
    found = {
        "no_fish": highest == 0,
        "single_survey": days.size == 1,
        "few_surveys": days.size < _ENOUGH_SURVEYS,
        "no_rise": has_shape and present[0] > _LOW_END * highest,
        "no_tail": has_shape and present[-1] > _LOW_END * highest,
        "peak_first": has_shape and present[0] == highest,
        "peak_last": has_shape and present[-1] == highest,
        "long_gap": np.any(np.diff(days)[beside_fish] > season.survey_life),
        "low_coverage": np.any(season.coverage < _ENOUGH_COVERAGE),
    }
    return tuple(flag for flag, holds in found.items() if holds)
