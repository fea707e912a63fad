"""What every estimator takes and gives."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from statistics import NormalDist

from spawnest.estimators.registry import Arrivals, CountErrors, Likelihood
from spawnest.inference.controls import Effort
from spawnest.surveys.assumptions import SeasonData


@dataclass(frozen=True)
class FitOptions:
    level: float = 0.9
    seed: int = 1
    effort: Effort = "standard"
    cores: int = 1
    """Changes the time taken and nothing else."""
    hilborn_arrivals: Arrivals = "beta"
    hilborn_errors: CountErrors = "pseudo-poisson"
    szerlong_likelihood: Likelihood = "poisson"


@dataclass(frozen=True)
class Estimate:
    """A number of fish and its interval. What is not known is None, and a flag says why."""

    estimate: float | None = None
    lower: float | None = None
    upper: float | None = None
    flags: tuple[str, ...] = ()
    diagnostics: Mapping[str, float] = field(default_factory=dict)
    """A fit's checks on itself, such as `mc_error`. docs/results.md lists them."""


Estimator = Callable[[SeasonData, FitOptions], Estimate]


def with_lognormal_interval(fish: float, log_sd: float, level: float) -> Estimate:
    reach = NormalDist().inv_cdf((1 + level) / 2) * log_sd
    if not reach < math.log(1e6):
        return Estimate(fish, flags=("open_interval",))
    return Estimate(fish, fish * math.exp(-reach), fish * math.exp(reach))
