"""The figures of one season: its counts, the fitted run, the searches and the profile."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spawnest.arrays import FloatArray
from spawnest.data.season_data import SeasonData
from spawnest.estimators.registry import METHODS
from spawnest.evidence.live.state_space import Fit
from spawnest.inference.profile_intervals import ProfileInterval
from spawnest.inference.rescoring import best
from spawnest.models.default.doubtful_counts import doubtful_survey
from spawnest.plot_style import (
    GREY,
    as_dates,
    label_dates,
    label_fish,
    new_figure,
    room_for,
)

_CARCASS_COLOUR, _DOUBT_COLOUR = "#117733", "#CC3311"


def _draw_carcasses(axes: Axes, season: SeasonData) -> None:
    """Draw the carcasses of each survey as they were counted, if any were found."""
    if (dead := season.carcasses) is None:
        return
    dates = as_dates(season.days, season.key.season)
    label = "New carcasses" if season.carcasses_are_new else "Carcasses"
    style: dict[str, Any] = {"markerfacecolor": "white", "markersize": 4.5, "linewidth": 0.7}
    searched = ~np.isnan(dead)
    axes.plot(dates[searched], dead[searched], "v-", color=_CARCASS_COLOUR, label=label, **style)


def _draw_carcasses_so_far(axes: Axes, season: SeasonData) -> None:
    """Draw the running total of new carcasses, which can be compared with the fitted deaths."""
    if season.new_dead is not None and season.carcasses_are_new:
        dates, found = as_dates(season.days, season.key.season), np.nancumsum(season.new_dead)
        axes.step(dates, found, where="post", color=_CARCASS_COLOUR, label="Carcasses found")


def _mark_doubtful_count(axes: Axes, season: SeasonData) -> None:
    """Draw a ring around the doubtful count, if there is one."""
    if (doubted := doubtful_survey(season)) is None:
        return
    place = as_dates(season.days, season.key.season)[doubted], season.expanded[doubted]
    ring: dict[str, Any] = {"markerfacecolor": "none", "markersize": 11, "markeredgewidth": 1.6}
    axes.plot(*place, "o", color=_DOUBT_COLOUR, label="Doubtful count", clip_on=False, **ring)


def draw_counts(axes: Axes, season: SeasonData, shaded: bool = False) -> None:
    """Draw the counts, expanded for detection and coverage, and the outline of the trapezoid."""
    year, life = season.key.season, season.survey_life
    if math.isfinite(life):
        days, present = season.daily()
        corners = as_dates(np.array([days[0] - life, *days, days[-1] + life]), year)
        colour = METHODS["trapezoid"].colour
        if shaded:
            axes.fill_between(corners, [0, *present, 0], color=colour, alpha=0.15, linewidth=0)
        axes.plot(corners, [0, *present, 0], "--", color=colour, linewidth=1.2, label="Trapezoid")
    surveyed = as_dates(season.days, year)
    label = "Counts" if (season.seen_share == 1).all() else "Expanded counts"
    axes.plot(surveyed, season.expanded, "o", color="black", markersize=4.5, label=label)
    _draw_carcasses(axes, season)
    _mark_doubtful_count(axes, season)
    # The axis is extended upward to leave room for each row of the legend.
    room = 1 + 0.12 * math.ceil(len(axes.get_legend_handles_labels()[1]) / 3)
    axes.set(title="Fish present", ylabel="Fish", ylim=(0, max(room * axes.get_ylim()[1], 1)))
    label_dates(axes)
    label_fish(axes.yaxis)
    axes.legend(loc="upper center", ncols=3, columnspacing=1, borderaxespad=0)


def draw_trapezoid(season: SeasonData, width: float = 9.5, height: float = 3) -> Figure:
    """Draw a season's counts and the trapezoid's area. The width and height are in inches."""
    figure = new_figure(width, height, (room_for(season.expanded.max()), 0.3, 0.3, 0.3))
    draw_counts(figure.subplots(), season, shaded=True)
    return figure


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
    _draw_carcasses_so_far(totals_axes, fit.season)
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
        return draw_trapezoid(fit.season)
    figure, colour = (
        new_figure(9.5, 5.6, (room_for(math.exp(interval.upper)), 0.3, 0.5, 0.3)),
        METHODS[fit.method.name].colour,
    )
    (present, totals), (searches, profile) = figure.subplots(2, 2, height_ratios=(5, 4))
    _draw_run(present, totals, fit, colour)
    draw_counts(present, fit.season)
    _draw_searches(searches, fit, colour)
    _draw_profile(profile, fit, interval, colour)
    return figure
