"""The signature and the options that all estimators share."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from spawnest.arrays import FloatArray
from spawnest.data.choices import Arrivals, CountErrors, Likelihood
from spawnest.data.estimate import Estimate
from spawnest.data.lognormal import z_of
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.inference.effort import Effort
from spawnest.joint.index import Index


@dataclass(frozen=True)
class FitOptions:
    """The user's options for an estimate."""

    level: float = 0.9
    """The probability that the interval should contain the true escapement."""
    seed: int = 1
    effort: Effort = "standard"
    cores: int = 1
    """The number of cores to use. It changes the time taken, but never the result."""
    hilborn_arrivals: Arrivals = "beta"
    hilborn_errors: CountErrors = "pseudo-poisson"
    szerlong_likelihood: Likelihood = "poisson"
    expansion: float | None = None
    """The factor by which the peak indices are multiplied, if the user gives one."""


Estimator = Callable[[SeasonData, FitOptions], Estimate]


@dataclass(frozen=True)
class SeriesFit:
    """What a method for a whole series returns, if it uses the joint model."""

    estimates: Mapping[SeasonKey, Estimate]
    log_fish: Mapping[SeasonKey, FloatArray] = field(default_factory=dict)
    """The joint draws of log escapement."""
    indices: Mapping[SeasonKey, Sequence[Index]] = field(default_factory=dict)


def widened(found: Estimate, log_sd: float, level: float) -> Estimate:
    """Return an estimate whose interval also allows for an independent error with this log sd."""
    if not (log_sd and (fish := found.estimate)):
        return found
    lower, upper = (
        limit and fish * math.exp(side * math.hypot(math.log(limit / fish), z_of(level) * log_sd))
        for side, limit in ((-1, found.lower), (1, found.upper))
    )
    return replace(found, lower=lower, upper=upper)


def with_lognormal_interval(fish: float, log_sd: float, level: float) -> Estimate:
    """Return the estimate `fish` with a lognormal interval at the given level.

    `log_sd` is the standard deviation of log escapement. If the limits would be a million times the
    estimate or more, they are left blank and the estimate is flagged.
    """
    half_width = z_of(level) * log_sd
    if not half_width < math.log(1e6):
        return Estimate(fish, flags=("open_interval",))
    return Estimate(fish, fish * math.exp(-half_width), fish * math.exp(half_width))
