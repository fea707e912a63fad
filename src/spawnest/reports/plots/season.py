"""The figures of one season: its counts, the fitted run, the searches and the profile."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spawnest.arrays import FloatArray
from spawnest.evidence.carcasses.display import draw_found_so_far
from spawnest.evidence.catalogue import METHODS
from spawnest.evidence.live.plot import draw_counts
from spawnest.evidence.live.state_space import Fit
from spawnest.inference.profile_intervals import ProfileInterval
from spawnest.inference.rescoring import best
from spawnest.plot_style import (
    GREY,
    as_dates,
    label_dates,
    label_fish,
    new_figure,
    room_for,
)
from spawnest.reports.plots.surveys import draw_added_layers, draw_surveys, finish_panel


def _draw_band(
    axes: Axes, days: FloatArray, runs: FloatArray, level: float, colour: str, label: str
) -> None:
    """Draw the median of the simulated runs as a line, and their interval as a band."""
    lower, middle, upper = np.quantile(runs, [(1 - level) / 2, 0.5, (1 + level) / 2], axis=0)
    axes.fill_between(days, lower, upper, color=colour, alpha=0.18, linewidth=0)
    axes.plot(days, middle, color=colour, label=label)


def _draw_run(present_axes: Axes, totals_axes: Axes, fit: Fit, colour: str) -> None:
    """Draw the fitted number of fish present, and the cumulative arrivals and deaths."""
    days, runs = fit.runs
    if not runs.present.size:
        return
    typical, surveyed = np.median(runs.present, axis=0), fit.season.days
    busy = days[typical >= 0.02 * typical.max()]
    shown = (days >= min(busy[0], surveyed[0]) - 5) & (days <= max(busy[-1], surveyed[-1]) + 5)
    dates, level = as_dates(days[shown], fit.season.key.season), fit.options.level
    present, arrived = runs.present[:, shown], runs.arrived[:, shown]
    _draw_band(present_axes, dates, present, level, colour, f"Fit, {level:.0%} band")
    _draw_band(totals_axes, dates, arrived, level, colour, "Arrived")
    _draw_band(totals_axes, dates, (arrived - present).clip(0), level, GREY, "Died")
    draw_found_so_far(totals_axes, fit.season)
    totals_axes.set(title="Arrivals and deaths", ylabel="Fish so far", ylim=(0, None))
    label_dates(totals_axes)
    label_fish(totals_axes.yaxis)
    totals_axes.legend(loc="upper left")


def _draw_searches(axes: Axes, fit: Fit, colour: str) -> None:
    """Draw the escapement at each iteration of each IF2 search, and highlight the best search."""
    top = best(fit.ends)
    for search, end in zip(fit.searches, fit.ends, strict=True):
        style = {"color": colour, "zorder": 3, "label": "Best"} if end is top else {"alpha": 0.45}
        iterations = np.arange(len(search.trace)) + 1
        axes.plot(iterations, np.exp(search.trace[:, 0]), **{"color": GREY} | style)
    axes.set(title="Searches", xlabel="IF2 iteration", ylabel="Escapement (fish)", yscale="log")
    label_fish(axes.yaxis)
    axes.legend()


def _draw_profile(axes: Axes, fit: Fit, interval: ProfileInterval, colour: str) -> None:
    """Draw the profile log-likelihood of escapement, with the estimate and its interval."""
    top = interval.smooth.max()
    points = [point for point in fit.profile if math.isfinite(point.score.loglik)]
    axes.errorbar(
        [math.exp(point.parameters[0]) for point in points],
        [point.score.loglik - top for point in points],
        [point.score.se for point in points],
        fmt=".",
        color=GREY,
        linewidth=0.8,
    )
    axes.plot(np.exp(interval.grid), interval.smooth - top, color=colour)
    axes.axhline(interval.cut - top, color=GREY, linestyle="--", linewidth=0.8)
    axes.axvline(math.exp(interval.estimate), color=colour, linewidth=0.8)
    axes.axvspan(math.exp(interval.lower), math.exp(interval.upper), color=colour, alpha=0.1)
    axes.set(title="Profile", xlabel="Escapement (fish)", xscale="log")
    axes.set(ylabel="Log-likelihood below the best", ylim=(max(axes.get_ylim()[0], -25), None))
    label_fish(axes.xaxis)


def draw_fit(fit: Fit) -> Figure:
    """Draw the four panels of a state-space fit, or only the counts if there is no estimate."""
    interval = fit.interval
    if interval is None:
        return draw_surveys(fit.season)
    figure, colour = (
        new_figure(9.5, 5.6, (room_for(math.exp(interval.upper)), 0.3, 0.5, 0.3)),
        METHODS[fit.method.name].colour,
    )
    (present, totals), (searches, profile) = figure.subplots(2, 2, height_ratios=(5, 4))
    _draw_run(present, totals, fit, colour)
    draw_counts(present, fit.season)
    draw_added_layers(present, fit.season)
    finish_panel(present)
    _draw_searches(searches, fit, colour)
    _draw_profile(profile, fit, interval, colour)
    return figure
