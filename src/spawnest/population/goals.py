"""Escapement goals and benchmarks from the percentiles of past escapements."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_FEWEST_YEARS, _ENOUGH_YEARS = 5, 10
_HIGH_CONTRAST, _LOW_CONTRAST, _HIGH_HARVEST = 8, 4, 0.4


class Tier(NamedTuple):
    """The two percentiles of a goal, and why they were chosen."""

    rule: str
    lower: int
    upper: int
    reason: str
    flags: tuple[str, ...] = ()


class SuggestedGoal(NamedTuple):
    rule: str
    lower: float | None
    upper: float | None
    seasons: int
    flags: str
    reason: str


QUARTILES = Tier("quartile", 25, 75, "These are the Pacific Salmon Foundation's benchmarks")


def percentile_tier(
    fish: Sequence[float], is_precise: bool | None, harvest_rate: float | None
) -> Tier:
    """Return the tier of Clark and others (2014).

    `is_precise` is true for a weir, false for aerial or foot surveys, and None if it is unknown.
    """
    lowest = min(fish, default=0)
    contrast = max(fish) / lowest if lowest else np.inf
    about = "The contrast, or highest escapement over the lowest, is "
    about += f"{contrast:,.1f}" if lowest else "without limit, because one is zero"
    noisy = ("low_contrast",) * (not is_precise and contrast <= _LOW_CONTRAST)
    assumed = ("survey_type_assumed",) * (is_precise is None)
    if (harvest_rate or 0) >= _HIGH_HARVEST:
        why = "The harvest rate is 40% or more"
        return Tier("percentile", 25, 75, why, ("high_harvest", *noisy))
    if contrast <= _HIGH_CONTRAST:
        why = f"{about}. That is 8 or less (tier 3)"
        return Tier("percentile", 5, 65, why, noisy + assumed * bool(noisy))
    if is_precise:
        return Tier(
            "percentile", 15, 65, f"{about}. That is over 8, and the counts are precise (tier 2)"
        )
    why = f"{about}. That is over 8, and the counts are not known to be precise (tier 1)"
    return Tier("percentile", 20, 60, why, assumed)


def goal_of(fish: Sequence[float], has_gaps: bool, tier: Tier) -> SuggestedGoal:
    """Return the goal between the tier's percentiles, interpolated as in a spreadsheet."""
    if len(fish) < _FEWEST_YEARS:
        why = f"There are {len(fish)} years, and a goal needs at least {_FEWEST_YEARS}."
        return SuggestedGoal(tier.rule, None, None, len(fish), "few_years_for_goal", why)
    raised = {
        "few_years_for_goal": len(fish) < _ENOUGH_YEARS,
        "years_missing": has_gaps,
        "zero_in_goal": 0 in fish,
    }
    flags = ";".join([*tier.flags, *(flag for flag, holds in raised.items() if holds)])
    lower, upper = np.percentile(fish, [tier.lower, tier.upper]).tolist()
    why = (
        f"{tier.reason}, so the range is from the {tier.lower}th to the {tier.upper}th percentile."
    )
    return SuggestedGoal(
        f"{tier.rule}-{tier.lower}-{tier.upper}", lower, upper, len(fish), flags, why
    )
