"""Show carcasses beside the counts of live fish."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from spawnest.data.formatting import fish
from spawnest.data.record import Entry
from spawnest.data.season_data import SeasonData
from spawnest.evidence.carcasses import LEAVE_ALIVE, RECOVERY
from spawnest.evidence.display import Display, WorkTable, span, stated_line
from spawnest.evidence.live.rules import FROM_THE_MODEL

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOUR = "#117733"


def _in_the_model(seasons: Sequence[SeasonData]) -> str:
    kinds = {"new carcasses" if one.carcasses_are_new else "all carcasses seen" for one in seasons}
    given = [one.carcass_recovery for one in seasons if one.carcass_recovery is not None]
    recovery = "was estimated, from a wide prior"
    if given:
        recovery = f"was given as {span(given, '.0%')}" + f", or else {recovery}" * (
            len(given) < len(seasons)
        )
    return (
        f"Counts of {' or '.join(sorted(kinds))} were fitted together with the live counts. The "
        f"share of the dead fish that the surveys find {recovery}."
    )


def draw_found_so_far(axes: "Axes", season: SeasonData) -> None:
    """Draw the running total of new carcasses, which can be compared with the fitted deaths."""
    from spawnest.plot_style import as_dates

    if season.new_dead is not None and season.carcasses_are_new:
        dates, found = as_dates(season.days, season.key.season), np.nancumsum(season.new_dead)
        axes.step(dates, found, where="post", color=_COLOUR, label="Carcasses found")


class CarcassDisplay(Display):
    def draw(self, axes: "Axes", season: SeasonData) -> None:
        from spawnest.plot_style import as_dates

        dead = season.carcasses
        assert dead is not None
        searched, dates = ~np.isnan(dead), as_dates(season.days, season.key.season)
        label = "New carcasses" if season.carcasses_are_new else "Carcasses"
        style: dict[str, Any] = {"markerfacecolor": "white", "markersize": 4.5, "linewidth": 0.7}
        axes.plot(dates[searched], dead[searched], "v-", color=_COLOUR, label=label, **style)

    def about_figure(self, season: SeasonData) -> str:
        return ""

    def work(self, entry: Entry) -> Iterator[str]:
        season = entry.season
        kind = "new carcasses" if season.carcasses_are_new else "sightings of carcasses"
        assert season.carcasses is not None
        yield f"The surveys recorded {fish(np.nansum(season.carcasses))} {kind}."
        yield from (stated_line(v, [season.stated(v.name)], "is") for v in (RECOVERY, LEAVE_ALIVE))

    def methods(self, entries: Sequence[Entry]) -> Iterator[str]:
        if fitted := [entry.season for entry in entries if entry.row.basis in FROM_THE_MODEL]:
            yield _in_the_model(fitted)
            yield stated_line(LEAVE_ALIVE, [season.stated(LEAVE_ALIVE.name) for season in fitted])

    def tables(self, entry: Entry) -> Iterator[WorkTable]:
        """Yield none, because the table of live fish has the carcasses."""
        yield from ()
