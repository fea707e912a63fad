"""The figure of one series' escapement in each season."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from spawnest.data.estimate import Result
from spawnest.estimators.registry import METHODS
from spawnest.reports.plots.style import label_fish, label_seasons, new_figure


def draw_escapement(results: Sequence[Result], methods: Sequence[str]) -> Figure:
    """Draw one series' estimates and intervals, by each of `methods`.

    A point is hollow if the first or last count was the highest, so that the surveys may have
    missed the peak. A line is dotted if one of the interval's limits is unknown.
    """
    figure = new_figure(9.5, 3.8)
    axes = figure.subplots()
    for place, (name, marker) in enumerate(zip(methods, "sod^v<>PX", strict=False)):
        method, shift = METHODS[name], 0.24 * (place - (len(methods) - 1) / 2)
        axes.plot([], [], marker, color=method.colour, label=method.label)
        for result in results:
            if result.method != name or result.estimate is None:
                continue
            year, fish = result.season + shift, result.estimate
            closed = result.lower is not None and result.upper is not None
            limits = (result.lower or fish, result.upper or fish)
            axes.vlines(year, *limits, color=method.colour, linestyle="-" if closed else ":")
            cut_off = {"peak_first", "peak_last"} & set(result.flags)
            face = "white" if cut_off else method.colour
            axes.plot(year, fish, marker, color=method.colour, markerfacecolor=face, markersize=5.5)
    axes.set(ylabel="Escapement (fish)", ylim=(0, None))
    label_seasons(axes, [result.season for result in results])
    label_fish(axes.yaxis)
    axes.grid(axis="y", alpha=0.25)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=len(methods))
    return figure
