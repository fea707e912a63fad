"""Chains of NumPyro's NUTS on the population model, compiled once for each shape of data."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import jax
import numpy as np
from jax import Array
from numpyro.infer.hmc import hmc

from spawnest.arrays import FloatArray
from spawnest.population import model
from spawnest.population.model import Inputs, State

WARM_UP, DRAWS = 400, 800


@dataclass(frozen=True)
class Chains:
    """Every array leads with the chain and the draw."""

    state: State
    diverged: FloatArray


@jax.jit
def _chain(start: Array, key: Array, given: Inputs, accept: Array) -> tuple[State, Array]:
    begin, step = hmc(lambda x: -model.evaluate(x, given)[0], algo="NUTS")
    first = begin(start, WARM_UP, step_size=0.05, target_accept_prob=accept, rng_key=key)

    def advance(state: Any, _: None) -> tuple[Any, tuple[Array, Array]]:  # noqa: ANN401
        state = step(state)
        return state, (state.z, state.diverging)

    path, diverged = (
        part[WARM_UP:] for part in jax.lax.scan(advance, first, length=WARM_UP + DRAWS)[1]
    )
    return jax.vmap(partial(model.evaluate, given=given))(path)[1], diverged


def _scattered_start(given: Inputs, rng: np.random.Generator) -> FloatArray:
    """Starts lie far apart in phi and the two variances, so that a second mode shows in R-hat."""
    start = rng.normal(0, 0.2, model.size_of(given))
    start[model.LOG_INVERSE_BETA] += given.usual_run
    start[model.PHI] = rng.uniform(-2, 2)
    start[[model.PROCESS, model.OBSERVATION]] = rng.uniform(np.log(0.05), 0, 2)
    start[model.PRECISION] += 2.5
    return start


def run_chains(given: Inputs, chains: int, accept: float, rng: np.random.Generator) -> Chains:
    """`accept` is the acceptance rate to aim for. A higher one takes smaller steps."""
    runs = [
        _chain(_scattered_start(given, rng), jax.random.key(rng.integers(2**31)), given, accept)
        for _ in range(chains)
    ]
    return Chains(*jax.tree.map(lambda *parts: np.stack(parts), *runs))
