"""Show a season's measured escapement beside its surveys."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from spawnest.data.formatting import fish
from spawnest.data.record import Entry
from spawnest.data.season_data import SeasonData
from spawnest.evidence.display import Display, WorkTable

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class KnownDisplay(Display):
    def draw(self, axes: "Axes", season: SeasonData) -> None:
        """Name the escapement in the legend. It is a total, so it has no place among the counts."""
        assert season.known
        axes.plot([], [], " ", label=f"Known escapement: {fish(season.known.escapement)}")

    def about_figure(self, season: SeasonData) -> str:
        return ""

    def work(self, entry: Entry) -> Iterator[str]:
        known = entry.season.known
        assert known
        source = f" ({known.source})" if known.source else ""
        yield f"The known escapement is {fish(known.escapement)}{source}."

    def methods(self, entries: Sequence[Entry]) -> Iterator[str]:
        if any("known season" in entry.row.rests_on for entry in entries):
            yield "The seasons with a measured escapement calibrated the other seasons."

    def tables(self, entry: Entry) -> Iterator[WorkTable]:
        yield from ()
