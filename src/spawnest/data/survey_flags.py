"""Flags for weaknesses in a season's surveys. They apply to every estimation method."""

import numpy as np

from spawnest.data.season_data import SeasonData

_ENOUGH_SURVEYS = 5
_ENOUGH_COVERAGE = 0.8
_MAX_END_SHARE = 1 / 3
"""A first or last count above this share of the peak count means that part of the run was missed.
"""


def quality_flags(season: SeasonData) -> tuple[str, ...]:
    """Return the flags for the surveys' weaknesses, such as too few surveys or a long gap."""
    if season.is_blank:
        return ()
    days, present = season.daily()
    highest = present.max()
    has_shape = highest > 0 and days.size > 1
    beside_fish = present[:-1] + present[1:] > 0
    found = {
        "no_fish": highest == 0,
        "single_survey": days.size == 1,
        "few_surveys": days.size < _ENOUGH_SURVEYS,
        "no_rise": has_shape and present[0] > _MAX_END_SHARE * highest,
        "no_tail": has_shape and present[-1] > _MAX_END_SHARE * highest,
        "peak_first": has_shape and present[0] == highest,
        "peak_last": has_shape and present[-1] == highest,
        "long_gap": np.any(np.diff(days)[beside_fish] > season.survey_life),
        "low_coverage": np.any(season.coverage < _ENOUGH_COVERAGE),
    }
    return tuple(flag for flag, holds in found.items() if holds)
