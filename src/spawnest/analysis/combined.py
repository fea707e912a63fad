"""Combine the estimate from redds with the estimate from live fish and carcasses.

Given the escapement, the two kinds of count are independent, so their likelihoods multiply. Each is
taken to be normal on the log scale, with the width of its interval.
"""

import math
from dataclasses import replace

from spawnest.data.estimate import Result
from spawnest.data.lognormal import sd_of_interval, z_of

COMBINED = "combined"
"""The basis of an estimate that uses both redds and counts of fish."""
_DISAGREE = 2.33
"""Two estimates differ by this many standard errors in 2% of seasons, if both are right."""


def combined(of_fish: Result, of_redds: Result, fewest_fish: float) -> Result | None:
    """Return the estimate from both results, or None if one lacks a number or a limit."""
    z, logs, weights = z_of(of_fish.level), [], []
    for one in (of_fish, of_redds):
        if not (one.estimate and one.lower and one.upper and one.lower < one.upper):
            return None
        logs.append(math.log(one.estimate))
        weights.append(sd_of_interval(one.lower, one.upper, one.level) ** -2)
    mean = (logs[0] * weights[0] + logs[1] * weights[1]) / sum(weights)
    apart = abs(logs[0] - logs[1]) / math.sqrt(1 / weights[0] + 1 / weights[1])
    half_width, disagree = z / math.sqrt(sum(weights)), apart > _DISAGREE
    lower, upper = mean - half_width, mean + half_width
    if disagree:
        # One of the two is wrong and we cannot tell which, so the interval reaches both.
        lower, upper = min(lower, *logs), max(upper, *logs)
    fish, lower, upper = (max(math.exp(x), fewest_fish) for x in (mean, lower, upper))
    upper = max(upper, fish * math.exp(half_width))
    flags = (*of_fish.flags, *of_redds.flags, *["evidence_disagrees"] * disagree)
    parts = {"estimate_from_fish": of_fish.estimate, "estimate_from_redds": of_redds.estimate}
    return replace(
        of_redds,
        estimate=fish,
        lower=lower,
        upper=upper,
        surveys=of_fish.surveys,
        flags=tuple(dict.fromkeys(flags)),
        diagnostics={**of_redds.diagnostics, **of_fish.diagnostics, **parts},
        basis=COMBINED,
    )
