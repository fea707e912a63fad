"""The figure of the status over the years. Each status has its own shape as well as its colour."""

from collections.abc import Sequence
from textwrap import shorten

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spawnest.pipeline.multi_year_results import History
from spawnest.plot_style import GREY, label_fish, label_seasons, mark_goal, new_figure
from spawnest.population.status.rules import AMBER, GREEN, RED, UNKNOWN
from spawnest.population.status.years import YearStatus

MOST_PANELS, MOST_ROWS = 3, 40
_MARKS = {
    RED: ("v", "#B2182B"),
    AMBER: ("s", "#E69F00"),
    GREEN: ("^", "#00795A"),
    UNKNOWN: ("x", GREY),
}


def latest_status(history: History) -> YearStatus | None:
    return history.statuses[-1] if history.statuses else None


def worst_first(histories: Sequence[History]) -> list[History]:
    """Return the totals and then the streams, each from red to green and then unknown."""

    def place(one: History) -> tuple[bool, int]:
        return not one.streams, [*_MARKS].index(
            last.status if (last := latest_status(one)) else UNKNOWN
        )

    return sorted(histories, key=place)


def _draw_statuses(
    axes: Axes, histories: Sequence[History], heights: Sequence[float], size: float
) -> None:
    for status, (shape, colour) in _MARKS.items():
        points = [
            (year.season, height)
            for history, height in zip(histories, heights, strict=True)
            for year in history.statuses
            if year.status == status
        ]
        x, y = [x for x, _ in points], [y for _, y in points]
        axes.plot(x, y, shape, color=colour, markersize=size, label=status.capitalize())


def _draw_panel(axes: Axes, history: History, size: float) -> None:
    """Draw one series' escapements and goal, with its statuses in a row above them."""
    years = [year for year in history.years if year.estimate is not None]
    seasons, fish = [year.season for year in years], [year.estimate or 0 for year in years]
    lower, upper = (
        [getattr(y, end) or y.estimate or 0 for y in years] for end in ("lower", "upper")
    )
    top = max(
        1,
        history.goal_upper or history.goal or 0,
        *history.benchmarks,
        min(max(upper, default=0), 2 * max(fish, default=0)),
    )
    _draw_statuses(axes, [history], [1.12 * top], size)
    axes.vlines(seasons, lower, [min(x, top) for x in upper], color="#332288", linewidth=0.8)
    label = "Index" if history.is_index else "Escapement"
    axes.plot(seasons, fish, "o", color="#332288", markersize=3.5, label=label, clip_on=False)
    if history.goal:
        mark_goal(axes, history.goal, history.goal_upper)
    lines = zip(history.benchmarks, ("Lower", "Upper"), (RED, GREEN), strict=False)
    for benchmark, end, status in lines:
        axes.axhline(benchmark, color=_MARKS[status][1], linestyle=":", label=f"{end} benchmark")
    axes.set(title=shorten(history.name, 70), ylabel="Fish", ylim=(0, 1.22 * top))
    axes.spines.left.set_bounds(0, top)
    axes.set_yticks([tick for tick in axes.get_yticks() if tick <= top])
    label_fish(axes.yaxis)


def draw_statuses(histories: Sequence[History]) -> Figure:
    """Draw a panel for each of a few series, or only a row of statuses for each of many."""
    shown = worst_first(histories)[:MOST_ROWS]
    seasons = [year.season for one in shown for year in one.years]
    seasons += [year.season for one in shown for year in one.statuses]
    size = max(2.5, min(7, 300 / (max(seasons) - min(seasons) + 1)))
    if len(shown) <= MOST_PANELS:
        figure = new_figure(7.5, 1.2 + 1.3 * len(shown))
        panels = figure.subplots(len(shown), sharex=True, squeeze=False)[:, 0]
        for axes, history in zip(panels, shown, strict=True):
            _draw_panel(axes, history, size)
    else:
        figure = new_figure(7.5, 1 + 0.19 * len(shown))
        panels = figure.subplots(squeeze=False)[0]
        _draw_statuses(panels[0], shown, range(len(shown)), size)
        names = [shorten(one.name, 40) for one in shown]
        panels[0].set_yticks(range(len(shown)), names, fontsize=8)
        panels[0].set_ylim(len(shown) - 0.4, -0.6)
    label_seasons(panels[-1], seasons, 10)
    marks = dict[str, Artist]()
    for axes in panels:
        handles, labels = axes.get_legend_handles_labels()
        marks.update(zip(labels, handles, strict=True))
    figure.legend(
        marks.values(), [*marks], loc="outside upper center", ncols=6 if len(marks) <= 6 else 4
    )
    return figure
