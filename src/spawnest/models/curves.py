"""Smooth runs: the share of the escapement that is present on each day.

Arguments broadcast, so one call gives many runs. Holt's (2006, Table 1) fish all live equally
long. Szerlong and Rundio's (2008) die at a rate.
"""

import numpy as np
from scipy import special

from spawnest.arrays import FloatArray

Days = FloatArray | float
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


def normal_run(days: FloatArray, mean: Days, spread: Days, life: Days) -> FloatArray:
    """Holt's equations 4 to 6."""
    z = (days - mean) / spread
    return np.asarray(special.ndtr(z) - special.ndtr(z - life / spread))


def beta_run(days: FloatArray, alpha: Days, beta: Days, life: Days, length: Days) -> FloatArray:
    """Holt's equations 8 and 9: fish arrive from day 0 to day `length`."""
    arrived, died = (
        special.betainc(alpha, beta, (d / length).clip(0, 1)) for d in (days, days - life)
    )
    return np.asarray(arrived - died)


def mixture_run(days: FloatArray, timing: FloatArray, life: Days, first_share: float) -> FloatArray:
    """Holt's equations 11 to 15. The last axis of `timing` is m, k, sigma 1 and sigma 2."""
    mean, lag, first_spread, second_spread = np.split(timing, 4, axis=-1)
    first = normal_run(days, mean, first_spread, life)
    second = normal_run(days, mean + lag, second_spread, life)
    return first_share * first + (1 - first_share) * second


def gamma_run(days: FloatArray, shape: Days, rate: Days, theta0: Days, theta1: Days) -> FloatArray:
    """Szerlong and Rundio's equation 3, with mortality theta0 + theta1 x day.

    Their equation 2 holds only for rate > theta, so this is integrated for constant mortality too.
    """
    mean, sd = shape / rate, np.sqrt(shape) / rate
    first = np.maximum(mean - 5 * sd, 0)
    width = (np.minimum(days, mean + 10 * sd) - first).clip(1e-9)
    first, width, days, shape, rate, theta0, theta1 = (
        np.asarray(part)[..., None] for part in (first, width, days, shape, rate, theta0, theta1)
    )
    arrival = first + width * (_NODES + 1) / 2
    log_density = (shape - 1) * np.log(rate * arrival) - rate * arrival - special.gammaln(shape)
    hazard = (days - arrival).clip(0) * (theta0 + theta1 * (days + arrival) / 2)
    return np.asarray((rate * width / 2 * np.exp(log_density - hazard)) @ _WEIGHTS)
