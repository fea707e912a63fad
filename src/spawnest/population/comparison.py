"""Does a covariate help to predict years that the model has not seen?"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.stats import t as student

from spawnest.arrays import IntArray
from spawnest.population.fit import Checks
from spawnest.population.returns import Returns

_BLOCKS = 5


class Gain(NamedTuple):
    """Over the model with no covariate, in log density, summed over the years held out."""

    gain: float
    se: float
    blocks: int

    def is_clear(self, tries: int = 1) -> bool:
        """A one-sided test at 5%, shared out among the covariates tried."""
        return bool(self.gain > self.se * student.isf(0.05 / tries, self.blocks - 1))


def blocks_of(returns: Returns) -> list[IntArray]:
    """Runs of counted years. One year alone would be given away by its broods' other ages."""
    modelled = returns.years > returns.years[returns.youngest]
    years = returns.years[modelled & np.isfinite(returns.escapement)]
    return np.array_split(years, min(_BLOCKS, years.size))


def is_comparable(checks: Checks) -> bool:
    return checks.converged and bool(checks.held_out)


def gain_of(checks: Checks, base: Checks) -> Gain | None:
    """Its error is the larger of those from the years and from the blocks."""
    if not (is_comparable(checks) and is_comparable(base)):
        return None
    blocks = [np.subtract(a, b) for a, b in zip(checks.held_out, base.held_out, strict=True)]
    parts = np.concatenate(blocks), np.array([block.sum() for block in blocks])
    se = max(float(np.sqrt(part.size * part.var(ddof=1))) for part in parts)
    return Gain(float(parts[0].sum()), se, len(blocks))


def ranks_of(models: Mapping[str, Checks]) -> dict[str, int]:
    """From 1, by how well they predict. A fit that has not converged gets no rank."""
    scores = {
        name: sum(map(sum, one.held_out)) for name, one in models.items() if is_comparable(one)
    }
    return {name: rank for rank, name in enumerate(sorted(scores, key=lambda n: -scores[n]), 1)}
