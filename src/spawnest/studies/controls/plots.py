"""The figure of how each setting changes the error and the time of a fit."""

import math

import pandas as pd
from matplotlib import ticker
from matplotlib.figure import Figure

from spawnest.plot_style import GREY, new_figure


def draw_controls(summary: pd.DataFrame) -> Figure:
    """Draw the errors of the estimate and of its limits, with one panel for each setting."""
    settings = list(summary.groupby("setting", sort=False))
    lines = math.ceil(len(settings) / 3)
    figure = new_figure(9.5, 0.6 + 2.3 * lines)
    panels = figure.subplots(lines, 3, sharey=True).ravel()[: len(settings)]
    for axes, (setting, rows) in zip(panels, settings, strict=True):
        places = range(len(rows))
        axes.plot(places, rows.estimate_error, "o-", color="#0072B2", label="Estimate")
        axes.plot(places, rows.limits_error, "s--", color=GREY, label="Limits")
        labels = [f"{v}\n{s:.1f} s" for v, s in zip(rows.value, rows.seconds, strict=True)]
        axes.set_xticks(places, labels)
        axes.set(title=str(setting).replace("_", " ").capitalize(), xlim=(-0.4, len(rows) - 0.6))
        axes.yaxis.set_major_formatter(ticker.PercentFormatter(1))
        axes.grid(axis="y", color="#eeeeee")
    panels[0].set_ylim(bottom=0)
    figure.supylabel("Distance from the reference fit", fontsize=9.5)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure
