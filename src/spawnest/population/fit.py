"""A fitted population. Using one needs no sampler."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from spawnest.arrays import FloatArray

MOST_RHAT, FEWEST_DRAWS, MOST_DIVERGED, MOST_PARETO_K = 1.01, 400, 0.01, 0.7


class Mixing(NamedTuple):
    rhat: float
    ess: float


@dataclass(frozen=True)
class Loo:
    """Leave-one-out by importance sampling, over the counts and the years with ages."""

    looic: float
    se: float
    effective_parameters: float
    pareto_k: list[float]

    @property
    def unreliable(self) -> int:
        return sum(not k <= MOST_PARETO_K for k in self.pareto_k)


@dataclass(frozen=True)
class Checks:
    mixing: dict[str, Mixing]
    """For each parameter; and the worst over the years, for each series."""
    diverged: float
    """A share of the draws."""
    loo: Loo
    held_out: list[list[float]] = field(default_factory=list)
    """By block and year: the log density of a log count, from a fit that did not see its block."""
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
    parameters: dict[str, FloatArray]
    """Chains x draws."""
    series: dict[str, FloatArray]
    """Draws x years: `spawners`, `recruits` and `process_errors` from the first; and `forecast`."""
    checks: Checks

    def recruits_per_spawner(self) -> FloatArray:
        recruits = self.series["recruits"]
        return recruits / self.series["spawners"][:, : recruits.shape[1]]


def limits(draws: FloatArray, level: float, axis: int | None = None) -> FloatArray:
    """The median, then the lower and the upper limit."""
    return np.asarray(np.quantile(draws, [0.5, (1 - level) / 2, (1 + level) / 2], axis), float)
