"""Exact Poisson and binomial random numbers, drawn for all particles at once.

Small means use the inversion method. Larger means use the transformed rejection method of Hoermann
(1993), from which the constants come. Every particle gets two tries in vectorised loops. The few
particles that are rejected twice are then drawn one at a time.
"""

import math

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.fast_math.arithmetic import exp, log, log_factorial
from spawnest.fast_math.compiling import inlined, kernel
from spawnest.fast_math.draws import RandomState, indices_of, reserve, uniform, uniform_at

_SMALL_MEAN = 10.0
"""Means below this use inversion, because Hoermann's methods need a mean of at least ten."""
_HUGE_MEAN = 1e12
"""Above this mean, the draw is replaced by the mean itself, which is right to a millionth.

Rounding errors would spoil the rejection test there.
"""
_REJECTED, _TO_INVERT = -1.0, -2.0
"""These values mark a draw that was rejected, and a draw that still has to be made by inversion."""


@inlined
def _try_poisson(mean: float, u: float, v: float) -> float:
    """Return one Poisson draw by transformed rejection, or `_REJECTED` if this try fails.

    `u` is uniform between -1/2 and 1/2, and `v` is uniform between 0 and 1.
    """
    b = 0.931 + 2.53 * math.sqrt(mean)
    a, edge = -0.059 + 0.02483 * b, 0.5 - abs(u)
    count = float(np.floor((2.0 * a / edge + b) * u + mean + 0.43))
    height = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (edge * edge) + b)
    accepted = log(height) <= count * log(mean) - mean - log_factorial(abs(count))
    return count if accepted & (count >= 0.0) else _REJECTED


@inlined
def _invert_poisson(mean: float, chance: float) -> float:
    """Return the Poisson count whose cumulative probability first exceeds `chance`."""
    count, term = 0.0, exp(-mean)
    left = chance - term
    while left > 0.0 and term > 0.0:
        count += 1.0
        term *= mean / count
        left -= term
    return count


@kernel
def fill_poisson(
    random_state: RandomState, means: FloatArray, out: FloatArray, scratch: FloatArray
) -> None:
    """Fill `out` with one Poisson draw for each of `means`. `scratch` is two rows of memory."""
    size = out.size
    counter = reserve(random_state, 2 * size)
    for i in range(size):
        mean, chance = min(means[i], 1e30), uniform_at(counter, i)
        large = _try_poisson(mean, chance - 0.5, uniform_at(counter, size + i))
        small = 0.0 if chance <= exp(-mean) else _TO_INVERT
        out[i] = small if mean < _SMALL_MEAN else large if mean < _HUGE_MEAN else np.floor(mean)
    for i in indices_of(out, _TO_INVERT, scratch[0]):
        out[i] = _invert_poisson(means[i], uniform_at(counter, np.int64(i)))
    rejected, second_try = indices_of(out, _REJECTED, scratch[0]), scratch[1]
    counter = reserve(random_state, 2 * size)
    for j in range(rejected.size):
        u, v = uniform_at(counter, j), uniform_at(counter, size + j)
        second_try[j] = _try_poisson(means[rejected[j]], u - 0.5, v)
    for j, i in enumerate(rejected):
        out[i] = second_try[j]
        while out[i] == _REJECTED:
            out[i] = _try_poisson(means[i], uniform(random_state) - 0.5, uniform(random_state))


@inlined
def _smaller_chance(chance: float) -> float:
    """Return the probability of the less likely outcome, success or failure."""
    return min(chance, 1.0 - chance)


@inlined
def _try_binomial(trials: float, chance: float, u: float, v: float) -> float:
    """Return one binomial draw by transformed rejection, or `_REJECTED` if this try fails.

    `chance` must be at most 1/2. `u` and `v` are as in `_try_poisson`.
    """
    sd = math.sqrt(trials * chance * (1.0 - chance))
    b = 1.15 + 2.53 * sd
    a, edge = -0.0873 + 0.0248 * b + 0.01 * chance, 0.5 - abs(u)
    count = float(np.floor((2.0 * a / edge + b) * u + trials * chance + 0.5))
    mode = np.floor((trials + 1.0) * chance)
    height = v * (2.83 + 5.1 / b) * sd / (a / (edge * edge) + b)
    at_mode = log_factorial(mode) + log_factorial(trials - mode)
    at_count = log_factorial(abs(count)) + log_factorial(abs(trials - count))
    accepted = log(height) <= at_mode - at_count + (count - mode) * log(chance / (1.0 - chance))
    return count if accepted & (count >= 0.0) & (count <= trials) else _REJECTED


@inlined
def _invert_binomial(trials: float, chance: float, left: float) -> float:
    """Return the smallest binomial count whose cumulative probability reaches `left` (0 to 1)."""
    count, term, odds = 0.0, exp(trials * math.log1p(-chance)), chance / (1.0 - chance)
    left -= term
    while left > 0.0 and term > 0.0 and count < trials:
        count += 1.0
        term *= odds * (trials - count + 1.0) / count
        left -= term
    return count


@kernel
def fill_binomial(
    random_state: RandomState,
    trials: FloatArray,
    chances: FloatArray,
    out: FloatArray,
    scratch: FloatArray,
) -> None:
    """Fill `out` with one binomial draw for each pair of `trials` and `chances`.

    `scratch` is two rows of working memory.
    """
    size = out.size
    counter = reserve(random_state, 2 * size)
    for i in range(size):
        rare = _smaller_chance(chances[i])
        mean, u, v = trials[i] * rare, uniform_at(counter, i), uniform_at(counter, size + i)
        large = _try_binomial(trials[i], rare, u - 0.5, v)
        # The probability of no success is at least 1 - mean, so these draws are certainly zero.
        small = 0.0 if u <= 1.0 - mean else _TO_INVERT
        out[i] = small if mean < _SMALL_MEAN else large if mean < _HUGE_MEAN else np.floor(mean)
    for i in indices_of(out, _TO_INVERT, scratch[0]):
        out[i] = _invert_binomial(
            trials[i], _smaller_chance(chances[i]), uniform_at(counter, np.int64(i))
        )
    rejected, second_try = indices_of(out, _REJECTED, scratch[0]), scratch[1]
    counter = reserve(random_state, 2 * size)
    for j in range(rejected.size):
        u, v = uniform_at(counter, j), uniform_at(counter, size + j)
        second_try[j] = _try_binomial(
            trials[rejected[j]], _smaller_chance(chances[rejected[j]]), u - 0.5, v
        )
    for j, i in enumerate(rejected):
        out[i] = second_try[j]
        while out[i] == _REJECTED:
            u, v = uniform(random_state), uniform(random_state)
            out[i] = _try_binomial(trials[i], _smaller_chance(chances[i]), u - 0.5, v)
    for i in range(size):
        out[i] = out[i] if chances[i] <= 0.5 else trials[i] - out[i]
