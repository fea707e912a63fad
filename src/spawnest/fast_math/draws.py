"""Exact uniform, normal and gamma random numbers, mostly drawn for all particles at once.

The generator is SplitMix64 (Steele, Lea and Flood 2014). Its n-th number is a hash of a counter, so
a vectorised loop can draw many numbers at once. A `RandomState` is an array that holds the counter.
Every function that draws takes it as an argument.
"""

import math

import numpy as np
from numpy.typing import NDArray

from spawnest.arrays import FloatArray
from spawnest.fast_math.arithmetic import float_from, log, point_on_circle
from spawnest.fast_math.compiling import inlined, kernel

RandomState = NDArray[np.uint64]

_STRIDE = np.uint64(0x9E3779B97F4A7C15)
_ONE_BITS = np.uint64(0x3FF0000000000000)


def new_random_state(rng: np.random.Generator) -> RandomState:
    """Return a new state for the compiled generator, seeded from `rng`."""
    return rng.integers(0, 2**64, size=1, dtype=np.uint64)


@inlined
def uniform_at(counter: np.uint64, offset: int | np.int64) -> float:
    """Return the uniform number that lies `offset` places after `counter` in the sequence."""
    z = counter + np.uint64(offset) * _STRIDE
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    z = z ^ (z >> np.uint64(31))
    one_to_two: float = float_from(np.int64((z >> np.uint64(12)) | _ONE_BITS))
    return one_to_two - (1.0 - 2.0**-53)


@inlined
def reserve(random_state: RandomState, size: int) -> np.uint64:
    """Advance the generator by `size` numbers, and return its counter from before the advance.

    The caller reads the reserved numbers with `uniform_at`.
    """
    counter: np.uint64 = random_state[0]
    random_state[0] = counter + np.uint64(size) * _STRIDE
    return counter


@inlined
def uniform(random_state: RandomState) -> float:
    """Return one uniform random number between 0 and 1. It is never exactly 0 or 1."""
    return uniform_at(reserve(random_state, 1), 0)


@kernel
def indices_of(values: FloatArray, mark: float, scratch: FloatArray) -> NDArray[np.uint64]:
    """Return the indices at which `values` equals `mark`. They are stored in `scratch`.

    The samplers use this to collect their rejected draws, so that the second try can be vectorised
    too. The loop has no branch, for speed.
    """
    places, found = scratch.view(np.uint64), np.uint64(0)
    for i in range(values.size):
        places[found] = i
        found += np.uint64(values[i] == mark)
    return places[:found]


@inlined
def _normal_pair(first: float, second: float) -> tuple[float, float]:
    """Return two independent standard normal numbers, made from two uniform ones (Box-Muller)."""
    radius = math.sqrt(-2.0 * log(first))
    cosine, sine = point_on_circle(second - 0.5)
    return radius * cosine, radius * sine


@kernel
def fill_normal(random_state: RandomState, out: FloatArray) -> None:
    """Fill `out` with standard normal draws, by the Box-Muller method."""
    half = out.size // 2
    counter = reserve(random_state, 2 * half)
    back = out[half:]
    for i in range(half):
        out[i], back[i] = _normal_pair(uniform_at(counter, i), uniform_at(counter, half + i))
    if out.size % 2:
        out[-1] = _normal_pair(uniform(random_state), uniform(random_state))[0]


@inlined
def _try_log_gamma(shape: float, normal: float, chance: float) -> float:
    """Return the log of one gamma draw, or infinity if this try is rejected.

    This is one try of the rejection method of Marsaglia and Tsang (2000), at shape + 1. A
    Gamma(shape) draw is a Gamma(shape + 1) draw times U^(1 / shape), where U is uniform. An
    accepted `chance`, divided by its acceptance limit, is itself an independent uniform number, so
    it is used as U.
    """
    centre = shape + 2.0 / 3.0
    root = 1.0 + normal / math.sqrt(9.0 * centre)
    cube = root * root * root
    log_cube = log(cube)
    slack = log(chance) - (0.5 * normal * normal + centre * (1.0 - cube + log_cube))
    return math.inf if slack >= 0.0 else log(centre) + log_cube + slack / shape


@kernel
def fill_log_gamma(random_state: RandomState, shape: FloatArray, out: FloatArray) -> None:
    """Fill `out` with the logarithms of gamma draws with the given shapes and a scale of one.

    Logarithms are used because draws with a tiny shape are too small for a float.
    """
    fill_normal(random_state, out)
    counter = reserve(random_state, out.size)
    for i in range(out.size):
        out[i] = _try_log_gamma(shape[i], out[i], uniform_at(counter, i))
    for i in range(out.size):
        while out[i] == math.inf and shape[i] < math.inf:
            normal = _normal_pair(uniform(random_state), uniform(random_state))[0]
            out[i] = _try_log_gamma(shape[i], normal, uniform(random_state))
