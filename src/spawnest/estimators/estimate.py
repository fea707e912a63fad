"""What the author of an estimator imports."""

from spawnest.data.estimate import Estimate
from spawnest.evidence.estimator import Estimator, FitOptions, with_lognormal_interval

__all__ = ["Estimate", "Estimator", "FitOptions", "with_lognormal_interval"]
