"""The area under the curve (AUC) of fish present, in fish-days, and the timing of that curve."""

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.season_data import SeasonData


def fish_days_of_runs(
    days: FloatArray, present: FloatArray, life: FloatArray | float
) -> FloatArray:
    """Return the area under each curve of fish present, in fish-days, by the trapezoid rule.

    At each end, a tail falls to zero over one survey life. The tails replace the zero counts that
    surveys rarely include (Holt 2006, equations 28 to 30). The last axis lists the surveys.
    """
    return np.asarray(np.trapezoid(present, days) + (present[..., 0] + present[..., -1]) * life / 2)


def fish_days(days: FloatArray, present: FloatArray, survey_life: float) -> float:
    """Return the area under one curve of fish present, in fish-days.

    The curve falls to zero over `survey_life` days before the first survey and after the last.
    """
    return float(fish_days_of_runs(days, present, survey_life))


def centres_of_runs(days: FloatArray, present: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the mean and standard deviation of each run's survey days, weighted by fish-days."""
    weights = present * (np.gradient(days, axis=-1) if days.shape[-1] > 1 else 1.0) + 1e-12
    mean = np.average(days, axis=-1, weights=weights, keepdims=True)
    return mean[..., 0], np.sqrt(np.average((days - mean) ** 2, axis=-1, weights=weights))


def centre_of_counts(days: FloatArray, present: FloatArray) -> tuple[float, float]:
    """Return the mean and standard deviation of one run's survey days, weighted by fish-days."""
    mean, sd = centres_of_runs(days, present)
    return float(mean), float(sd)


def trapezoid_of_run(season: SeasonData) -> float:
    """Return the fish-days of `season.daily()` over the survey life, as a rough size of the run."""
    return fish_days(*season.daily(), season.survey_life) / season.survey_life
