"""Simulate runs and counts from the 2017 model, one day at a time."""

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.models.run import Run
from spawnest.models.simonis2017.model import Parameters2017


def simulate_2017(model: Parameters2017, start: int, end: int, rng: np.random.Generator) -> Run:
    """Return one random run from the 2017 model, up to day `end`.

    The stream is empty on day `start`.
    """
    steps = np.arange(start, end, dtype=float)
    chance = model.theta / (model.theta + model.arrival_rate(steps))
    arrivals = rng.negative_binomial(model.theta, chance)
    alive, present = 0, np.empty(steps.size)
    for day, survival in enumerate(np.exp(-model.mortality(steps))):
        present[day] = alive = rng.binomial(alive, survival) + arrivals[day]
    return Run(steps + 1, arrivals.astype(float), present)


def count_binomially(present: FloatArray, rho: float, rng: np.random.Generator) -> FloatArray:
    """Return binomial counts of the fish present, each of which is seen with probability `rho`."""
    return np.asarray(rng.binomial(present.astype(np.int64), rho), float)
