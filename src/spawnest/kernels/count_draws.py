"""Exact Poisson and binomial draws, a row of particles at a time.

Small means are inverted. The rest use Hoermann's (1993) transformed rejection, whose constants
these are. Every particle gets two tries in loops that vectorise, and the few that are left are
finished one by one. `spare` is two rows of scratch.
"""

import math

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.kernels.arithmetic import exp, log, log_factorial
from spawnest.kernels.compiling import inlined, kernel
from spawnest.kernels.draws import RandomState, places_of, reserve, uniform, uniform_at

_SMALL_MEAN = 10.0
"""Hoermann's methods need a mean of ten."""
_HUGE_MEAN = 1e12
"""Above this, rounding spoils the rejection test. The mean, right to a millionth, is used."""
_LEFT, _TO_INVERT = -1.0, -2.0


@inlined
def _try_poisson(mean: float, u: float, v: float) -> float:
    b = 0.931 + 2.53 * math.sqrt(mean)
    a, edge = -0.059 + 0.02483 * b, 0.5 - abs(u)
    count = float(np.floor((2.0 * a / edge + b) * u + mean + 0.43))
    height = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (edge * edge) + b)
    under = log(height) <= count * log(mean) - mean - log_factorial(abs(count))
    return count if under & (count >= 0.0) else _LEFT


@inlined
def _invert_poisson(mean: float, chance: float) -> float:
    count, term = 0.0, exp(-mean)
    left = chance - term
    while left > 0.0 and term > 0.0:
        count += 1.0
        term *= mean / count
        left -= term
    return count


@kernel
def fill_poisson(
    random_state: RandomState, means: FloatArray, out: FloatArray, spare: FloatArray
) -> None:
    size = out.size
    counter = reserve(random_state, 2 * size)
    for i in range(size):
        mean, chance = min(means[i], 1e30), uniform_at(counter, i)
        large = _try_poisson(mean, chance - 0.5, uniform_at(counter, size + i))
        small = 0.0 if chance <= exp(-mean) else _TO_INVERT
        out[i] = small if mean < _SMALL_MEAN else large if mean < _HUGE_MEAN else np.floor(mean)
    for i in places_of(out, _TO_INVERT, spare[0]):
        out[i] = _invert_poisson(means[i], uniform_at(counter, np.int64(i)))
    left, again = places_of(out, _LEFT, spare[0]), spare[1]
    counter = reserve(random_state, 2 * size)
    for j in range(left.size):
        u, v = uniform_at(counter, j), uniform_at(counter, size + j)
        again[j] = _try_poisson(means[left[j]], u - 0.5, v)
    for j, i in enumerate(left):
        out[i] = again[j]
        while out[i] == _LEFT:
            out[i] = _try_poisson(means[i], uniform(random_state) - 0.5, uniform(random_state))


@inlined
def _rare(chance: float) -> float:
    return min(chance, 1.0 - chance)


@inlined
def _try_binomial(trials: float, chance: float, u: float, v: float) -> float:
    """For a chance of at most a half."""
    sd = math.sqrt(trials * chance * (1.0 - chance))
    b = 1.15 + 2.53 * sd
    a, edge = -0.0873 + 0.0248 * b + 0.01 * chance, 0.5 - abs(u)
    count = float(np.floor((2.0 * a / edge + b) * u + trials * chance + 0.5))
    mode = np.floor((trials + 1.0) * chance)
    height = v * (2.83 + 5.1 / b) * sd / (a / (edge * edge) + b)
    at_mode = log_factorial(mode) + log_factorial(trials - mode)
    at_count = log_factorial(abs(count)) + log_factorial(abs(trials - count))
    under = log(height) <= at_mode - at_count + (count - mode) * log(chance / (1.0 - chance))
    return count if under & (count >= 0.0) & (count <= trials) else _LEFT


@inlined
def _invert_binomial(trials: float, chance: float, left: float) -> float:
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
    spare: FloatArray,
) -> None:
    size = out.size
    counter = reserve(random_state, 2 * size)
    for i in range(size):
        rare = _rare(chances[i])
        mean, u, v = trials[i] * rare, uniform_at(counter, i), uniform_at(counter, size + i)
        large = _try_binomial(trials[i], rare, u - 0.5, v)
        # The chance of no success is at least one less the mean.
        small = 0.0 if u <= 1.0 - mean else _TO_INVERT
        out[i] = small if mean < _SMALL_MEAN else large if mean < _HUGE_MEAN else np.floor(mean)
    for i in places_of(out, _TO_INVERT, spare[0]):
        out[i] = _invert_binomial(trials[i], _rare(chances[i]), uniform_at(counter, np.int64(i)))
    left, again = places_of(out, _LEFT, spare[0]), spare[1]
    counter = reserve(random_state, 2 * size)
    for j in range(left.size):
        u, v = uniform_at(counter, j), uniform_at(counter, size + j)
        again[j] = _try_binomial(trials[left[j]], _rare(chances[left[j]]), u - 0.5, v)
    for j, i in enumerate(left):
        out[i] = again[j]
        while out[i] == _LEFT:
            u, v = uniform(random_state), uniform(random_state)
            out[i] = _try_binomial(trials[i], _rare(chances[i]), u - 0.5, v)
    for i in range(size):
        out[i] = out[i] if chances[i] <= 0.5 else trials[i] - out[i]
