"""The tables and the figure for the study of how the search's settings change a fit."""

from dataclasses import asdict
from pathlib import Path

import pandas as pd

from spawnest.inference.effort import EFFORTS
from spawnest.plot_style import png
from spawnest.reports.blocks import Picture, Row, Table
from spawnest.studies.controls.plots import draw_controls
from spawnest.studies.controls.study import BASE


def findings(folder: Path) -> tuple[Picture, Table]:
    """Return the figure and the table of the error and the time at each value of each setting."""
    summary = pd.read_csv(folder / "summary.csv", dtype={"value": str})
    rows: list[Row] = [
        [
            row["setting"],
            row["value"],
            f"{row['loglik_shortfall']:.2f}",
            f"{row['estimate_error']:.1%}",
            f"{row['estimate_bias']:+.1%}",
            f"{row['limits_error']:.1%}",
            f"{row['seconds']:.2f}",
            f"{row['failed']} of {row['fits']}",
        ]
        for row in summary.to_dict("records")
    ]
    headers = ["Setting", "Value", "Shortfall", "Estimate", "Bias", "Limits", "Seconds", "Failed"]
    caption = "The processor time of one fit is shown under each value."
    figure = Picture(png(draw_controls(summary)), "Error against each setting", caption)
    return figure, Table(headers, rows, range(1, 8))


def efforts() -> Table:
    """Return the table of the settings at this study's base and at each level of effort."""
    columns = [asdict(controls) for controls in (BASE, *EFFORTS.values())]
    rows = [[name, *(f"{column[name]:g}" for column in columns)] for name in columns[0]]
    return Table(["Setting", "This study's base", *EFFORTS], rows, range(1, 5))
