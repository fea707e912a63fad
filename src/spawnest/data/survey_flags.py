"""Flags for weaknesses in a season's surveys. They apply to every estimation method."""

import numpy as np

from spawnest.data.season_data import SeasonData

_ENOUGH_SURVEYS = 5
_ENOUGH_COVERAGE = 0.8
_MAX_END_SHARE = 1 / 3
"""A first or last count above this share of the peak count means that part of the run was missed.
"""
_MAIN_REACH = 0.2
"""The shape of a reach's counts is checked if it has this share of the season's redds."""


def quality_flags(season: SeasonData) -> tuple[str, ...]:
    """Return the flags for the surveys' weaknesses, such as too few surveys or a long gap."""
    if season.is_blank:
        return ()
    if not season.has_live:
        return redd_flags(season)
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


def redd_flags(season: SeasonData) -> tuple[str, ...]:
    """Return the flags for the weaknesses of the redd surveys."""
    total, days = sum(reach.found for reach in season.redds), season.redd_days.size
    main = [reach for reach in season.redds if reach.found >= _MAIN_REACH * total > 0]
    rates = [r.counts / r.gaps if r.are_new else r.counts for r in main if r.days.size > 1]
    found = {
        "no_redds": total == 0,
        "single_survey": days == 1,
        "few_surveys": days < _ENOUGH_SURVEYS,
        "no_rise": any(rate[0] > _MAX_END_SHARE * rate.max() for rate in rates),
        "no_tail": any(rate[-1] > _MAX_END_SHARE * rate.max() for rate in rates),
        "peak_last": any(rate[-1] == rate.max() for rate in rates),
        "reach_walked_once": days > 1 and any(r.days.size == 1 and r.found for r in season.redds),
        "low_coverage": any(reach.coverage < _ENOUGH_COVERAGE for reach in season.redds),
    }
    return tuple(flag for flag, holds in found.items() if holds)
