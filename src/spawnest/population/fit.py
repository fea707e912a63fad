"""The results of fitting the population model. They can be used without importing the sampler."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from spawnest.arrays import FloatArray

MOST_RHAT, FEWEST_DRAWS, MOST_DIVERGED, MOST_PARETO_K = 1.01, 400, 0.01, 0.7


class Mixing(NamedTuple):
    """The MCMC convergence diagnostics of one quantity: R-hat and the effective sample size."""

    rhat: float
    ess: float


@dataclass(frozen=True)
class Loo:
    """The results of leave-one-out cross-validation by Pareto-smoothed importance sampling.

    Each year's escapement is one observation, and each year's age sample is another.
    """

    looic: float
    se: float
    effective_parameters: float
    pareto_k: list[float]

    @property
    def unreliable(self) -> int:
        """Return the number of observations whose Pareto k is above 0.7 or is NaN."""
        return sum(not k <= MOST_PARETO_K for k in self.pareto_k)


@dataclass(frozen=True)
class Checks:
    """The convergence diagnostics, cross-validation scores and flags of one fit."""

    mixing: dict[str, Mixing]
    """The diagnostics of each parameter. A yearly series has the worst values of its years."""
    diverged: float
    """The proportion of the draws that were divergent transitions."""
    loo: Loo
    held_out: list[list[float]] = field(default_factory=list)
    """The log predictive density of each held-out log escapement, by block and then by year."""
    flags: tuple[str, ...] = ()

    @property
    def rhat(self) -> float:
        return float(np.max([one.rhat for one in self.mixing.values()]))

    @property
    def ess(self) -> float:
        return float(np.min([one.ess for one in self.mixing.values()]))

    @property
    def converged(self) -> bool:
        mixed = self.rhat <= MOST_RHAT and self.ess >= FEWEST_DRAWS
        return mixed and self.diverged <= MOST_DIVERGED


@dataclass(frozen=True)
class Fit:
    """The posterior draws of a population model, and the checks on them."""

    parameters: dict[str, FloatArray]
    """The draws of each parameter, with shape (chains, draws)."""
    series: dict[str, FloatArray]
    """The draws of each yearly series, with shape (draws, years).

    `spawners`, `recruits`, `process_errors` and any uncertain `harvest` start in the first year.
    `forecast` starts after the last year.
    """
    checks: Checks

    def recruits_per_spawner(self) -> FloatArray:
        recruits = self.series["recruits"]
        return recruits / self.series["spawners"][:, : recruits.shape[1]]


def limits(draws: FloatArray, level: float, axis: int | None = None) -> FloatArray:
    """Return the median of the draws, then the lower and upper limits of their central interval."""
    return np.asarray(np.quantile(draws, [0.5, (1 - level) / 2, (1 + level) / 2], axis), float)
