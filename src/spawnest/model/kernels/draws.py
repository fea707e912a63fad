"""Exact random draws, most of them a whole row of particles at a time.

The generator is SplitMix64 (Steele, Lea and Flood 2014). Its n-th number is a hash of a counter,
so a loop can draw many at once. A `Stream` holds that counter and is passed to every draw.
"""

import math

import numpy as np
from numpy.typing import NDArray

from spawnest.arrays import FloatArray
from spawnest.model.kernels.arithmetic import exp, float_from, log, log_gamma, point_on_circle
from spawnest.model.kernels.compiling import inlined, kernel

Stream = NDArray[np.uint64]

_STRIDE = np.uint64(0x9E3779B97F4A7C15)
_ONE_BITS = np.uint64(0x3FF0000000000000)
_SMALL_MEAN = 10.0
"""Below this mean, counts are drawn by inversion; Hoermann's rejection methods need ten."""
_HUGE_MEAN = 1e12
"""Above this, rounding spoils the rejection test. The mean, right to a millionth, is used."""


def new_stream(rng: np.random.Generator) -> Stream:
    return rng.integers(0, 2**64, size=1, dtype=np.uint64)


@inlined
def _uniform_at(counter: np.uint64, offset: int) -> float:
    z = counter + np.uint64(offset) * _STRIDE
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    z = z ^ (z >> np.uint64(31))
    one_to_two: float = float_from(np.int64((z >> np.uint64(12)) | _ONE_BITS))
    return one_to_two - (1.0 - 2.0**-53)


@inlined
def _reserve(stream: Stream, size: int) -> np.uint64:
    counter: np.uint64 = stream[0]
    stream[0] = counter + np.uint64(size) * _STRIDE
    return counter


@inlined
def uniform(stream: Stream) -> float:
    """One draw from (0, 1), both ends excluded."""
    return _uniform_at(_reserve(stream, 1), 0)


@inlined
def _normal_pair(first: float, second: float) -> tuple[float, float]:
    radius = math.sqrt(-2.0 * log(first))
    cosine, sine = point_on_circle(second - 0.5)
    return radius * cosine, radius * sine


@kernel
def fill_normal(stream: Stream, out: FloatArray) -> None:
    """Standard normals, by the method of Box and Muller."""
    half = out.size // 2
    counter = _reserve(stream, 2 * half)
    back = out[half:]
    for i in range(half):
        out[i], back[i] = _normal_pair(_uniform_at(counter, i), _uniform_at(counter, half + i))
    if out.size % 2:
        out[-1] = _normal_pair(uniform(stream), uniform(stream))[0]


@inlined
def _try_log_gamma(shape: float, normal: float, chance: float) -> float:
    """One round of Marsaglia and Tsang (2000) at shape + 1; infinity when it is rejected.

    Gamma(shape) is Gamma(shape + 1) times U^(1 / shape). An accepted `chance`, as a share of
    its bound, is itself a fresh uniform, and serves as that U.
    """
    centre = shape + 2.0 / 3.0
    root = 1.0 + normal / math.sqrt(9.0 * centre)
    cube = root * root * root
    log_cube = log(cube)
    slack = log(chance) - (0.5 * normal * normal + centre * (1.0 - cube + log_cube))
    return math.inf if slack >= 0.0 else log(centre) + log_cube + slack / shape


@kernel
def fill_log_gamma(stream: Stream, shape: FloatArray, out: FloatArray) -> None:
    """Logarithms of gamma draws of unit scale: with tiny shapes the draws themselves underflow."""
    fill_normal(stream, out)
    counter = _reserve(stream, out.size)
    for i in range(out.size):
        out[i] = _try_log_gamma(shape[i], out[i], _uniform_at(counter, i))
    for i in range(out.size):
        while out[i] == math.inf and shape[i] < math.inf:
            normal = _normal_pair(uniform(stream), uniform(stream))[0]
            out[i] = _try_log_gamma(shape[i], normal, uniform(stream))


@inlined
def poisson(stream: Stream, mean: float) -> float:
    """By inversion, or Hoermann's (1993) transformed rejection, whose constants these are."""
    if mean < _SMALL_MEAN:
        count, term = 0.0, exp(-mean)
        left = uniform(stream) - term
        while left > 0.0 and term > 0.0:
            count += 1.0
            term *= mean / count
            left -= term
        return count
    if not mean < _HUGE_MEAN:
        return float(np.floor(mean))
    b = 0.931 + 2.53 * math.sqrt(mean)
    a = -0.059 + 0.02483 * b
    while True:
        u, v = uniform(stream) - 0.5, uniform(stream)
        edge = 0.5 - abs(u)
        count = float(np.floor((2.0 * a / edge + b) * u + mean + 0.43))
        if edge >= 0.07 and v <= 0.9277 - 3.6224 / (b - 2.0):
            return count
        if count >= 0.0:
            height = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (edge * edge) + b)
            if log(height) <= count * log(mean) - mean - log_gamma(count + 1.0):
                return count


@inlined
def _rare_binomial(stream: Stream, trials: float, chance: float) -> float:
    mean, odds = trials * chance, chance / (1.0 - chance)
    if mean < _SMALL_MEAN:
        count, term = 0.0, exp(trials * math.log1p(-chance))
        left = uniform(stream) - term
        while left > 0.0 and term > 0.0 and count < trials:
            count += 1.0
            term *= odds * (trials - count + 1.0) / count
            left -= term
        return count
    if not mean < _HUGE_MEAN:
        return float(np.floor(mean))
    sd = math.sqrt(mean * (1.0 - chance))
    b = 1.15 + 2.53 * sd
    a = -0.0873 + 0.0248 * b + 0.01 * chance
    while True:
        u, v = uniform(stream) - 0.5, uniform(stream)
        edge = 0.5 - abs(u)
        count = float(np.floor((2.0 * a / edge + b) * u + mean + 0.5))
        if count < 0.0 or count > trials:
            continue
        if edge >= 0.07 and v <= 0.92 - 4.2 / b:
            return count
        mode = np.floor((trials + 1.0) * chance)
        height = v * (2.83 + 5.1 / b) * sd / (a / (edge * edge) + b)
        at_mode = log_gamma(mode + 1.0) + log_gamma(trials - mode + 1.0)
        at_count = log_gamma(count + 1.0) + log_gamma(trials - count + 1.0)
        if log(height) <= at_mode - at_count + (count - mode) * log(odds):
            return count


@inlined
def binomial(stream: Stream, trials: float, chance: float) -> float:
    """By inversion, or Hoermann's (1993) transformed rejection with a squeeze."""
    if trials == 0.0:
        return 0.0
    rare = _rare_binomial(stream, trials, min(chance, 1.0 - chance))
    return rare if chance <= 0.5 else trials - rare
