"""Draw a season's counts of live fish, and the outline of their trapezoid."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from spawnest.data.season_data import SeasonData
from spawnest.evidence.catalogue import METHODS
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
    _mark_doubtful_count(axes, season)
    axes.set(title="Fish present", ylabel="Fish")
    label_fish(axes.yaxis)
