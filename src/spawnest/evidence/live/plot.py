"""Draw a season's counts of live fish, and the outline of their trapezoid."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from spawnest.data.record import Entry
from spawnest.data.season_data import SeasonData
from spawnest.evidence.catalogue import METHODS
from spawnest.evidence.live.rules import FROM_THE_MODEL
from spawnest.models.curves import normal_run
from spawnest.models.default.doubtful_counts import doubtful_survey
from spawnest.plot_style import as_dates, label_fish

_DOUBT_COLOUR = "#CC3311"


def _mark_doubtful_count(axes: Axes, season: SeasonData) -> None:
    """Draw a ring around the doubtful count, if there is one."""
    if (doubted := doubtful_survey(season)) is None:
        return
    place = as_dates(season.days, season.key.season)[doubted], season.expanded[doubted]
    ring: dict[str, Any] = {"markerfacecolor": "none", "markersize": 11, "markeredgewidth": 1.6}
    axes.plot(*place, "o", color=_DOUBT_COLOUR, label="Doubtful count", clip_on=False, **ring)


def draw_counts(
    axes: Axes, season: SeasonData, shaded: bool = False, with_trapezoid: bool = True
) -> None:
    """Draw the counts, expanded for detection and coverage, and the outline of the trapezoid."""
    year, life = season.key.season, season.survey_life
    if with_trapezoid and math.isfinite(life):
        days, present = season.daily()
        corners = as_dates(np.array([days[0] - life, *days, days[-1] + life]), year)
        colour = METHODS["trapezoid"].colour
        if shaded:
            axes.fill_between(corners, [0, *present, 0], color=colour, alpha=0.15, linewidth=0)
        axes.plot(corners, [0, *present, 0], "--", color=colour, linewidth=1.2, label="Trapezoid")
    surveyed = as_dates(season.days, year)
    label = "Counts" if (season.seen_share == 1).all() else "Expanded counts"
    axes.plot(surveyed, season.expanded, "o", color="black", markersize=4.5, label=label)
    _mark_doubtful_count(axes, season)
    axes.set(title="Fish present", ylabel="Fish")
    label_fish(axes.yaxis)


def draw_fitted_run(axes: Axes, entry: Entry, fit: Mapping[str, float | None]) -> None:
    """Draw the smooth run behind a model's estimate. `fit` has the estimate's diagnostics."""
    season, row, peak, spread = entry.season, entry.row, fit.get("peak_day"), fit.get("spread")
    if not (row.basis in FROM_THE_MODEL and row.estimate and peak is not None and spread):
        return
    life = season.survey_life
    first, last = (
        min(season.days[0], peak - 2.5 * spread),
        max(season.days[-1], peak + life + 2.5 * spread),
    )
    days = np.linspace(first, last, 200)
    # Known seasons may have corrected the stated values, by which the counts are expanded.
    corrected = (fit.get("fish_days_per_fish") or 1) / (fit.get("stated_fish_days_per_fish") or 1)
    present = row.estimate * corrected * normal_run(days, peak, spread, life) + season.residents
    dates = as_dates(days, season.key.season)
    axes.plot(dates, present, color=METHODS["pooled"].colour, label="Fitted run", zorder=1)
