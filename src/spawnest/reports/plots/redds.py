"""The figure of a season's surveys, which shows its redds beside any counts of live fish."""

from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from spawnest.data.season_data import SeasonData
from spawnest.plot_style import GREY, as_dates, label_dates, new_figure
from spawnest.reports.plots.season import draw_counts, draw_trapezoid

_STYLES = (("#AA4499", "o"), ("#0072B2", "s"), ("#D55E00", "^"), ("#009E73", "D"))
_LONGEST_NAME = 24


def _draw_redds(axes: Axes, season: SeasonData) -> None:
    """Draw each reach's counts. Only the reaches with the most redds get a colour and a name."""
    reaches = sorted(season.redds, key=lambda reach: -reach.found)
    named = [reach for reach in reaches[: len(_STYLES)] if reach.found] or reaches[:1]
    for reach in reaches[len(named) :]:
        axes.plot(as_dates(reach.days, season.key.season), reach.counts, ".-", color=GREY, lw=0.4)
    for reach, (colour, marker) in zip(named, cycle(_STYLES)):
        dates, label = as_dates(reach.days, season.key.season), reach.name[:_LONGEST_NAME]
        style = f"{marker}{'-' if reach.are_new else '--'}"
        axes.plot(dates, reach.counts, style, color=colour, ms=4, lw=1, label=f" {label}")
    if reaches[len(named) :]:
        axes.plot([], [], ".-", color=GREY, lw=0.4, label="Other reaches")
    kinds = sorted({"New" if reach.are_new else "Visible" for reach in reaches})
    room = 1.4 if len(reaches) > 1 else 1.1
    highest = max(float(reach.counts.max()) for reach in reaches)
    title = f"{' or '.join(kinds).capitalize()} redds"
    axes.set(title=title, ylabel="Redds", ylim=(0, max(room * highest, 1)))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    label_dates(axes)
    if len(reaches) > 1:
        axes.legend(loc="upper center", ncols=3, columnspacing=1, borderaxespad=0)


def draw_surveys(season: SeasonData, width: float, height: float = 3) -> Figure:
    """Draw a season's counts. With live fish and redds, each gets a panel of nearly this height."""
    if not season.redds:
        return draw_trapezoid(season, width, height)
    figure = new_figure(width, height * (1.8 if season.has_live else 1))
    panels = figure.subplots(1 + season.has_live, sharex=True, squeeze=False)[:, 0]
    if season.has_live:
        draw_counts(panels[0], season, shaded=True)
    _draw_redds(panels[-1], season)
    return figure
