"""The figure of the trend and the run timing of one series or total."""

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spawnest.evidence.catalogue import METHODS
from spawnest.pipeline.multi_year_results import History
from spawnest.plot_style import (
    GREY,
    as_dates,
    label_fish,
    label_seasons,
    mark_goal,
    new_figure,
)
from spawnest.population.trends import Trend

_COLOUR = METHODS["pooled"].colour
_LINES = {"all": ("#000000", "All seasons"), "recent": ("#D55E00", "Recent seasons")}


def _draw_trend(axes: Axes, trend: Trend) -> None:
    """Draw a fitted trend line, and shade its interval."""
    if not (trend.midpoint and trend.first_season and trend.last_season and trend.band):
        return
    years = np.linspace(trend.first_season, trend.last_season, len(trend.band))
    line = trend.midpoint * (1 + (trend.rate or 0)) ** (years - years.mean())
    colour, label = _LINES[trend.period]
    label, style = (f"{label}, {trend.line}" if trend.line else label), "--" * (trend.line == "odd")
    axes.plot(years, line, style or "-", color=colour, linewidth=1.2, label=label)
    axes.fill_between(years, *np.transpose(trend.band), color=colour, alpha=0.1, linewidth=0)


def _draw_escapements(axes: Axes, history: History) -> None:
    """Draw each season's estimate and interval, the trend lines and the goal."""
    for year in history.years:
        if year.estimate:
            limits = (year.lower or year.estimate, year.upper or year.estimate)
            axes.vlines(year.season, *limits, color=_COLOUR, linewidth=1)
            face = (
                "white"
                if {"streams_filled", "no_fish", "still_running"} & {*year.flags}
                else _COLOUR
            )
            axes.plot(year.season, year.estimate, "o", color=_COLOUR, mfc=face, markersize=4.5)
    for trend in history.trends:
        _draw_trend(axes, trend)
    if history.goal:
        mark_goal(axes, history.goal, history.goal_upper)
    axes.set(
        title="Trend", ylabel="Index" if history.is_index else "Escapement (fish)", yscale="log"
    )
    label_fish(axes.yaxis)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=3)


def _draw_timing(axes: Axes, history: History) -> None:
    """Draw the date on which arrivals peaked in each season, with its interval."""
    timed = [year for year in history.years if year.peak_day]
    seasons = [year.season for year in timed]
    peak, earliest, latest = as_dates(np.array([year.peak_day for year in timed]).T, 2001)
    axes.vlines(seasons, earliest, latest, color=_COLOUR, linewidth=1)
    axes.plot(seasons, peak, "o", color=_COLOUR, markersize=4.5)
    axes.axhline(float(np.median(peak)), color=GREY, linewidth=0.8)
    axes.set(title="Peak of arrivals")
    axes.yaxis.set_major_locator(dates.AutoDateLocator(minticks=3, maxticks=8))
    axes.yaxis.set_major_formatter(dates.DateFormatter("%d %b"))


def draw_history(history: History) -> Figure:
    """Draw the escapements with their trend. For one stream, also draw when each run peaked."""
    figure = new_figure(9.5, 3.6)
    timed = any(year.peak_day for year in history.years)
    panels = figure.subplots(1, 1 + timed, squeeze=False)[0]
    _draw_escapements(panels[0], history)
    if timed:
        _draw_timing(panels[1], history)
    for axes in panels:
        label_seasons(axes, [year.season for year in history.years], 18 // len(panels))
    return figure
