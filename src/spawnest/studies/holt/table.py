"""Look up results of the Holt study, and compare them with the thesis."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spawnest.design.power import GOAL
from spawnest.studies.holt.published import PublishedPower
from spawnest.studies.holt.scenarios import DECLINES, YEARS

SWEEPS = {"decline": DECLINES, "years": YEARS}
_NEAR = 7
"""The largest difference from the thesis, in percentage points of power, that counts as agreement.

The thesis's own values have a Monte Carlo error of up to 1.6 points.
"""


@dataclass(frozen=True)
class PowerTable:
    """The power that the study found for each scenario, method, number of surveys and test."""

    figures: pd.DataFrame

    def rows(self, scenario: str, method: str, test: str = "published") -> pd.DataFrame:
        """Return the results of one scenario, method and test, indexed by the number of surveys."""
        f = self.figures
        own = f[(f.scenario == scenario) & (f.method == method) & (f.test == test)]
        return own.set_index("surveys").sort_index()

    def power(
        self, scenario: str, method: str, surveys: int, test: str = "published"
    ) -> tuple[float, float]:
        """Return the power and its standard error, or NaNs if the study has no such case."""
        row = self.rows(scenario, method, test).reindex([surveys])
        return float(row.power.iloc[0]), float(row.power_se.iloc[0])

    def sweep(self, name: str, method: str, test: str) -> pd.DataFrame:
        """Return power by number of surveys (rows) and by value of `SWEEPS[name]` (columns)."""
        return pd.DataFrame({x: self.rows(f"{name}_{x}", method, test).power for x in SWEEPS[name]})

    def least(self, name: str, method: str, test: str) -> dict[int, str]:
        """Return the smallest decline or number of years that gives 80% power, as in Table 8.

        The result has an entry for each number of surveys. `name` is "decline" or "years".
        """
        enough = self.sweep(name, method, test) >= GOAL
        first = np.where(enough.any(axis=1), enough.idxmax(axis=1), f">{SWEEPS[name][-1]}")
        return dict(zip(enough.index, map(str, first), strict=True))

    def agrees_with(self, claim: PublishedPower) -> bool:
        """Return whether the study agrees with a claim of the thesis.

        An "about" claim must be within seven percentage points. An "over" or "under" claim may be
        missed by at most two standard errors.
        """
        power, se = (100 * x for x in self.power(claim.scenario, claim.method, claim.surveys))
        if claim.relation == "about":
            return abs(power - claim.power) <= _NEAR
        return (power - claim.power) * (1 if claim.relation == "over" else -1) >= -2 * se
