"""The figures that compare estimates with known escapements."""

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.figure import Figure

from spawnest.evidence.catalogue import METHODS
from spawnest.plot_style import GREY, new_figure

_COMPARED = ("trapezoid", "state-space")


def draw_scores(figures: pd.DataFrame) -> Figure:
    """Draw the error, coverage and interval score of the trapezoid and state-space methods."""
    shown = figures[figures.method.isin(_COMPARED)]
    shown = pd.concat(group for _, group in shown.groupby("surveys", sort=False))
    places, labels = pd.factorize(shown.surveys + ": " + shown.dataset)
    figure = new_figure(9.5, 1.3 + 0.25 * labels.size)
    panels = figure.subplots(1, 3, sharey=True)
    titles = {"rmse_log": "Error", "coverage": "Coverage", "interval_score": "Interval score"}
    for axes, (column, title) in zip(panels, titles.items(), strict=True):
        for offset, method in zip((-0.14, 0.14), _COMPARED, strict=True):
            own = (shown.method == method).to_numpy()
            axes.errorbar(
                shown[column][own],
                places[own] + offset,
                xerr=shown[f"{column}_se"][own],
                fmt="o" if method == "state-space" else "s",
                markersize=4,
                color=METHODS[method].colour,
                label=METHODS[method].label,
            )
        axes.set(title=title, xlim=(0, 1.03 if column == "coverage" else None))
        axes.grid(color="#eeeeee")
    panels[1].xaxis.set_major_formatter(ticker.PercentFormatter(1))
    panels[0].set_yticks(range(labels.size), labels)
    panels[0].set_ylim(labels.size - 0.4, -0.6)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def draw_against_weirs(estimates: pd.DataFrame) -> Figure:
    """Draw each real season's estimate and interval, as a multiple of its weir count."""
    figure = new_figure(9.5, 6.2)
    whole, cut = figure.subplots(2, sharey=True)
    for axes, surveys in ((whole, "whole"), (cut, "incomplete")):
        for offset, method in zip((-0.17, 0.17), _COMPARED, strict=True):
            rows = estimates[(estimates.surveys == surveys) & (estimates.method == method)]
            x, colour = np.arange(len(rows)) + offset, METHODS[method].colour
            axes.vlines(x, rows.lower / rows.truth, rows.upper / rows.truth, colour, linewidth=1)
            marker, label = "o" if method == "state-space" else "s", METHODS[method].label
            axes.plot(x, rows.estimate / rows.truth, marker, color=colour, ms=3.5, label=label)
        axes.axhline(1, color=GREY, linewidth=0.8)
        axes.set(title=f"{surveys.capitalize()} seasons", ylabel="Estimate / weir", yscale="log")
        axes.set_yticks([0.25, 0.5, 1, 2, 4], ["¼", "½", "1", "2", "4"])
        axes.minorticks_off()
        firsts = np.flatnonzero(~rows.series.duplicated())
        names = rows.series.iloc[firsts].str.replace("_", " ").str.title()
        axes.set_xticks(firsts, names, rotation=30, ha="right", fontsize=7.5)
    whole.legend(ncols=2)
    return figure
