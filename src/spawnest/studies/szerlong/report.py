"""The results of Szerlong and Rundio (2008), with the published numbers beside ours."""

import math
from itertools import combinations
from pathlib import Path

import pandas as pd

from spawnest.evidence.live.szerlong_curve import PARAMETERS
from spawnest.plot_style import png
from spawnest.reports.blocks import Cell, Picture, Row, Table, bold, with_error
from spawnest.studies.szerlong.plots import draw_bias, draw_mortality
from spawnest.studies.szerlong.study import CHOICES, PUBLISHED_CORRELATIONS, PUBLISHED_TABLE

_SYMBOLS = dict(zip(PARAMETERS, ("Escapement", "r", "λ", "θ0", "θ1"), strict=True))
_FORMATS = dict(zip(PARAMETERS, (",.0f", ".2f", ".3f", ".3f", ".5f"), strict=True))
_PERCENTILES = ("p5", "p50", "p95")


def _ratio(value: float, form: str) -> str:
    """Format a ratio. Return a blank if its denominator is so near zero that it has no meaning."""
    return f"{value:{form}}" if math.isfinite(value) and abs(value) < 100 else ""


class SzerlongReport:
    """Makes the study's tables and figures from the results in one folder."""

    def __init__(self, folder: Path) -> None:
        self.grid = pd.read_csv(folder / "grid.csv")
        rows = pd.read_csv(folder / "table.csv").to_dict("records")
        self.rows = {(row["choice"], row["parameter"]): row for row in rows}

    def mortality(self, caption: str) -> Picture:
        """Return Figure 1, the fitted and the true mortality through the run."""
        figure = draw_mortality(self.grid[self.grid.choice == "main"])
        return Picture(png(figure), "Median fitted mortality through the run", caption)

    def bias(self, choice: str, caption: str) -> Picture:
        """Return Figure 2, the bias of escapement, for one choice of the simulation's settings."""
        figure = draw_bias(self.grid[self.grid.choice == choice])
        return Picture(png(figure), "Bias of escapement by detection and mortality", caption)

    def pattern(self) -> Table:
        """Return a table that tests each of the paper's statements about its Figures 1 and 2."""
        headers, columns = ["The paper", "Measure"], []
        for choice, grid in self.grid.groupby("choice", sort=False):
            flat, rising = grid[grid.true_theta1 == 0], grid[grid.true_theta1 > 0]
            worst = flat[flat.detection == flat.detection.min()]
            steepest = grid[grid.true_theta1 == grid.true_theta1.max()]
            headers.append(CHOICES[str(choice)].description)
            columns.append(
                [
                    f"{(flat.theta1 > 0).sum()} of {len(flat)}",
                    f"{worst.bias.mean():+.0%}",
                    f"{(rising.theta0 < 0.005).sum()} of {len(rising)}",
                    f"{(rising.theta1 > rising.true_theta1).sum()} of {len(rising)}",
                    f"{steepest.bias.mean():+.0%}",
                    f"{(rising.bias.abs() <= 0.2).sum()} of {len(rising)}",
                    f"{grid.unsettled.sum():,} of {grid.series.sum():,}",
                ]
            )
        claims = (
            ("Constant mortality is fitted as rising", "Cells with a median θ1 above 0"),
            ("Escapement is then high at low detection", "Mean bias at a detection of 0.2"),
            ("With rising mortality, θ0 is fitted near 0", "Cells with a median θ0 under 0.005"),
            ("θ1 is then always too high", "Cells with a median θ1 above the truth"),
            ("Escapement is low where θ1 is high", "Mean bias at θ1 = 0.003"),
            ("That bias is mostly within 20%", "Cells within 20%"),
            ("", "Fits that did not converge, and were kept"),
        )
        rows = [[*claim, *cells] for claim, *cells in zip(claims, *columns, strict=True)]
        return Table(headers, rows, range(2, len(headers)))

    def _percentiles(self, choice: str, name: str) -> list[Cell]:
        """Return the 5th, 50th and 95th percentiles of a parameter, with standard errors."""
        row, form = self.rows[choice, name], _FORMATS[name]
        return [with_error(f"{row[p]:{form}}", f"{row[f'{p}_se']:{form}}") for p in _PERCENTILES]

    def table_2(self) -> Table:
        """Return Table 2, the precision and bias of each parameter, with ours beside it."""
        rows: list[Row] = []
        for name, (*percentiles, cv, bias) in PUBLISHED_TABLE.items():
            printed = (f"{value:{_FORMATS[name]}}" for value in percentiles)
            rows.append([bold(_SYMBOLS[name]), "Paper", *printed, f"{cv:.2f}", f"{bias:+.2f}"])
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
        names = (f"{_SYMBOLS[a]}, {_SYMBOLS[b]}".replace("Escapement", "E") for a, b in pairs)
        return Table(["Correlation", *names], rows, range(1, 11))

    def choices(self) -> Table:
        """Return the table of escapement under each choice that the paper leaves open."""
        *percentiles, cv, _ = PUBLISHED_TABLE["escapement"]
        printed = (f"{fish:,.0f}" for fish in percentiles)
        rows: list[Row] = [["The paper", *printed, f"{cv:.2f}", ""]]
        for choice, made in CHOICES.items():
            row = self.rows[choice, "escapement"]
            rest = f"{row['cv']:.2f}", f"{row['unsettled']} of {row['samples']:,}"
            rows.append([made.description, *self._percentiles(choice, "escapement"), *rest])
        headers = ["Escapement under each choice", "5%", "50%", "95%", "CV", "Not converged"]
        return Table(headers, rows, range(1, 6))
