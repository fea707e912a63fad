"""The figure of one series' escapement in each season."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spawnest.analysis.recommended import known_estimate
from spawnest.data.estimate import Result
from spawnest.data.season_data import SeasonData
from spawnest.evidence.catalogue import METHODS
from spawnest.plot_style import label_fish, label_seasons, new_figure


def _draw_known(axes: Axes, seasons: Sequence[SeasonData], level: float) -> None:
    """Draw each known escapement as a star, on a bar that spans the season's estimates."""
    known = {one.key.season: known_estimate(one.known, level) for one in seasons if one.known}
    for year, found in known.items():
        fish = found.estimate or 0.0
        axes.hlines(fish, year - 0.42, year + 0.42, color="black", linewidth=0.8)
        axes.vlines(year + 0.42, found.lower or fish, found.upper or fish, color="black")
        axes.plot(year + 0.42, fish, "*", color="black", markersize=9)
    if known:
        axes.plot([], [], "*", color="black", markersize=9, label="Known")


def draw_escapement(
    results: Sequence[Result], methods: Sequence[str], seasons: Sequence[SeasonData] = ()
) -> Figure:
    """Draw one series' estimates and intervals by each of `methods`, and the known `seasons`.

    A point is hollow if the first or last count was the highest, so that the surveys may have
    missed the peak. A line is dotted if one of the interval's limits is unknown.
    """
    figure = new_figure(9.5, 3.8)
    axes = figure.subplots()
    # The recommended estimate would only repeat one of the others.
    methods = [name for name in methods if name != "recommended"] or methods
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
    if results:
        _draw_known(axes, seasons, results[0].level)
    axes.set(ylabel="Escapement (fish)", ylim=(0, None))
    label_seasons(axes, [result.season for result in results])
    label_fish(axes.yaxis)
    axes.grid(axis="y", alpha=0.25)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=len(methods) + 1)
    return figure
