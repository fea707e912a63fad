"""The figures of the statistical power to detect a decline."""

from collections.abc import Sequence

import matplotlib as mpl
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spawnest.design.own_stream import OwnPower
from spawnest.design.power import CENSUS, GOAL, INDICES, Answer
from spawnest.design.wording import label
from spawnest.evidence.catalogue import METHODS
from spawnest.plot_style import GREY, new_figure


def power_axis(axes: Axes) -> None:
    """Format the vertical axis as power in percent, with a dotted line at the target power."""
    axes.set_ylim(0, 1.02)
    axes.axhline(GOAL, color=GREY, linewidth=0.7, linestyle=":")
    axes.yaxis.set_major_formatter(ticker.PercentFormatter(1))
    axes.xaxis.set_major_locator(ticker.MaxNLocator(integer=True, min_n_ticks=1))


def draw_designs(designs: Sequence[Answer], census: Answer, years: int) -> Figure:
    """Draw each method's power against the number of surveys, with a line for each spacing.

    The last panel shows the typical error of one season's trapezoid estimate.
    """
    figure = new_figure(9.5, 6.4)
    *panels, precision = figure.subplots(2, 2, sharex=True).ravel()
    spacings = sorted({answer.spacing for answer in designs if answer.spacing}) or [0.0]
    colours = mpl.colormaps["viridis"](np.linspace(0, 0.85, len(spacings)))
    for axes, method in zip(panels, INDICES, strict=True):
        for spacing, colour in zip(spacings, colours, strict=True):
            own = [a for a in designs if a.method == method and a.spacing in (spacing, None)]
            style = {"color": colour, "marker": "o", "markersize": 3.5}
            name = f"{spacing:g} days apart" if spacing else "One survey"
            x = np.array([answer.surveys for answer in own], float)
            axes.plot(x, [answer.power for answer in own], label=name, **style)
            if method == "trapezoid":
                precision.plot(x, np.array([a.season_error for a in own], float), **style)
        axes.axhline(census.power, color="black", linewidth=1, linestyle="--", label=label(CENSUS))
        axes.set(title=label(method), ylabel=f"Power in {years} years")
        power_axis(axes)
    precision.set(title="One season's trapezoid", ylabel="Typical error", ylim=(0, None))
    precision.yaxis.set_major_formatter(ticker.PercentFormatter(1, decimals=0))
    for axes in (panels[2], precision):
        axes.set_xlabel("Surveys a year")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=6)
    return figure


def draw_own_power(found: OwnPower) -> Figure:
    """Draw the power of a series' own survey schedule against the number of years."""
    figure = new_figure(7.5, 3.2)
    axes = figure.subplots()
    for method, powers in found.by_years.items():
        colour, line = ("black", "--") if method == CENSUS else (METHODS[method].colour, "-")
        axes.plot(np.arange(len(powers)) + 3, powers, line, color=colour, label=label(method))
    axes.set(xlabel="Years of surveys", ylabel="Power")
    power_axis(axes)
    axes.legend(loc="lower right")
    return figure
