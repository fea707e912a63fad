"""The results of Szerlong and Rundio (2008), with the published numbers beside ours."""

import math
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pandas as pd

from spawnest.evidence.live.szerlong_curve import PARAMETERS
from spawnest.plot_style import png
from spawnest.reports.assembler import View
from spawnest.reports.blocks import Cell, Paragraph, Picture, Row, Table, bold, with_error
from spawnest.studies.claims import Claim, compare
from spawnest.studies.szerlong.claims import SYMBOLS, UNCHECKED, grid_claims, table_claims
from spawnest.studies.szerlong.plots import draw_bias, draw_mortality
from spawnest.studies.szerlong.study import (
    CHOICES,
    PUBLISHED_CORRELATIONS,
    PUBLISHED_SERIES,
    PUBLISHED_TABLE,
    THETA0,
)

_FORMATS = dict(zip(PARAMETERS, (",.0f", ".2f", ".3f", ".3f", ".5f"), strict=True))
_PERCENTILES = ("p5", "p50", "p95")


def _ratio(value: float, form: str) -> str:
    """Format a ratio. Return a blank if its denominator is so near zero that it has no meaning."""
    return f"{value:{form}}" if math.isfinite(value) and abs(value) < 100 else ""


class SzerlongReport:
    """Makes the study's tables and figures from the results in one folder."""

    def __init__(self, folder: Path) -> None:
        self.grid = pd.read_csv(folder / "grid.csv")
        self.table = pd.read_csv(folder / "table.csv")
        self.rows = {(r["choice"], r["parameter"]): r for r in self.table.to_dict("records")}
        self.trials_ratio = float(self.grid.series.max()) / PUBLISHED_SERIES

    def _cells(self, choice: str) -> pd.DataFrame:
        return self.grid[self.grid.choice == choice]

    def _table_claims(self, choice: str) -> list[Claim]:
        return list(table_claims(self.table[self.table.choice == choice]))

    def _agreeing(self, claims: list[Claim]) -> int:
        return sum(claim.agrees(self.trials_ratio) for claim in claims)

    def claims(self) -> list[View]:
        """Return every numerical claim of the paper beside our result."""
        claims = [*grid_claims(self._cells("main")), *self._table_claims("main")]
        return compare(claims, UNCHECKED, self.trials_ratio)

    def mortality(self) -> Picture:
        """Return Figure 1, the fitted and the true mortality through the run."""
        cells = self._cells("main")
        caption = (
            f"Figure 1. The median fitted mortality in some cells. Of all {len(cells)}, it starts "
            f"below the truth in {(cells.theta0 < THETA0).sum()}, and rises faster than the "
            f"truth in {(cells.theta1 > cells.true_theta1).sum()}."
        )
        return Picture(png(draw_mortality(cells)), "Fitted mortality through the run", caption)

    def bias(self, choice: str, title: str) -> Picture:
        """Return Figure 2, the bias of escapement, for one choice of the simulation's settings."""
        cells = self._cells(choice)
        clear = cells.bias[cells.bias.abs() > 2 * cells.bias_se]
        caption = (
            f"{title} Escapement is too high in {(clear > 0).sum()} of the {len(cells)} cells, and "
            f"too low in {(clear < 0).sum()}. The other cells are within two standard errors of no "
            "bias, and have no colour."
        )
        return Picture(png(draw_bias(cells)), f"Bias of escapement: {choice}", caption)

    def pattern(self) -> Table:
        """Return the claims on Figures 1 and 2 under each choice. Those that agree are in bold."""
        grids = {str(choice): cells for choice, cells in self.grid.groupby("choice", sort=False)}
        rows: list[Row] = [
            [
                claims[0].subject,
                claims[0].published,
                *(replace(one.our_cell(), bold=one.agrees(self.trials_ratio)) for one in claims),
            ]
            for claims in zip(*map(grid_claims, grids.values()), strict=True)
        ]
        failed = (
            f"{cells.unsettled.sum():,} of {cells.series.sum():,}" for cells in grids.values()
        )
        rows.append(["Fits that did not converge, and were kept", "", *failed])
        headers = ["Claim", "Published", *(CHOICES[choice].description for choice in grids)]
        return Table(headers, rows, range(1, len(headers)))

    def best_choice(self) -> Paragraph:
        """Say which choices reproduce Figures 1 and 2, and which reproduces most of Table 2."""
        counts = {choice: self._agreeing(self._table_claims(choice)) for choice in CHOICES}
        best = [
            CHOICES[c].description for c, count in counts.items() if count == max(counts.values())
        ]
        grids = {str(c): grid_claims(cells) for c, cells in self.grid.groupby("choice", sort=False)}
        whole = [
            CHOICES[c].description for c, own in grids.items() if self._agreeing(own) == len(own)
        ]
        return Paragraph(
            "Choices under which every claim on Figures 1 and 2 agrees: "
            f"{'; '.join(whole) or 'none'}. "
            f"Of the {len(self._table_claims('main'))} claims on Table 2 and its text, "
            f"{counts['main']} agree under our main choice. The most is "
            f"{max(counts.values())}, for: {'; '.join(best)}."
        )

    def _percentiles(self, choice: str, name: str) -> list[Cell]:
        """Return the 5th, 50th and 95th percentiles of a parameter, with standard errors."""
        row, form = self.rows[choice, name], _FORMATS[name]
        return [with_error(f"{row[p]:{form}}", f"{row[f'{p}_se']:{form}}") for p in _PERCENTILES]

    def table_2(self) -> Table:
        """Return Table 2, the precision and bias of each parameter, with ours beside it."""
        rows: list[Row] = []
        for name, (*percentiles, cv, bias) in PUBLISHED_TABLE.items():
            printed = (f"{value:{_FORMATS[name]}}" for value in percentiles)
            rows.append([bold(SYMBOLS[name]), "Paper", *printed, f"{cv:.2f}", f"{bias:+.2f}"])
            for choice, label in (("main", "Ours"), ("pinned", "Ours, θ0 held at 0")):
                row = self.rows[choice, name]
                ours = _ratio(row["bias"], "+.2f") if row["p50"] else ""
                ratios = _ratio(row["cv"], ".2f"), ours
                rows.append(["", label, *self._percentiles(choice, name), *ratios])
        return Table(["Parameter", "", "5%", "50%", "95%", "CV", "Bias"], rows, range(2, 7))

    def correlations(self) -> Table:
        """Return the table of correlations between the fitted parameters."""
        pairs = list(combinations(PARAMETERS, 2))
        rows = [["Paper", *(f"{r:.2f}" for r in PUBLISHED_CORRELATIONS)]]
        for choice, label in (("main", "Ours"), ("pinned", "Ours, θ0 held at 0")):
            rows.append(
                [label, *(_ratio(self.rows[choice, a][f"with_{b}"], ".2f") for a, b in pairs)]
            )
        names = (f"{SYMBOLS[a]}, {SYMBOLS[b]}".replace("Escapement", "E") for a, b in pairs)
        return Table(["Correlation", *names], rows, range(1, 11))

    def choices(self) -> Table:
        """Return the table of escapement under each choice that the paper leaves open."""
        *percentiles, cv, _ = PUBLISHED_TABLE["escapement"]
        printed = (f"{fish:,.0f}" for fish in percentiles)
        rows: list[Row] = [["The paper", *printed, f"{cv:.2f}", "", ""]]
        for choice, made in CHOICES.items():
            row = self.rows[choice, "escapement"]
            rest = f"{row['cv']:.2f}", f"{row['unsettled']} of {row['samples']:,}"
            agreeing = str(self._agreeing(self._table_claims(choice)))
            percentiles_of_fish = self._percentiles(choice, "escapement")
            rows.append([made.description, *percentiles_of_fish, *rest, agreeing])
        headers = ["Escapement under each choice", "5%", "50%", "95%", "CV", "Not converged"]
        return Table([*headers, "Claims that agree"], rows, range(1, 7))
