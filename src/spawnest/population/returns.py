"""The inputs of the population model: a population's yearly data, and the priors."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from spawnest.arrays import FloatArray, IntArray

Errors = Literal["ar1", "ma1"]


@dataclass(frozen=True)
class Priors:
    """The priors of the population model.

    Unless a field says otherwise, its value is the scale of a half-normal prior.
    """

    alpha: float
    inverse_beta: float
    gamma: float
    """The standard deviation of the normal prior on the effect of one unit of the covariate."""
    alpha_at: float
    """The value of the covariate at which the prior on alpha applies."""
    age_weights: tuple[float, ...]
    """The parameters of the Dirichlet prior on the mean age proportions."""
    age_precision: float
    process_variance: float = 7.07
    observation_variance: float = 31.6
    flat_beta: bool = False
    """Whether beta has a flat prior, in place of the half-normal prior on 1 / beta."""


@dataclass(frozen=True)
class Returns:
    """The yearly escapement, ages, harvest and covariate of one population.

    Each array has an entry for every year from the first to the last, even a year with no data.
    """

    first_year: int
    youngest: int
    """The youngest age at which fish return."""
    escapement: FloatArray
    """The estimated number of spawners, or NaN for a year with no estimate."""
    escapement_sd: FloatArray
    """The sd of the year's own error in log escapement, or NaN where the model must estimate it."""
    ages: FloatArray
    """The number of fish aged, with shape (years, ages). A year with no sample has zeros."""
    harvest: FloatArray
    """The harvest of natural-origin fish, or NaN for a year in which it is not known."""
    covariate: FloatArray | None = None
    """The covariate by brood year, after its lag. It may be NaN for broods not yet returned."""
    step: int = 1
    """The years between entries, such as 2 for odd-year pink salmon. Ages are in these steps."""
    harvest_sd: FloatArray | None = None
    """The standard deviation of log harvest. Zero means that it is exact."""
    shared_sd: FloatArray | None = None
    """The log sd, in each year, of one error that all the escapements share."""
    hatchery_share: FloatArray | None = None
    """The share of each year's spawners that came from a hatchery."""

    def yearly(self, name: Literal["harvest_sd", "shared_sd", "hatchery_share"]) -> FloatArray:
        """Return one of the optional series, or zeros if it is not given."""
        return np.zeros(self.harvest.size) if (found := getattr(self, name)) is None else found

    @property
    def years(self) -> IntArray:
        return self.first_year + self.step * np.arange(self.escapement.size)

    @property
    def years_ahead(self) -> IntArray:
        """Return the future years that can be forecast, because their parents have spawned."""
        return np.asarray(self.years[-1] + self.step * np.arange(1, self.youngest + 1))

    @property
    def broods(self) -> int:
        """Return the number of brood years, from the first, whose fish have begun to return."""
        return self.escapement.size - self.youngest

    def covariate_scale(self) -> tuple[float, float]:
        """Return the covariate's median and standard deviation over the modelled broods."""
        if self.covariate is None:
            return 0.0, 1.0
        used = self.covariate[: self.broods]
        return float(np.median(used)), float(used.std())

    def without(self, years: IntArray) -> "Returns":
        """Return a copy with the escapements and age samples of these years removed."""
        hidden = np.isin(self.years, years)
        return replace(
            self,
            escapement=np.where(hidden, np.nan, self.escapement),
            ages=np.where(hidden[:, None], 0.0, self.ages),
        )


def weak_priors(returns: Returns, flat_beta: bool = False) -> Priors:
    """Return weakly informative priors for a population.

    The priors on alpha and the variances are those of Scheuerell (2019). The priors on 1 / beta and
    gamma have units, so they are scaled to the population's own data.
    """
    median, sd = returns.covariate_scale()
    return Priors(
        alpha=10.0,
        inverse_beta=2 * float(np.nanmax(returns.escapement + np.nan_to_num(returns.harvest))),
        gamma=1 / sd,
        alpha_at=median,
        age_weights=(1.0,) * returns.ages.shape[1],
        age_precision=50.0,
        flat_beta=flat_beta,
    )
