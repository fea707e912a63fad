"""The figure of a season's surveys, with a panel for each kind of count."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spawnest.data.season_data import SeasonData
from spawnest.evidence import KINDS
from spawnest.evidence.catalogue import SURVEYED
from spawnest.evidence.display import displays_in
from spawnest.evidence.live.plot import draw_counts
from spawnest.evidence.rules import kinds_in
from spawnest.plot_style import label_dates, new_figure, room_for

_LEGEND_COLUMNS = 3


def finish_panel(axes: Axes) -> None:
    """Give a panel its dates, and its legend in a space of its own above the counts."""
    entries = len(axes.get_legend_handles_labels()[1])
    room = 1 + 0.14 * math.ceil(entries / _LEGEND_COLUMNS)
    axes.set(ylim=(0, max(room * axes.get_ylim()[1], 1)))
    if not axes.get_xlabel():
        label_dates(axes)
    if entries:
        # Without a frame, the legend's dot looks like a count.
        style: dict[str, Any] = {"columnspacing": 1, "borderaxespad": 0, "frameon": True}
        axes.legend(loc="upper center", ncols=_LEGEND_COLUMNS, **style)


def draw_added_layers(axes: Axes, season: SeasonData) -> None:
    """Draw the kinds of evidence that have no panel of their own."""
    for display in displays_in(season, (kind for kind in KINDS if kind.adds_to)):
        display.draw(axes, season)


def draw_counts_so_far(season: SeasonData, width: float) -> Figure:
    """Draw the live counts of a run that is under way. A trapezoid would show it as ended."""
    figure = new_figure(width, 3)
    draw_counts(axes := figure.subplots(), season, with_trapezoid=False)
    finish_panel(axes)
    return figure


def draw_surveys(
    season: SeasonData, width: float = 9.5, height: float = 3, others: Sequence[SeasonData] = ()
) -> Figure:
    """Draw a season's counts. The sizes are in inches, and each panel has nearly this height.

    Those of the `others` that are of its series help to fill its gaps.
    """
    displays = displays_in(season, SURVEYED)
    # Fixed margins halve the time of drawing, and the commonest figure needs no other layout.
    is_plain = kinds_in(season) == [SURVEYED[0]]
    margins = (room_for(season.expanded.max()), 0.3, 0.3, 0.3) if is_plain else None
    figure = new_figure(width, height * (0.2 + 0.8 * len(displays)), margins)
    panels = figure.subplots(len(displays), squeeze=False)[:, 0]
    for axes, display in zip(panels, displays, strict=True):
        display.draw(axes, season)
        display.draw_estimate(axes, season, others)
    draw_added_layers(panels[0], season)
    # A panel whose horizontal axis is not of dates has labelled it.
    dated = [axes for axes in panels if not axes.get_xlabel()]
    ends = [end for axes in dated for end in axes.get_xlim()]
    for axes in dated:
        axes.set_xlim(min(ends), max(ends))
    for axes in panels:
        finish_panel(axes)
    return figure
