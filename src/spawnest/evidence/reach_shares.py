"""Estimate the share of a stream's fish that the counted reaches hold, with its uncertainty.

A reach that was skipped on one day is judged from the season's other days. A reach that was never
counted in a season is judged from the stream's other seasons.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from statistics import fmean, pvariance
from typing import NamedTuple, TypeVar

Key = TypeVar("Key")
ByReach = Mapping[str, float]

FEWEST_FISH = 10
"""Fewer fish than this, in counts that have both kinds of reach, cannot show the shares."""
_MOVEMENT_SD, _PRIOR_SEASONS = 0.5, 3
"""The sd of the logit of a share between days or years, and the seasons that this is worth."""


class Share(NamedTuple):
    share: float
    log_sd: float


def shares_of(days: Sequence[ByReach]) -> dict[str, float]:
    """Return each reach's share of the fish, or an empty dict if no day has two reaches.

    The model is Poisson, with fish = the day's total x the reach's share. It is fitted by iterative
    proportional fitting, which also uses the incomplete days.
    """
    if all(len(day) < 2 for day in days):
        return {}
    seen: dict[str, float] = defaultdict(float)
    for day in days:
        for reach, number in day.items():
            seen[reach] += number
    shares = dict.fromkeys(seen, 1 / len(seen))
    for _ in range(100 if any(seen.values()) else 0):
        exposure: dict[str, float] = defaultdict(float)
        for day in days:
            total = sum(day.values()) / (sum(shares[reach] for reach in day) or 1)
            for reach in day:
                exposure[reach] += total
        rates = {reach: seen[reach] / (exposure[reach] or 1) for reach in seen}
        scale = sum(rates.values())
        shares = {reach: rate / scale for reach, rate in rates.items()}
    return shares


def fish_that_compare(days: Sequence[ByReach], counted: Collection[str]) -> float:
    """Return the fish of the days that have both a reach among the `counted` and another one."""
    both = (day for day in days if len({reach in counted for reach in day}) > 1)
    return sum(sum(day.values()) for day in both)


def log_sd_of(share: float, fish: float, movement_sd: float = _MOVEMENT_SD) -> float:
    """Return the sd of the log of a share that was measured on this many fish."""
    return math.sqrt((1 - share) / max(share * fish, 1) + ((1 - share) * movement_sd) ** 2)


def _usual_reaches(seasons: Collection[ByReach]) -> set[str]:
    """Return the reaches that at least half of the seasons have, if some season has them all.

    Otherwise the names are different extents of survey or renamed reaches, and not parts of one.
    """
    tally = Counter(reach for season in seasons for reach in season)
    usual = {reach for reach, times in tally.items() if times >= len(seasons) / 2}
    return usual if any(usual <= season.keys() for season in seasons) else set()


def missing_reaches(seasons: Mapping[Key, ByReach]) -> dict[Key, set[str]]:
    """Return the usual reaches that each season of a series lacks, if it has no other reach."""
    usual = _usual_reaches(seasons.values())
    return {key: usual - own.keys() for key, own in seasons.items() if own and own.keys() < usual}


def shares_of_seasons(seasons: Mapping[Key, ByReach]) -> dict[Key, Share]:
    """Return the share of the run that was surveyed, in each season that lacks a usual reach."""
    found = {}
    for key, missing in missing_reaches(seasons).items():
        counted = seasons[key].keys()
        pairs = [
            (sum(other[reach] for reach in counted), sum(other[reach] for reach in missing))
            for other in seasons.values()
            if counted | missing <= other.keys()
        ]
        fish, seen = sum(map(sum, pairs)), sum(pair[0] for pair in pairs)
        if fish >= FEWEST_FISH and seen:
            logits = [math.log((a + 0.5) / (b + 0.5)) for a, b in pairs if a + b]
            squares = _PRIOR_SEASONS * _MOVEMENT_SD**2 + len(logits) * pvariance(
                logits, fmean(logits)
            )
            between = squares / (_PRIOR_SEASONS + len(logits) - 1) * (1 + 1 / len(logits))
            found[key] = Share(seen / fish, log_sd_of(seen / fish, fish, math.sqrt(between)))
    return found
