"""The tails of the negative binomial distribution.

SciPy has these too, but importing `scipy.special` takes longer than fitting a season.
"""

import math

from spawnest.arrays import FloatArray
from spawnest.fast_math.arithmetic import log_gamma
from spawnest.fast_math.compiling import entry_point, kernel

_MOST_TERMS, _CLOSE_ENOUGH = 10_000, 1e-12


@kernel
def _incomplete_beta(a: float, b: float, x: float, rest: float) -> float:
    """Return the regularised I(x; a, b), by its continued fraction (DLMF 8.17.22).

    `rest` is 1 - x, which the caller knows more exactly.
    """
    if x <= 0.0 or rest <= 0.0:
        return 0.0 if x <= 0.0 else 1.0
    # The fraction converges quickly only below the mean, so the other side is mirrored.
    is_mirrored = x * (a + b + 2) > a + 1
    if is_mirrored:
        a, b, x, rest = b, a, rest, x
    fraction, upper, lower = 1.0, 1.0, 0.0
    for term in range(1, _MOST_TERMS):
        m = term // 2
        above = -(a + m) * (a + b + m) if term % 2 else m * (b - m)
        part = above * x / ((a + term - 1) * (a + term))
        upper, lower = 1 + part / upper, 1 / (1 + part * lower)
        fraction *= upper * lower
        if term % 2 and not abs(upper * lower - 1) > _CLOSE_ENOUGH:
            break
    log_beta = log_gamma(a) + log_gamma(b) - log_gamma(a + b)
    tail = math.exp(a * math.log(x) + b * math.log(rest) - log_beta) / (a * fraction)
    return 1 - tail if is_mirrored else tail


@entry_point
def smaller_tails(counts: FloatArray, mean: FloatArray, size: FloatArray, out: FloatArray) -> None:
    """Write the smaller of P(X <= count) and P(X >= count). All four arrays have one axis."""
    for i in range(counts.size):
        chance, rest = size[i] / (size[i] + mean[i]), mean[i] / (size[i] + mean[i])
        out[i] = _incomplete_beta(size[i], counts[i] + 1, chance, rest)
        if counts[i] > 0:
            out[i] = min(out[i], _incomplete_beta(counts[i], size[i], rest, chance))
