"""The figures of the summary: a series with its goal, and this year's seasons as small panels."""

import math
from collections.abc import Mapping, Sequence
from textwrap import shorten
from typing import NamedTuple

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spawnest.data.record import Entry
from spawnest.data.season import series_name
from spawnest.data.season_data import SeasonData
from spawnest.evidence.catalogue import COMBINED, METHODS, RECOMMENDED, SURVEYED
from spawnest.evidence.display import displays_in
from spawnest.evidence.live.plot import draw_counts, draw_fitted_run
from spawnest.plot_style import label_fish, label_seasons, mark_goal, new_figure

_COLOUR, _COLUMNS = METHODS[RECOMMENDED].colour, 3


class Point(NamedTuple):
    season: int
    value: float
    lower: float | None
    upper: float | None
    is_filled: bool = False


class Series(NamedTuple):
    name: str
    unit: str
    points: Sequence[Point]
    goal: float | None
    goal_upper: float | None

    @property
    def top(self) -> float:
        """The height at which a very wide interval is cut."""
        return 2.5 * max(1, self.goal_upper or self.goal or 0, *(x.value for x in self.points))

    @property
    def is_cut(self) -> bool:
        return any((one.upper or 0) > self.top for one in self.points)


def _draw_series(axes: Axes, series: Series) -> None:
    for is_filled, face in ((False, _COLOUR), (True, "white")):
        if own := [one for one in series.points if one.is_filled == is_filled]:
            label = "With streams filled in" if is_filled else "All streams counted"
            label = label if any(one.is_filled for one in series.points) else "The year's number"
            x, y = [one.season for one in own], [one.value for one in own]
            axes.plot(
                x, y, "o", color=_COLOUR, mfc=face, ms=4.5, label=label, zorder=3, clip_on=False
            )
    for one in series.points:
        axes.vlines(one.season, one.lower or one.value, one.upper or one.value, _COLOUR, lw=0.9)
    if series.goal:
        mark_goal(axes, series.goal, series.goal_upper)
    top = min(max(axes.get_ylim()[1], 1), series.top)
    axes.set(title=shorten(series.name, 70), ylabel=series.unit, ylim=(0, top))
    label_seasons(axes, [one.season for one in series.points], 12)
    axes.set_xlabel("")
    label_fish(axes.yaxis)
    axes.grid(axis="y", alpha=0.25)


def _with_legend(figure: Figure) -> Figure:
    """Give the figure one legend for all its panels, if there are marks to tell apart."""
    marks = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if len(marks) > 1:
        figure.legend(
            marks.values(), [*marks], loc="outside lower center", ncols=min(len(marks), 5)
        )
    return figure


def draw_series(every: Sequence[Series]) -> Figure:
    figure = new_figure(7.5, 1 + 1.7 * len(every))
    for axes, series in zip(figure.subplots(len(every), squeeze=False)[:, 0], every, strict=True):
        _draw_series(axes, series)
    return _with_legend(figure)


def _draw_season(
    axes: Axes, entry: Entry, fit: Mapping[str, float | None], others: Sequence[SeasonData]
) -> None:
    displays, basis = displays_in(entry.season, SURVEYED), entry.row.basis
    # The panel shows the counts that matter most, and a measure matters more than a survey.
    measures = [
        one for one in displays if one.kind.measures and basis in (COMBINED, *one.kind.methods)
    ]
    if entry.season.has_live and not measures:
        draw_counts(axes, entry.season, with_trapezoid=entry.row.basis == "trapezoid")
        draw_fitted_run(axes, entry, fit)
    else:
        display = (measures or displays)[0]
        display.draw(axes, entry.season)
        display.draw_estimate(axes, entry.season, others)
    axes.set_title(shorten(series_name(entry.row.key[:3]), 36, placeholder="..."), size=9)
    axes.set_ylim(0, max(axes.get_ylim()[1], 1))
    first, last = axes.get_xlim()
    if not axes.get_xlabel():
        axes.set_xticks(np.linspace(first, last, 7)[1::2].round())
        axes.xaxis.set_major_formatter(dates.DateFormatter("%d %b"))
    axes.tick_params(labelsize=8)


def draw_panels(
    seasons: Sequence[tuple[Entry, Mapping[str, float | None]]], others: Sequence[SeasonData] = ()
) -> Figure:
    """Draw each season's counts and its fit, which is given by the diagnostics of its estimate."""
    columns = min(len(seasons), _COLUMNS)
    rows = math.ceil(len(seasons) / columns)
    figure = new_figure(7.5, 0.6 + 1.55 * rows + 0.3 * (rows == 1))
    for at, (entry, fit) in enumerate(seasons):
        _draw_season(figure.add_subplot(rows, columns, at + 1), entry, fit, others)
    return _with_legend(figure)
