"""Keep an estimate from tags above the carcasses that were found."""

from dataclasses import replace

from spawnest.data.estimate import Estimate


def at_least(found: Estimate, carcasses: float) -> Estimate:
    if found.lower is None or found.lower >= carcasses:
        return found
    fish, upper = (x if x is None else max(x, carcasses) for x in (found.estimate, found.upper))
    flags = (*found.flags, "at_fish_found")
    return replace(found, estimate=fish, lower=carcasses, upper=upper, flags=flags)
