"""Figures 1 and 2 of Szerlong and Rundio (2008)."""

import matplotlib as mpl
import pandas as pd
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure

from spawnest.plot_style import new_figure
from spawnest.studies.szerlong.study import CHOICES, DETECTIONS, ESCAPEMENTS, THETA0, THETA1S

_LEVELS = (-20, -10, -5, 5, 10, 20, 50, 100)


def draw_mortality(grid: pd.DataFrame) -> Figure:
    """Draw the median fitted mortality and the true mortality against the day of the run."""
    figure, days = new_figure(9.5, 3.8), CHOICES["main"].days[[0, -1]]
    colours = mpl.colormaps["viridis"]([0, 0.45, 0.8])
    for axes, theta1 in zip(figure.subplots(1, 2), (THETA1S[0], THETA1S[-1]), strict=True):
        axes.plot(days, THETA0 + theta1 * days, color="black", linewidth=2.5, label="The truth")
        cells = grid[grid.true_theta1 == theta1].set_index(["true_escapement", "detection"])
        for fish, line in ((ESCAPEMENTS[0], ":"), (ESCAPEMENTS[-1], "--")):
            for seen, colour in zip(DETECTIONS[::2], colours, strict=True):
                mortality = cells.theta0[fish, seen] + cells.theta1[fish, seen] * days
                axes.plot(
                    days, mortality, line, color=colour, label=f"{fish:,} fish, {seen:g} seen"
                )
        axes.set(title=f"θ1 = {theta1:g}", xlabel="Day of the run", ylim=(0, None))
        axes.set_ylabel("Deaths per fish per day")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right center")
    return figure


def draw_bias(grid: pd.DataFrame) -> Figure:
    """Draw the bias of escapement against detection and θ1, with a panel for each run size.

    A cell is coloured only if its bias is more than two standard errors from zero.
    """
    figure = new_figure(9.5, 6)
    colours = mpl.colormaps["RdBu_r"]([0.2, 0.3, 0.4, 0.5, 0.6, 0.68, 0.76, 0.85, 0.95])
    shading, levels = ListedColormap(colours), BoundaryNorm(_LEVELS, len(colours), extend="both")
    panels = figure.subplots(2, 2, sharex=True, sharey=True)
    for axes, fish in zip(panels.ravel(), ESCAPEMENTS, strict=True):
        cells = grid[grid.true_escapement == fish]
        clear = cells.assign(bias=cells.bias.where(cells.bias.abs() > 2 * cells.bias_se, 0))
        bias = 100 * clear.pivot_table("bias", "true_theta1", "detection")
        shades = axes.pcolormesh(bias.columns, bias.index, bias, cmap=shading, norm=levels)
        for cell in cells.to_dict("records"):
            axes.annotate(
                f"{100 * cell['bias']:+.0f}\n± {100 * cell['bias_se']:.0f}",
                (cell["detection"], cell["true_theta1"]),
                ha="center",
                va="center",
                fontsize=8.5,
                bbox={"facecolor": "white", "edgecolor": "#999999", "boxstyle": "round,pad=0.2"},
            )
        axes.set(title=f"{fish:,} fish")
        axes.set(xticks=DETECTIONS, yticks=THETA1S, xlabel="Detection", ylabel="θ1")
        axes.label_outer()
    figure.colorbar(shades, ax=panels, label="Bias of the median escapement, %", shrink=0.8)
    return figure
