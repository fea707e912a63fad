"""What the population model is given: a population's years, and its priors."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from spawnest.arrays import FloatArray, IntArray

Errors = Literal["ar1", "ma1"]


@dataclass(frozen=True)
class Priors:
    """The scale of each half-normal prior, and the sd of gamma's normal one."""

    alpha: float
    inverse_beta: float
    gamma: float
    """For one unit of the covariate."""
    alpha_at: float
    """The value of the covariate at which alpha has that prior."""
    age_weights: tuple[float, ...]
    """The Dirichlet prior of the mean ages."""
    age_precision: float
    process_variance: float = 7.07
    observation_variance: float = 31.6


@dataclass(frozen=True)
class Returns:
    """Arrays have an entry for each year, with none left out."""

    first_year: int
    youngest: int
    escapement: FloatArray
    """NaN where there is none."""
    escapement_sd: FloatArray
    """Of its logarithm; NaN where it is to be estimated."""
    ages: FloatArray
    """Years x ages: the fish aged. Zeros where none were."""
    harvest: FloatArray
    covariate: FloatArray | None = None
    """By brood year, with its lag applied. It may be NaN for broods that have not come back."""
    step: int = 1
    """Years between entries: 2 for pinks that run only in odd years. Ages are then in steps."""

    @property
    def years(self) -> IntArray:
        return self.first_year + self.step * np.arange(self.escapement.size)

    @property
    def years_ahead(self) -> IntArray:
        """Those whose parents have already spawned."""
        return np.asarray(self.years[-1] + self.step * np.arange(1, self.youngest + 1))

    @property
    def broods(self) -> int:
        """The number of years, from the first, whose offspring have begun to return."""
        return self.escapement.size - self.youngest

    def covariate_scale(self) -> tuple[float, float]:
        """Its median and standard deviation over those broods."""
        if self.covariate is None:
            return 0.0, 1.0
        used = self.covariate[: self.broods]
        return float(np.median(used)), float(used.std())

    def without(self, years: IntArray) -> "Returns":
        """As if nothing had been counted or aged in these years."""
        hidden = np.isin(self.years, years)
        return replace(
            self,
            escapement=np.where(hidden, np.nan, self.escapement),
            ages=np.where(hidden[:, None], 0.0, self.ages),
        )


def weak_priors(returns: Returns) -> Priors:
    """Scheuerell's where they have no unit, and otherwise on the scale of the population's data."""
    median, sd = returns.covariate_scale()
    return Priors(
        alpha=10.0,
        inverse_beta=2 * float(np.nanmax(returns.escapement + returns.harvest)),
        gamma=1 / sd,
        alpha_at=median,
        age_weights=(1.0,) * returns.ages.shape[1],
        age_precision=50.0,
    )
