"""The area under a season's counts."""

import numpy as np

from spawnest.arrays import FloatArray


def fish_days(days: FloatArray, present: FloatArray, survey_life: float) -> float:
    """Area under the curve of fish present, with a tail of one survey life at each end.

    The tails stand in for the zero counts that surveys rarely catch (Holt 2006, equations 28
    to 30).
    """
    return float(np.trapezoid(present, days) + (present[0] + present[-1]) * survey_life / 2)


def centre_of_counts(days: FloatArray, present: FloatArray) -> tuple[float, float]:
    """The mean and standard deviation of the day on which a counted fish was present."""
    weights = present * (np.gradient(days) if days.size > 1 else 1.0)
    mean = np.average(days, weights=weights)
    return float(mean), float(np.sqrt(np.average((days - mean) ** 2, weights=weights)))
