"""Look up results of the Holt study."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from spawnest.arrays import FloatArray
from spawnest.design.power import GOAL
from spawnest.studies.claims import Measured
from spawnest.studies.holt.scenarios import DECLINES, YEARS

SWEEPS = {"decline": DECLINES, "years": YEARS}


@dataclass(frozen=True)
class PowerTable:
    """The power that the study found for each scenario, method, number of surveys and test."""

    figures: pd.DataFrame

    def rows(self, scenario: str, method: str, test: str = "published") -> pd.DataFrame:
        """Return the results of one scenario, method and test, indexed by the number of surveys."""
        f = self.figures
        own = f[(f.scenario == scenario) & (f.method == method) & (f.test == test)]
        return own.set_index("surveys").sort_index()

    def power(self, scenario: str, method: str, surveys: int, test: str = "published") -> Measured:
        """Return the power in percent, or NaNs if the study has no such case."""
        row = self.rows(scenario, method, test).reindex([surveys])
        return Measured(100 * float(row.power.iloc[0]), 100 * float(row.power_se.iloc[0]))

    def sweep(
        self, name: str, method: str, test: str, column: str = "power", prefix: str = ""
    ) -> pd.DataFrame:
        """Return a column by number of surveys (rows) and by value of `SWEEPS[name]` (columns).

        `prefix` starts the names of the scenarios, if they belong to another reading.
        """
        rows = {x: self.rows(f"{prefix}{name}_{x}", method, test) for x in SWEEPS[name]}
        return pd.DataFrame({x: own[column] for x, own in rows.items()})

    def least(
        self, name: str, method: str, test: str = "published", prefix: str = ""
    ) -> dict[int, Measured]:
        """Return the smallest decline or number of years that gives 80% power, as in Table 8.

        The result has an entry for each number of surveys. `name` is "decline" or "years". If no
        value is enough, the entry is one step past the last. The values share their random numbers,
        so the error is found by moving all their powers together.
        """
        values = SWEEPS[name]
        power, se = (self.sweep(name, method, test, c, prefix) for c in ("power", "power_se"))

        def first(errors: float) -> FloatArray:
            enough = power.to_numpy() + errors * se.to_numpy() >= GOAL
            steps = np.where(enough.any(axis=1), enough.argmax(axis=1), len(values))
            return np.asarray(values.start + values.step * steps, float)

        errors = np.std([first(z) for z in special.ndtri(np.arange(0.005, 1, 0.01))], axis=0)
        return dict(
            zip(power.index, map(Measured, first(0).tolist(), errors.tolist()), strict=True)
        )
