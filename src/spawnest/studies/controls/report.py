"""The report on the study of settings."""

from dataclasses import asdict
from pathlib import Path

import pandas as pd
from markupsafe import Markup

from spawnest.inference.effort import EFFORTS
from spawnest.reports.markup import join, picture, table
from spawnest.reports.plots.style import png
from spawnest.studies.controls.plots import draw_controls
from spawnest.studies.controls.study import BASE


def findings(folder: Path) -> Markup:
    summary = pd.read_csv(folder / "summary.csv", dtype={"value": str})
    rows = (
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
    )
    headers = ["Setting", "Value", "Shortfall", "Estimate", "Bias", "Limits", "Seconds", "Failed"]
    caption = "Under each value is the processor time of one fit."
    figure = picture(png(draw_controls(summary)), "Error against each setting", caption)
    return join([figure, table(headers, rows, range(1, 8))])


def efforts() -> Markup:
    columns = [asdict(controls) for controls in (BASE, *EFFORTS.values())]
    rows = ([name, *(f"{column[name]:g}" for column in columns)] for name in columns[0])
    return table(["Setting", "This study's base", *EFFORTS], rows, range(1, 5))
