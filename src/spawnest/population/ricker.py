"""The Ricker stock-recruitment curve: its reference points, and forecasts of future runs."""

from typing import NamedTuple

import numpy as np
from scipy.special import lambertw

from spawnest.arrays import FloatArray
from spawnest.population.returns import Errors, Returns


class Dynamics(NamedTuple):
    """The parameters of the Ricker curve and the age structure, with one entry for each draw."""

    log_alpha: FloatArray
    """The log productivity at the median of the covariate."""
    beta: FloatArray
    gamma: FloatArray
    phi: FloatArray
    process_sd: FloatArray
    age_shapes: FloatArray
    """The parameters of the Dirichlet distribution of ages, with shape (draws, ages)."""

    def brood(
        self,
        spawners: FloatArray,
        anomaly: FloatArray,
        carried: FloatArray,
        errors: Errors,
        rng: np.random.Generator,
    ) -> tuple[FloatArray, FloatArray]:
        """Simulate one brood, and return its returns by age and the next brood's `carried`.

        `anomaly` is the covariate minus its median. `carried` is the part of this brood's process
        error that follows from the previous brood's.
        """
        shock = rng.normal(0, self.process_sd)
        survival = self.log_alpha + self.gamma * anomaly - self.beta * spawners + carried + shock
        weights = rng.gamma(self.age_shapes) + np.finfo(float).tiny
        by_age = (spawners * np.exp(survival) / weights.sum(axis=1))[:, None] * weights
        return by_age, self.phi * (shock if errors == "ma1" else carried + shock)


def reference_points(log_alpha: FloatArray, beta: FloatArray) -> dict[str, FloatArray]:
    """Return the capacity, and the spawners and harvest rate at maximum sustained yield.

    All three are zero in draws where the population cannot replace itself. The last two use the
    exact Lambert W solution of Scheuerell (2016), PeerJ 4: e1623.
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
    """Return draws of the future runs before harvest, with shape (draws, years).

    The forecast covers the years whose parents have already spawned. `by_age` holds the fitted
    returns, with shape (draws, broods, ages). A covariate value that is not yet known is drawn from
    the past values.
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
