"""Exact random draws, most of them a whole row of particles at a time.

The generator is SplitMix64 (Steele, Lea and Flood 2014). Its n-th number is a hash of a counter,
so a loop can draw many at once. A `RandomState` holds that counter and is passed to every draw.
"""

import math

import numpy as np
from numpy.typing import NDArray

from spawnest.arrays import FloatArray
from spawnest.kernels.arithmetic import float_from, log, point_on_circle
from spawnest.kernels.compiling import inlined, kernel

RandomState = NDArray[np.uint64]

_STRIDE = np.uint64(0x9E3779B97F4A7C15)
_ONE_BITS = np.uint64(0x3FF0000000000000)


def new_random_state(rng: np.random.Generator) -> RandomState:
    return rng.integers(0, 2**64, size=1, dtype=np.uint64)


@inlined
def uniform_at(counter: np.uint64, offset: int | np.int64) -> float:
    z = counter + np.uint64(offset) * _STRIDE
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    z = z ^ (z >> np.uint64(31))
    one_to_two: float = float_from(np.int64((z >> np.uint64(12)) | _ONE_BITS))
    return one_to_two - (1.0 - 2.0**-53)


@inlined
def reserve(random_state: RandomState, size: int) -> np.uint64:
    counter: np.uint64 = random_state[0]
    random_state[0] = counter + np.uint64(size) * _STRIDE
    return counter


@inlined
def uniform(random_state: RandomState) -> float:
    """One draw from (0, 1), both ends excluded."""
    return uniform_at(reserve(random_state, 1), 0)


@kernel
def places_of(values: FloatArray, mark: float, scratch: FloatArray) -> NDArray[np.uint64]:
    """Where `values` hold `mark`, found without a branch, so that a second try can vectorise."""
    places, found = scratch.view(np.uint64), np.uint64(0)
    for i in range(values.size):
        places[found] = i
        found += np.uint64(values[i] == mark)
    return places[:found]


@inlined
def _normal_pair(first: float, second: float) -> tuple[float, float]:
    radius = math.sqrt(-2.0 * log(first))
    cosine, sine = point_on_circle(second - 0.5)
    return radius * cosine, radius * sine


@kernel
def fill_normal(random_state: RandomState, out: FloatArray) -> None:
    """Standard normals, by the method of Box and Muller."""
    half = out.size // 2
    counter = reserve(random_state, 2 * half)
    back = out[half:]
    for i in range(half):
        out[i], back[i] = _normal_pair(uniform_at(counter, i), uniform_at(counter, half + i))
    if out.size % 2:
        out[-1] = _normal_pair(uniform(random_state), uniform(random_state))[0]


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
def fill_log_gamma(random_state: RandomState, shape: FloatArray, out: FloatArray) -> None:
    """Logarithms of gamma draws of unit scale: with tiny shapes the draws themselves underflow."""
    fill_normal(random_state, out)
    counter = reserve(random_state, out.size)
    for i in range(out.size):
        out[i] = _try_log_gamma(shape[i], out[i], uniform_at(counter, i))
    for i in range(out.size):
        while out[i] == math.inf and shape[i] < math.inf:
            normal = _normal_pair(uniform(random_state), uniform(random_state))[0]
            out[i] = _try_log_gamma(shape[i], normal, uniform(random_state))
