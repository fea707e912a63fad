"""Exact gamma random numbers, by a rejection method that is fastest for small shapes.

Small shapes occur when fish arrive in a few large groups. The proposal is x = w / (1 - w), where w
= U^(1 / shape) and U is uniform. The gamma density divided by the proposal's density is
proportional to exp(-x) (1 + x)^(1 + shape). This ratio is highest at x = shape, which gives the
rejection test.
"""

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.fast_math.arithmetic import exp, log
from spawnest.fast_math.compiling import inlined, kernel
from spawnest.fast_math.draws import (
    RandomState,
    fill_log_gamma,
    indices_of,
    reserve,
    uniform,
    uniform_at,
)

_SMALL_SHAPE = 0.3
"""For shapes up to this value, at least 86% of the proposals are accepted."""


@inlined
def _propose(shape: float, chance: float) -> float:
    """Return a proposed gamma draw, made from the uniform number `chance`."""
    w = exp(log(chance) / shape)
    return w / (1.0 - w)


@inlined
def _accepted(shape: float, x: float, chance: float) -> bool:
    """Return whether the proposal x passes the rejection test. `chance` is a uniform number."""
    return log(chance) <= (1.0 + shape) * log((1.0 + x) / (1.0 + shape)) + shape - x


@kernel
def fill_gamma(
    random_state: RandomState, shapes: FloatArray, out: FloatArray, scratch: FloatArray
) -> None:
    """Fill `out` with gamma draws with the given shapes and a scale of one.

    If any shape is over 1, or over a quarter of the shapes are not small, the general method of
    `fill_log_gamma` is used. `scratch` is two rows of working memory.
    """
    size, large, huge = out.size, 0, 0
    for i in range(size):
        large += shapes[i] > _SMALL_SHAPE
        huge += not shapes[i] <= 1.0
    if huge or 4 * large > size:
        fill_log_gamma(random_state, shapes, out)
        for i in range(size):
            out[i] = exp(out[i])
        return

    counter, again = reserve(random_state, 4 * size), scratch[1]
    for i in range(size):
        out[i] = _propose(shapes[i], uniform_at(counter, i))
    for i in range(size):
        # A cheap squeeze test accepts most proposals. The density ratio is at least 1 - x^2 / 2,
        # and for shapes up to 1 its maximum is at most `top`.
        top = 1.0 + 0.5 * shapes[i] * shapes[i]
        again[i] = uniform_at(counter, size + i) * top > 1.0 - 0.5 * out[i] * out[i]
    doubtful = indices_of(again[:size], 1.0, scratch[0])
    for j in range(doubtful.size):
        at = doubtful[j]
        shape, first, chance = shapes[at], out[at], uniform_at(counter, 2 * size + j)
        second = _propose(shape, chance)
        second = second if _accepted(shape, second, uniform_at(counter, 3 * size + j)) else -1.0
        first_accepted = _accepted(shape, first, uniform_at(counter, size + np.int64(at)))
        again[j] = first if first_accepted else second
    for j, at in enumerate(doubtful):
        x = again[j]
        while x < 0.0:
            x = _propose(shapes[at], uniform(random_state))
            x = x if _accepted(shapes[at], x, uniform(random_state)) else -1.0
        out[at] = x
