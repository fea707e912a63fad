"""The Gaussian area-under-the-curve (AUC) method (Millar, McKechnie and Jordan 2012).

A quasi-Poisson regression of the counts on b0 + b1 t + b2 t^2, with a log link, gives a bell curve.
Its area is sqrt(-pi / b2) exp(b0 - b1^2 / (4 b2)) fish-days. Detection and coverage enter the
regression as an offset.
"""

import math

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.estimate import Estimate
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions, with_lognormal_interval

_LOG_MOST_FISH_DAYS = math.log(1e12)


def _poisson_regression(
    design: FloatArray, present: FloatArray, seen: FloatArray
) -> FloatArray | None:
    """Return the regression coefficients, fitted by iteratively reweighted least squares.

    Return None if the fit does not converge, as happens when a coefficient tends to infinity.
    """
    linear = np.log(present + present.mean() / 10)
    previous = np.full(design.shape[1], np.inf)
    for _ in range(100):
        mean = np.exp(linear.clip(-200, 200))
        root = np.sqrt(seen * mean)
        working = linear + (present - mean) / mean
        fitted, _, rank, _ = np.linalg.lstsq(design * root[:, None], working * root)
        if rank < design.shape[1]:
            return None
        if np.allclose(fitted, previous, rtol=1e-8, atol=1e-8):
            return np.asarray(fitted, float)
        previous, linear = fitted, design @ fitted
    return None


def gaussian_area(
    days: FloatArray, present: FloatArray, seen: FloatArray
) -> tuple[float, float | None] | None:
    """Return the area under the fitted curve, and the variance of its log by the delta method.

    The counts were `present` times `seen`. Return None if the curve has no peak. Three days give no
    variance.
    """
    if days.size < 3 or np.count_nonzero(present) < 2:
        return None
    unit = days.std()
    design = np.vander((days - days.mean()) / unit, 3, increasing=True)
    fitted = _poisson_regression(design, present, seen)
    if fitted is None or fitted[2] >= 0:
        return None
    b0, b1, b2 = fitted
    log_area = math.log(unit * math.sqrt(-math.pi / b2)) + b0 - b1**2 / (4 * b2)
    if log_area > _LOG_MOST_FISH_DAYS:
        return None
    if days.size == 3:
        return math.exp(log_area), None

    mean = np.exp((design @ fitted).clip(-200))
    dispersion = np.sum(seen * (present - mean) ** 2 / mean) / (days.size - 3)
    gradient = np.array([1, -b1 / (2 * b2), b1**2 / (4 * b2**2) - 1 / (2 * b2)])
    variance = dispersion * gradient @ np.linalg.solve(design.T * (seen * mean) @ design, gradient)
    return math.exp(log_area), float(variance)


def gaussian(season: SeasonData, options: FitOptions) -> Estimate:
    """Return the Gaussian AUC estimate of escapement, with an interval by the delta method.

    The interval includes the uncertainty of survey life and detection. There is no estimate if the
    fitted curve has no peak.
    """
    days, present = season.daily()
    seen = np.array([season.seen_share[season.days == day].mean() for day in days])
    if (found := gaussian_area(days, present, seen)) is None:
        return Estimate(flags=("no_curve",))
    fish, variance = found[0] / season.survey_life, found[1]
    if variance is None:
        return Estimate(fish, flags=("no_interval",))
    log_sd = math.sqrt(variance + season.expansion_log_sd**2)
    return with_lognormal_interval(fish, log_sd, options.level)
