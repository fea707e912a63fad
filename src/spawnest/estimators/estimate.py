"""What every estimator takes and gives."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist

from spawnest.data.estimate import Estimate
from spawnest.data.season_data import SeasonData
from spawnest.estimators.registry import Arrivals, CountErrors, Likelihood
from spawnest.inference.effort import Effort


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


Estimator = Callable[[SeasonData, FitOptions], Estimate]


def with_lognormal_interval(fish: float, log_sd: float, level: float) -> Estimate:
    reach = NormalDist().inv_cdf((1 + level) / 2) * log_sd
    if not reach < math.log(1e6):
        return Estimate(fish, flags=("open_interval",))
    return Estimate(fish, fish * math.exp(-reach), fish * math.exp(reach))
