"""Simulate a population with known parameters, to test the population model."""

from dataclasses import dataclass

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.population.returns import Errors, Returns
from spawnest.population.ricker import Dynamics

_BURN_IN_YEARS, _YOUNGEST, _MEAN_AGES, _FISH_AGED = 30, 3, (0.15, 0.5, 0.35), 120
TRUTH = {
    "alpha": 4.0,
    "beta": 2e-4,
    "gamma": 0.3,
    "phi": 0.3,
    "process_sd": 0.35,
    "observation_sd": 0.15,
    "age_precision": 25.0,
}


@dataclass(frozen=True)
class KnownPopulation:
    """The simulated data, with the true spawners and the true run of the following year."""

    returns: Returns
    spawners: FloatArray
    next_run: float


def simulate_population(years: int, errors: Errors, rng: np.random.Generator) -> KnownPopulation:
    """Return a population simulated for `years` years with the parameters in `TRUTH`.

    Each year's harvest rate is drawn between 0 and 60%. The covariate has a median of zero over the
    modelled broods.
    """
    span, ages = _BURN_IN_YEARS + years, len(_MEAN_AGES)
    rates = (np.log(TRUTH["alpha"]), *(TRUTH[n] for n in ("beta", "gamma", "phi", "process_sd")))
    shapes = TRUTH["age_precision"] * np.array([_MEAN_AGES])
    dynamics = Dynamics._make([*np.array(rates)[:, None], shapes])
    covariate, harvest_rate = rng.normal(0, 1, span), rng.uniform(0, 0.6, span)
    covariate -= np.median(covariate[_BURN_IN_YEARS:-_YOUNGEST])
    by_age, carried = np.full((span + _YOUNGEST + ages, ages), 2000.0), np.zeros(1)
    for year in range(span):
        parents = by_age[[year]].sum(axis=1) * (1 - harvest_rate[year])
        brood, carried = dynamics.brood(parents, covariate[[year]], carried, errors, rng)
        by_age[year + _YOUNGEST + np.arange(ages), np.arange(ages)] = brood[0]

    kept = slice(_BURN_IN_YEARS, span)
    run = by_age[kept].sum(axis=1)
    spawners = run * (1 - harvest_rate[kept])
    counts = spawners * rng.lognormal(0, TRUTH["observation_sd"], years)
    aged = rng.multinomial(_FISH_AGED, by_age[kept] / run[:, None]).astype(float)
    unknown = np.full(years, np.nan)
    returns = Returns(1991, _YOUNGEST, counts, unknown, aged, run - spawners, covariate[kept])
    return KnownPopulation(returns, spawners, float(by_age[span].sum()))
