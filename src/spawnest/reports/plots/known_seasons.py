"""The figure of a series' known totals against its index."""

import numpy as np
from matplotlib.figure import Figure

from spawnest.evidence.catalogue import METHODS, RECOMMENDED
from spawnest.plot_style import GREY, label_fish, new_figure
from spawnest.reports.known_seasons import Calibration

_COLOUR = METHODS[RECOMMENDED].colour
_MOST_NAMED = 12


def draw_calibration(calibration: Calibration) -> Figure:
    """Draw the known seasons, the fitted factor, and the latest estimate with its interval."""
    figure = new_figure(7.5, 3.8)
    axes, latest = figure.subplots(), calibration.estimated[-1:]
    known = [*calibration.known, *calibration.set_aside]
    ends = np.quantile([index for index, _ in (*known, *latest)], [0, 1]) * [0.75, 1.35]
    label = f"Fitted factor: {calibration.factor:.3g}"
    axes.plot(ends, ends * calibration.factor, color=GREY, linewidth=1, label=label)
    for points, marker, label in (
        (calibration.known, "o", "Known total"),
        (calibration.set_aside, "x", "Doubtful total, not used"),
    ):
        if points:
            xs, ys = [index for index, _ in points], [row.estimate or 0 for _, row in points]
            axes.plot(xs, ys, marker, color="black", markersize=5, label=label)
    for index, row in known if len(known) <= _MOST_NAMED else ():
        place = (index, row.estimate or 0)
        axes.annotate(str(row.season), place, (4, 3), textcoords="offset points", fontsize=7)
    for index, row in latest:
        fish = row.estimate or 0
        axes.vlines(index, row.lower or fish, row.upper or fish, color=_COLOUR, linewidth=1.5)
        axes.plot(index, fish, "D", color=_COLOUR, label=f"Estimate for {row.season}")
    axes.set(xscale="log", yscale="log", ylabel="Escapement (fish)")
    axes.set_xlabel(calibration.index_name.capitalize())
    label_fish(axes.xaxis)
    label_fish(axes.yaxis)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=4)
    return figure
