"""The area under a season's counts."""

import numpy as np

from spawnest.arrays import FloatArray


def fish_days_of_runs(
    days: FloatArray, present: FloatArray, life: FloatArray | float
) -> FloatArray:
    """Area under each curve of fish present, with a tail of one survey life at each end.

    The tails stand in for the zero counts that surveys rarely catch (Holt 2006, equations 28
    to 30). Surveys lie along the last axis.
    """
    return np.asarray(np.trapezoid(present, days) + (present[..., 0] + present[..., -1]) * life / 2)


def fish_days(days: FloatArray, present: FloatArray, survey_life: float) -> float:
    return float(fish_days_of_runs(days, present, survey_life))


def centres_of_runs(days: FloatArray, present: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The mean and standard deviation of the day on which a counted fish was present."""
    weights = present * (np.gradient(days, axis=-1) if days.shape[-1] > 1 else 1.0) + 1e-12
    mean = np.average(days, axis=-1, weights=weights, keepdims=True)
    return mean[..., 0], np.sqrt(np.average((days - mean) ** 2, axis=-1, weights=weights))


def centre_of_counts(days: FloatArray, present: FloatArray) -> tuple[float, float]:
    mean, sd = centres_of_runs(days, present)
    return float(mean), float(sd)
