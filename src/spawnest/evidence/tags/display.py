"""Show the carcasses of each survey, or the three numbers of a closed study."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from spawnest.data.record import Entry
from spawnest.data.season_data import SeasonData
from spawnest.evidence.display import Display, WorkTable
from spawnest.evidence.tags.chapman import sum_of
from spawnest.evidence.tags.histories import LEFT, histories_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class CarcassTagDisplay(Display):
    def draw(self, axes: "Axes", season: SeasonData) -> None:
        from matplotlib.ticker import MaxNLocator

        from spawnest.plot_style import as_dates, label_fish

        own = histories_of(season)
        places = as_dates(own.days, season.key.season)
        if not self.rules.dated_days(season).size:
            places = np.arange(1.0, own.days.size + 1)
            axes.set_xlabel("Survey")
            axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))
        width = 0.8 * np.diff(places).min(initial=7)
        axes.bar(places, own.new, width, color="#882255", label="New carcasses")
        axes.bar(places, own.found_again, width, own.new, color="#88CCEE", label="Tags found again")
        axes.set(title="Tagged carcasses", ylabel="Carcasses")
        axes.set_ylim(0, max(1.05 * (own.new + own.found_again).max(), 1))
        label_fish(axes.yaxis)

    def tables(self, entry: Entry) -> Iterator[WorkTable]:
        own = histories_of(entry.season)
        columns = (own.new, own.found_again, own.carcasses @ (own.codes == LEFT))
        rows = [(at, *x) for at, x in enumerate(np.transpose(columns).tolist(), 1)]
        headers = ("Survey", "New carcasses", "Tags found again", "Left with tags")
        yield WorkTable("Tagged carcasses", dict.fromkeys(headers, ",.0f"), rows)


class ClosedStudyDisplay(Display):
    def _sums(self, season: SeasonData) -> dict[str, float]:
        return {one.name.capitalize(): sum_of(season, one.name) for one in self.kind.columns}

    def draw(self, axes: "Axes", season: SeasonData) -> None:
        from spawnest.plot_style import label_fish

        sums = self._sums(season)
        axes.bar([*sums], [*sums.values()], 0.6, color="#6699CC")
        axes.set(title="Mark-recapture", xlabel="All the days together", ylabel="Fish")
        label_fish(axes.yaxis)

    def tables(self, entry: Entry) -> Iterator[WorkTable]:
        sums = self._sums(entry.season)
        yield WorkTable("Mark-recapture", dict.fromkeys(sums, ",.0f"), [[*sums.values()]])
