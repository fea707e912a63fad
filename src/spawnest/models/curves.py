"""Smooth run-timing curves, which give the share of the escapement that is present on each day.

The arguments broadcast as numpy arrays do, so one call can compute many runs. In the curves of Holt
(2006, Table 1), all fish have the same survey life. In the curve of Szerlong and Rundio (2008),
fish die at a daily rate.
"""

import numpy as np
import scipy

from spawnest.arrays import FloatArray

Days = FloatArray | float
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


def normal_run(days: FloatArray, mean: Days, spread: Days, life: Days) -> FloatArray:
    """Return the share present when arrival days are normal (Holt's equations 4 to 6)."""
    z = (days - mean) / spread
    return np.asarray(scipy.special.ndtr(z) - scipy.special.ndtr(z - life / spread))


def beta_run(days: FloatArray, alpha: Days, beta: Days, life: Days, length: Days) -> FloatArray:
    """Return the share present when arrivals follow a beta curve (Holt's equations 8 and 9).

    Fish arrive from day 0 to day `length`.
    """
    arrived, died = (
        scipy.special.betainc(alpha, beta, (d / length).clip(0, 1)) for d in (days, days - life)
    )
    return np.asarray(arrived - died)


def mixture_run(days: FloatArray, timing: FloatArray, life: Days, first_share: float) -> FloatArray:
    """Return the share present when fish arrive in two normal pulses (Holt's equations 11 to 15).

    The last axis of `timing` holds the first pulse's mean day (m), the days until the second pulse
    (k), and the standard deviation of each pulse. `first_share` of the fish are in the first.
    """
    mean, lag, first_spread, second_spread = np.split(timing, 4, axis=-1)
    first = normal_run(days, mean, first_spread, life)
    second = normal_run(days, mean + lag, second_spread, life)
    return first_share * first + (1 - first_share) * second


def gamma_run(days: FloatArray, shape: Days, rate: Days, theta0: Days, theta1: Days) -> FloatArray:
    """Return the share present when arrival days are gamma (Szerlong and Rundio's equation 3).

    The mortality rate is theta0 + theta1 x day. The equation is integrated by Gauss-Legendre
    quadrature. This is also done for constant mortality, because their closed form (equation 2)
    holds only when `rate` is above the mortality.
    """
    mean, sd = shape / rate, np.sqrt(shape) / rate
    first = np.maximum(mean - 5 * sd, 0)
    width = (np.minimum(days, mean + 10 * sd) - first).clip(1e-9)
    first, width, days, shape, rate, theta0, theta1 = (
        np.asarray(part)[..., None] for part in (first, width, days, shape, rate, theta0, theta1)
    )
    arrival = first + width * (_NODES + 1) / 2
    log_density = (
        (shape - 1) * np.log(rate * arrival) - rate * arrival - scipy.special.gammaln(shape)
    )
    hazard = (days - arrival).clip(0) * (theta0 + theta1 * (days + arrival) / 2)
    return np.asarray((rate * width / 2 * np.exp(log_density - hazard)) @ _WEIGHTS)
