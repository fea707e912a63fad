"""Estimate what the reaches that a round of surveys skipped would have added to its count.

A round is dated on its first day, and a skipped reach gets its usual share of the fish. Where
rounds take several days, this is checked against the sum of each reach's own area under the curve.
If the two disagree, the days and the shares are taken from the reaches' own curves.
"""

import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from spawnest.evidence.reach_shares import FEWEST_FISH, fish_that_compare, log_sd_of, shares_of

LEAST_SHARE = 0.2
"""A round whose reaches hold less than this share of the fish is too noisy to expand."""
_UNKNOWN_SHARE_SD = 1.0
"""The sd of the logit of a share that no other day shows."""
_AGREEMENT = 0.03
"""Two areas that differ by less than this share agree. Counting errors are much larger."""
_TAIL = 12.0
"""A typical survey life, in days. It shapes the tail of a reach that missed an end of the run."""


class Walk(NamedTuple):
    """The count of one reach, with the ordinal number of its day."""

    day: int
    fish: float


Walks = Mapping[str, Walk]
"""The reaches of one round."""
_Curve = dict[int, float]
"""The fish present on each day with a count, in order of day."""


class Allowance(NamedTuple):
    """How one round stands for the whole stream."""

    day: float
    skipped: Sequence[str] = ()
    share: float | None = 1.0
    """The share of the fish that its reaches held, or None if the other rounds do not show it."""
    log_sd: float = 0.0
    is_usable: bool = True
    is_from_own_curves: bool = False


def allowances(rounds: Sequence[Walks], regular: set[str], can_compare: bool) -> list[Allowance]:
    """Return the allowance of each round, given the `regular` reaches that it should have.

    Unless the names of the reaches recur, so that we `can_compare`, only whole rounds show shares.
    """
    usual = _by_usual_shares(rounds, regular, can_compare)
    if not can_compare or all(len({walk.day for walk in one.values()}) == 1 for one in rounds):
        return usual
    curves = _curves(rounds, regular)
    area, kept = sum(map(_area, curves.values())), _usable(rounds, usual)
    days = {round(usual[at].day): fish for at, fish in kept.items()}
    if len(days) == len(kept) and abs(_area(days) - area) <= _AGREEMENT * area:
        return usual
    return _on_whole_days(rounds, [_by_own_curves(one, regular, curves) for one in rounds], area)


def _first_day(walks: Walks) -> int:
    return min(walk.day for walk in walks.values())


def _usable(rounds: Sequence[Walks], found: Sequence[Allowance]) -> dict[int, float]:
    """Return the fish in the whole stream, by the place of each round that can be used."""
    return {
        at: sum(walk.fish for walk in walks.values()) / (one.share or 1)
        for at, (walks, one) in enumerate(zip(rounds, found, strict=True))
        if one.is_usable
    }


def _by_usual_shares(
    rounds: Sequence[Walks], regular: set[str], can_compare: bool
) -> list[Allowance]:
    whole = sum(regular <= one.keys() for one in rounds)
    days = [
        {reach: walk.fish for reach, walk in sorted(one.items()) if reach in regular}
        for one in rounds
        if one.keys() <= regular or regular <= one.keys()
    ]
    shares = shares_of(days) if (whole or can_compare) and whole < len(rounds) else {}

    def allowance(walks: Walks) -> Allowance:
        day, skipped = _first_day(walks), sorted(regular - walks.keys())
        if not skipped:
            return Allowance(day)
        fish = fish_that_compare(days, walks)
        if not (shares and walks.keys() <= regular) or fish < FEWEST_FISH:
            sd = log_sd_of(1 - len(skipped) / len(regular), math.inf, _UNKNOWN_SHARE_SD)
            return Allowance(day, skipped, None, sd)
        share = min(1.0, sum(shares.get(reach, 0) for reach in walks))
        # If most days are incomplete, a small share is normal, so the threshold is lowered.
        least = LEAST_SHARE * (1 if whole >= len(rounds) / 2 else len(walks) / len(regular))
        return Allowance(day, skipped, share, log_sd_of(share, fish), share >= least)

    return [*map(allowance, rounds)]


