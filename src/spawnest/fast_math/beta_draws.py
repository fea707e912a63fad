"""Exact beta random numbers, drawn for all particles at once.

A Beta(a, b) draw is A / (A + B), where A and B are gamma draws. Each of those comes from the
rejection method of Marsaglia and Tsang (2000), as in `draws.fill_log_gamma`. Only their ratio is
needed, which saves two logarithms. Rejected draws are collected and tried again together, so that
every loop is vectorised.
"""

import math

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.fast_math.arithmetic import exp, log
from spawnest.fast_math.compiling import kernel
from spawnest.fast_math.draws import RandomState, fill_normal, reserve, uniform_at

SCRATCH_ROWS = 8


@kernel
def _try_gammas(
    random_state: RandomState, shapes: FloatArray, main: FloatArray, slack: FloatArray
) -> None:
    """Try a gamma draw for each shape. It is main x exp(slack / shape), if `slack` is below 0."""
    size = shapes.size
    fill_normal(random_state, main[:size])
    counter = reserve(random_state, size)
    for i in range(size):
        slack[i] = log(uniform_at(counter, i))
    for i in range(size):
        centre, normal = shapes[i] + 2.0 / 3.0, main[i]
        root = 1.0 + normal / math.sqrt(9.0 * centre)
        cube = root * root * root
        slack[i] -= 0.5 * normal * normal + centre * (1.0 - cube + log(cube))
        main[i] = centre * cube


@kernel
def _fill_gammas(
    random_state: RandomState,
    shapes: FloatArray,
    main: FloatArray,
    slack: FloatArray,
    scratch: FloatArray,
) -> None:
    """Repeat `_try_gammas` until every draw is accepted. `scratch` has four rows."""
    places, left = scratch[0].view(np.uint64), np.uint64(0)
    _try_gammas(random_state, shapes, main, slack)
    for i in range(shapes.size):
        places[left] = i
        left += np.uint64(slack[i] >= 0.0)
    own_shapes, own_main, own_slack = scratch[1], scratch[2], scratch[3]
    while left:
        tried, left = int(left), np.uint64(0)
        for j in range(tried):
            own_shapes[j] = shapes[places[j]]
        _try_gammas(random_state, own_shapes[:tried], own_main, own_slack)
        for j in range(tried):
            at = places[left] = places[j]
            main[at], slack[at] = own_main[j], own_slack[j]
            left += np.uint64(own_slack[j] >= 0.0)


@kernel
def fill_beta(
    random_state: RandomState,
    first: FloatArray,
    second: FloatArray,
    out: FloatArray,
    scratch: FloatArray,
) -> None:
    """Fill `out` with Beta(first, second) draws. `scratch` has `SCRATCH_ROWS` rows."""
    a, a_slack, b, b_slack = scratch[4], scratch[5], scratch[6], scratch[7]
    _fill_gammas(random_state, first, a, a_slack, scratch)
    _fill_gammas(random_state, second, b, b_slack, scratch)
    for i in range(out.size):
        out[i] = a[i] / (a[i] + b[i] * exp(b_slack[i] / second[i] - a_slack[i] / first[i]))
