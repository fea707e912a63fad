"""The figure of the numbers on record for one series."""

from collections.abc import Sequence
from typing import Literal

from matplotlib.figure import Figure

from spawnest.data.record import RecordRow
from spawnest.evidence.catalogue import METHODS
from spawnest.plot_style import label_fish, label_seasons, mark_goal, new_figure, room_for

_COLOUR = METHODS["recommended"].colour


def draw_record(
    rows: Sequence[RecordRow], goal: float | None = None, goal_upper: float | None = None
) -> Figure:
    """Draw each season's estimate and interval, with the usual method's estimate beside it."""
    highest = max(
        x or 0
        for row in rows
        for x in (row.estimate, row.upper, row.usual_estimate, goal_upper or goal)
    )
    figure = new_figure(7.5, 3.1, (room_for(highest), 0.15, 0.5, 0.35))
    axes = figure.subplots()
    estimated = [row for row in rows if row.estimate is not None]
    for status, face in (("preliminary", "white"), ("final", _COLOUR)):
        if own := [row for row in estimated if row.status == status]:
            points = [row.season for row in own], [row.estimate or 0 for row in own]
            label = f"Escapement, {status}"
            axes.plot(*points, "o", color=_COLOUR, mfc=face, label=label, clip_on=False, zorder=3)
    for is_closed in (True, False):
        own = [row for row in estimated if bool(row.lower and row.upper) == is_closed]
        lower, upper = (
            [getattr(r, end) or r.estimate or 0 for r in own] for end in ("lower", "upper")
        )
        style: Literal["-", ":"] = "-" if is_closed else ":"
        axes.vlines([row.season for row in own], lower, upper, color=_COLOUR, linestyles=style)
    shift = 0.012 * (rows[-1].season - rows[0].season + 2)
    for method in dict.fromkeys(row.usual_method for row in rows):
        usual = [r for r in rows if r.usual_method == method and r.usual_estimate is not None]
        if usual:
            places = [r.season + shift for r in usual], [r.usual_estimate or 0 for r in usual]
            colour, label = METHODS[method].colour, f"Usual method ({method})"
            axes.plot(*places, "s", color=colour, markersize=4, label=label, clip_on=False)
    if goal:
        mark_goal(axes, goal, goal_upper)
    axes.set(ylabel="Fish", ylim=(0, max(axes.get_ylim()[1], 1)))
    label_seasons(axes, [row.season for row in rows], 14)
    label_fish(axes.yaxis)
    axes.grid(axis="y", alpha=0.25)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=4)
    return figure
