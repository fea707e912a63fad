"""Combine the estimates from several kinds of count, such as live fish and redds.

Given the escapement, the kinds of count are independent, so their likelihoods multiply. Each is
taken to be normal on the log scale, with the width of its interval.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations

from spawnest.data.estimate import Result
from spawnest.data.lognormal import sd_of_interval, z_of
from spawnest.evidence.catalogue import COMBINED

_DISAGREE = 2.33
"""Two estimates differ by this many standard errors in 2% of seasons, if both are right."""


def combined(results: Mapping[str, Result], fewest_fish: float) -> Result | None:
    """Return the estimate from the results that have both limits, or None without two of those.

    Each result's own estimate becomes the diagnostic under whose name it is given.
    """
    used, logs, weights = {}, [], []
    for name, one in results.items():
        if one.estimate and one.lower and one.upper and one.lower < one.upper:
            used[name] = one
            logs.append(math.log(one.estimate))
            weights.append(sd_of_interval(one.lower, one.upper, one.level) ** -2)
    if len(used) < 2:
        return None
    first, pairs = next(iter(used.values())), list(zip(logs, weights, strict=True))
    mean = sum(log * weight for log, weight in pairs) / sum(weights)
    half_width = z_of(first.level) / math.sqrt(sum(weights))
    disagree = any(
        abs(a[0] - b[0]) / math.sqrt(1 / a[1] + 1 / b[1]) > _DISAGREE
        for a, b in combinations(pairs, 2)
    )
    lower, upper = mean - half_width, mean + half_width
    if disagree:
        # One of them is wrong and we cannot tell which, so the interval reaches them all.
        lower, upper = min(lower, *logs), max(upper, *logs)
    fish, lower, upper = (max(math.exp(x), fewest_fish) for x in (mean, lower, upper))
    flags = [flag for one in used.values() for flag in one.flags]
    diagnostics = {n: x for one in reversed(used.values()) for n, x in one.diagnostics.items()}
    return replace(
        first,
        estimate=fish,
        lower=lower,
        upper=max(upper, fish * math.exp(half_width)),
        flags=tuple(dict.fromkeys(flags + ["evidence_disagrees"] * disagree)),
        diagnostics=diagnostics | {name: one.estimate for name, one in used.items()},
        basis=COMBINED,
    )
