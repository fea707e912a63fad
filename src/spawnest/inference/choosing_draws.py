"""The slow step of the hierarchy's Gibbs sampler: each season chooses one of its draws."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spawnest.arrays import FloatArray, IntArray
from spawnest.fast_math.compiling import entry_point
from spawnest.fast_math.draws import RandomState, reserve, uniform_at

DEGREES_OF_FREEDOM = 4.0
"""Those of the hierarchy's t distributions. The kernel's formulas hold for this number only."""
CANDIDATES = 12
"""The number of a season's draws among which each iteration chooses."""


class Offers(NamedTuple):
    values: FloatArray
    """The draws of the traits: seasons x draws x traits."""
    offered: NDArray[np.unsignedinteger]
    """For each season, the draws from which candidates are picked. A draw may be listed often."""
    per_density: FloatArray
    """One over the density with which each draw was made and is offered, up to a constant."""


class Chains(NamedTuple):
    """In the first four arrays, the axes are the chain, the season and the trait."""

    chosen: IntArray
    values: FloatArray
    expected: FloatArray
    scale: FloatArray
    picked: IntArray
    weights: FloatArray
    """Working memory, with one place for each candidate of each chain."""


@entry_point
def choose_draws(offers: Offers, chains: Chains, random_state: RandomState) -> None:
    """Update `chosen` and `values`, by a choice among the present draw and random candidates.

    The choice is weighted by the importance weights. Because the present draw is one of the
    candidates, this update leaves the posterior distribution unchanged.
    """
    (size, seasons, traits), picked, weights = chains.values.shape, chains.picked, chains.weights
    for season in range(seasons):
        values, offered = offers.values[season], offers.offered[season]
        counter, per_density = reserve(random_state, picked.size), offers.per_density[season]
        # Short loops let the processor wait for many distant places in memory at once.
        for i in range(picked.size):
            picked[i] = offered[np.uint64(uniform_at(counter, i) * offered.size)]
        for chain in range(size):
            picked[chain * CANDIDATES] = chains.chosen[chain, season]
        for i in range(picked.size):
            weights[i] = 1.0
        for trait in range(traits):
            for chain in range(size):
                mean = chains.expected[chain, season, trait]
                per_square = 1.0 / (DEGREES_OF_FREEDOM * chains.scale[chain, 0, trait] ** 2)
                for i in range(np.uint64(chain * CANDIDATES), np.uint64((chain + 1) * CANDIDATES)):
                    weights[i] *= (
                        1.0 + (values[np.uint64(picked[i]), trait] - mean) ** 2 * per_square
                    )
        for i in range(picked.size):
            product = weights[i]
            weights[i] = per_density[np.uint64(picked[i])] / (product**2 * math.sqrt(product))
        for chain in range(size):
            first, total = chain * CANDIDATES, 0.0
            for i in range(first, first + CANDIDATES):
                weights[i] = total = total + weights[i]
            # The first candidate did not use its random number.
            place, cut = first, uniform_at(counter, first) * total
            for i in range(first, first + CANDIDATES - 1):
                place += weights[i] < cut
            chains.chosen[chain, season] = picked[place]
            for trait in range(traits):
                chains.values[chain, season, trait] = values[picked[place], trait]
