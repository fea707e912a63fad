"""Compare population models by block cross-validation.

A covariate is useful if it improves the prediction of years that were left out of the fit.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.stats import t as student

from spawnest.arrays import IntArray
from spawnest.population.fit import Checks
from spawnest.population.returns import Returns

_BLOCKS = 5


class Gain(NamedTuple):
    """How much better a model predicts held-out years than the model with no covariate.

    `gain` is the difference in log predictive density, summed over those years.
    """

    gain: float
    se: float
    blocks: int

    def is_clear(self, tries: int = 1) -> bool:
        """Return whether the gain is significant in a one-sided t test at 5%.

        The level has a Bonferroni correction for `tries`, the number of covariates that were tried.
        """
        return bool(self.gain > self.se * student.isf(0.05 / tries, self.blocks - 1))


def blocks_of(returns: Returns) -> list[IntArray]:
    """Return the years to hold out, as at most five blocks of consecutive counted years.

    Blocks are used because a single year is too easy to predict: fish of the same broods are
    counted in the years next to it.
    """
    modelled = returns.years > returns.years[returns.youngest]
    years = returns.years[modelled & np.isfinite(returns.escapement)]
    return np.array_split(years, min(_BLOCKS, years.size))


def is_comparable(checks: Checks) -> bool:
    """Return whether a fit has converged and has cross-validation scores."""
    return checks.converged and bool(checks.held_out)


def gain_of(checks: Checks, base: Checks) -> Gain | None:
    """Return a model's gain over the `base` model, or None if either cannot be compared.

    The standard error is computed from the years and from the blocks, and the larger is used.
    """
    if not (is_comparable(checks) and is_comparable(base)):
        return None
    blocks = [np.subtract(a, b) for a, b in zip(checks.held_out, base.held_out, strict=True)]
    parts = np.concatenate(blocks), np.array([block.sum() for block in blocks])
    se = max(float(np.sqrt(part.size * part.var(ddof=1))) for part in parts)
    return Gain(float(parts[0].sum()), se, len(blocks))


def ranks_of(models: Mapping[str, Checks]) -> dict[str, int]:
    """Return each model's rank by cross-validation score, where 1 is the best.

    A model that has not converged or has no scores is omitted.
    """
    scores = {
        name: sum(map(sum, one.held_out)) for name, one in models.items() if is_comparable(one)
    }
    return {name: rank for rank, name in enumerate(sorted(scores, key=lambda n: -scores[n]), 1)}
