"""Look things up in the study's results."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spawnest.design.power import GOAL
from spawnest.studies.holt.published import Claim
from spawnest.studies.holt.scenarios import DECLINES, YEARS

SWEEPS = {"decline": DECLINES, "years": YEARS}
_NEAR = 7
"""Points of power. The thesis's own figures have a Monte Carlo error of up to 1.6."""


@dataclass(frozen=True)
class PowerTable:
    figures: pd.DataFrame

    def rows(self, scenario: str, method: str, test: str = "published") -> pd.DataFrame:
        """Indexed by the number of surveys."""
        f = self.figures
        own = f[(f.scenario == scenario) & (f.method == method) & (f.test == test)]
        return own.set_index("surveys").sort_index()

    def power(
        self, scenario: str, method: str, surveys: int, test: str = "published"
    ) -> tuple[float, float]:
        """With its standard error. NaN for a cell that the study does not have."""
        row = self.rows(scenario, method, test).reindex([surveys])
        return float(row.power.iloc[0]), float(row.power_se.iloc[0])

    def sweep(self, name: str, method: str, test: str) -> pd.DataFrame:
        """Power, with a row for each number of surveys and a column for each of `SWEEPS[name]`."""
        return pd.DataFrame({x: self.rows(f"{name}_{x}", method, test).power for x in SWEEPS[name]})

    def least(self, name: str, method: str, test: str) -> dict[int, str]:
        """Table 8: for each number of surveys, the least value of a sweep that reaches 80%."""
        enough = self.sweep(name, method, test) >= GOAL
        first = np.where(enough.any(axis=1), enough.idxmax(axis=1), f">{SWEEPS[name][-1]}")
        return dict(zip(enough.index, map(str, first), strict=True))

    def bears_out(self, claim: Claim) -> bool:
        """Within seven points of a figure, or within two standard errors of a bound."""
        power, se = (100 * x for x in self.power(claim.scenario, claim.method, claim.surveys))
        if claim.relation == "about":
            return abs(power - claim.power) <= _NEAR
        return (power - claim.power) * (1 if claim.relation == "over" else -1) >= -2 * se
