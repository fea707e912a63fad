"""What follows from a Ricker curve: its reference points, and the runs to come."""

from typing import NamedTuple

import numpy as np
from scipy.special import lambertw

from spawnest.arrays import FloatArray
from spawnest.population.returns import Errors, Returns


class Dynamics(NamedTuple):
    """One entry for each draw."""

    log_alpha: FloatArray
    """At the median of the covariate."""
    beta: FloatArray
    gamma: FloatArray
    phi: FloatArray
    process_sd: FloatArray
    age_shapes: FloatArray
    """Draws x ages: the Dirichlet's parameters."""

    def brood(
        self,
        spawners: FloatArray,
        anomaly: FloatArray,
        carried: FloatArray,
        errors: Errors,
        rng: np.random.Generator,
    ) -> tuple[FloatArray, FloatArray]:
        """A brood's returns by age, and what its error passes on to the next."""
        shock = rng.normal(0, self.process_sd)
        survival = self.log_alpha + self.gamma * anomaly - self.beta * spawners + carried + shock
        weights = rng.gamma(self.age_shapes) + np.finfo(float).tiny
        by_age = (spawners * np.exp(survival) / weights.sum(axis=1))[:, None] * weights
        return by_age, self.phi * (shock if errors == "ma1" else carried + shock)


def reference_points(log_alpha: FloatArray, beta: FloatArray) -> dict[str, FloatArray]:
    """All are zero where the population cannot replace itself.

    The maximum sustained yield is in closed form: Scheuerell (2016), PeerJ 4: e1623.
    """
    growth = np.maximum(log_alpha, 0)
    rate = np.maximum(1 - lambertw(np.exp(1 - growth)).real, 0)
    return {"capacity": growth / beta, "spawners_msy": rate / beta, "harvest_rate_msy": rate}


def forecast(
    returns: Returns,
    dynamics: Dynamics,
    spawners: FloatArray,
    by_age: FloatArray,
    carried: FloatArray,
    errors: Errors,
    rng: np.random.Generator,
) -> FloatArray:
    """Draws x years: the run before harvest, for as long as its parents have already spawned.

    `by_age` is draws x broods x ages. A covariate not yet known is drawn from its past values.
    """
    (draws, _, ages), median = by_age.shape, returns.covariate_scale()[0]
    values = np.zeros(returns.years.size) if returns.covariate is None else returns.covariate
    broods = list(by_age.transpose(1, 0, 2))
    for year in range(returns.broods, returns.years.size):
        known = values[year : year + 1] if np.isfinite(values[year]) else values[: returns.broods]
        anomaly = rng.choice(known, draws) - median
        brood, carried = dynamics.brood(spawners[:, year], anomaly, carried, errors, rng)
        broods.append(brood)
    runs = [
        np.sum([broods[youngest - age][:, age] for age in range(ages)], axis=0)
        for youngest in range(-returns.youngest, 0)
    ]
    return np.column_stack(runs)