def _curves(rounds: Sequence[Walks], regular: set[str]) -> dict[str, _Curve]:
    """Return the curve of each reach. A seldom counted reach adds nothing to the other rounds."""
    curves: dict[str, _Curve] = defaultdict(dict)
    for walks in rounds:
        for reach in sorted(regular & walks.keys()):
            curves[reach][walks[reach].day] = walks[reach].fish
        seldom = sum(walk.fish for reach, walk in walks.items() if reach not in regular)
        curves[""][_first_day(walks)] = 0.0 if _is_misnamed(walks, regular) else seldom
    return curves


def _is_misnamed(walks: Walks, regular: set[str]) -> bool:
    """Return whether the round has a rare name in place of each regular reach that it lacks."""
    return 0 < len(regular - walks.keys()) <= len(walks.keys() - regular)


def _area(curve: _Curve) -> float:
    """Return the area as `spawnest.models.fish_days` does, without the slow import of NumPy."""
    if not curve:
        return 0.0
    points = [(min(curve) - _TAIL, 0.0), *sorted(curve.items()), (max(curve) + _TAIL, 0.0)]
    return sum((b - a) * (at_a + at_b) / 2 for (a, at_a), (b, at_b) in pairwise(points))


def _fish_on(day: float, curve: _Curve) -> float:
    """Return the fish in a reach on a day when it was not counted, by linear interpolation.

    Outside the counts, it is the value that leaves the area of the curve's tail unchanged.
    """
    days = list(curve)
    if 0 < (at := bisect(days, day)) < len(days):
        before, after = days[at - 1], days[at]
        return fmean([curve[before], curve[after]], [after - day, day - before])
    end = days[-1] if at else days[0]
    return curve[end] * max(_TAIL - abs(day - end), 0) / (_TAIL + abs(day - end))


def _by_own_curves(walks: Walks, regular: set[str], curves: Mapping[str, _Curve]) -> Allowance:
    """Return the allowance when each skipped reach is judged by its earlier and later counts."""
    first, weights = _first_day(walks), [walk.fish for walk in walks.values()]
    offset = fmean([walk.day - first for walk in walks.values()], weights if any(weights) else None)
    day = first + round(offset, 6)
    if _is_misnamed(walks, regular) or not (skipped := sorted(regular - walks.keys())):
        return Allowance(day, is_from_own_curves=True)
    counted, rest = sum(weights), sum(_fish_on(day, curves[reach]) for reach in skipped)
    # Less than one fish is no reason to leave out a count of zero.
    share = counted / (counted + rest) if counted else float(rest < 1)
    sd = log_sd_of(share, counted + rest)
    return Allowance(day, skipped, share, sd, share >= LEAST_SHARE, is_from_own_curves=True)


def _on_whole_days(
    rounds: Sequence[Walks], found: Sequence[Allowance], area: float
) -> list[Allowance]:
    """Return the allowances, each with its mean day rounded up or down to a day of its own.

    Rounding every day to the nearest can change the area by several percent. So a day is rounded
    the other way if that brings the area nearer to `area`.
    """
    kept = _usable(rounds, found)
    order, days = sorted(kept, key=lambda at: found[at].day), list[int]()
    for day in (round(found[at].day) for at in order):
        days.append(max(day, days[-1] + 1) if days else day)
    fish = [kept[at] for at in order]
    excess = _area(dict(zip(days, fish, strict=True))) - area
    for at, mean in enumerate(found[place].day for place in order):
        other = math.floor(mean) if days[at] > mean else math.ceil(mean)
        before = fish[at - 1] if at else -fish[at]
        after = fish[at + 1] if at + 1 < len(fish) else -fish[at]
        change = (other - days[at]) * (before - after) / 2
        if abs(excess + change) < abs(excess) and other not in days[max(at - 1, 0) : at + 2]:
            days[at], excess = other, excess + change
    rounded = dict(zip(order, days, strict=True))
    return [one._replace(day=rounded.get(at, one.day)) for at, one in enumerate(found)]
