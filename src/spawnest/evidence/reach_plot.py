"""Draw the counts of each reach in one panel."""

from collections.abc import Collection, Sequence
from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from spawnest.data.reaches import ReachCounts, ReddReach
from spawnest.plot_style import GREY, as_dates

_STYLES = (("#AA4499", "o"), ("#0072B2", "s"), ("#D55E00", "^"), ("#009E73", "D"))
_LONGEST_NAME = 24


def draw_reaches(
    axes: Axes,
    reaches: Sequence[ReachCounts | ReddReach],
    year: int,
    title: str,
    unit: str,
    dashed: Collection[object] = (),
) -> None:
    """Draw each reach's counts. Only the reaches with the highest sums get a colour and a name."""
    reaches = sorted(reaches, key=lambda reach: -reach.counts.sum())
    named = [reach for reach in reaches[: len(_STYLES)] if reach.counts.any()] or reaches[:1]
    for reach in reaches[len(named) :]:
        axes.plot(as_dates(reach.days, year), reach.counts, ".-", color=GREY, lw=0.4)
    for reach, (colour, marker) in zip(named, cycle(_STYLES)):
        dates, style = as_dates(reach.days, year), f"{marker}{'--' if reach in dashed else '-'}"
        label = f" {reach.name[:_LONGEST_NAME]}" if len(reaches) > 1 else None
        axes.plot(dates, reach.counts, style, color=colour, ms=4, lw=1, label=label)
    if reaches[len(named) :]:
        axes.plot([], [], ".-", color=GREY, lw=0.4, label="Other reaches")
    highest = max(float(reach.counts.max()) for reach in reaches)
    axes.set(title=title, ylabel=unit, ylim=(0, max(1.1 * highest, 1)))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
