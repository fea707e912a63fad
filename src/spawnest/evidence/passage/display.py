"""Show the counted days and the filled days apart."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar

from spawnest.data.formatting import fish
from spawnest.data.record import Entry, RecordRow
from spawnest.data.season import date_of
from spawnest.data.season_data import SeasonData
from spawnest.evidence.display import Display, WorkTable
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.passage.counts import passage_of
from spawnest.evidence.passage.methods import filled_days, other_runs

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FORMATS = {"Date": "", "Fish counted": ",.10g", "Share watched": ".0%", "Expanded": ",.0f"}


class PassageDisplay(Display):
    record_headers: ClassVar[Mapping[str, tuple[str, str]]] = {
        "filled_share": ("Share of passage filled in", ".1%"),
        "passage_linear": ("Passage with straight lines", ",.0f"),
    }

    def draw(self, axes: "Axes", season: SeasonData) -> None:
        from spawnest.plot_style import as_dates, label_fish

        own = passage_of(season)
        dates = as_dates(own.days, season.key.season)
        axes.bar(dates, own.fish, 1, color="#0072B2", label="Counted days")
        axes.set(title="Passage", ylabel="Fish a day")
        label_fish(axes.yaxis)

    def draw_estimate(self, axes: "Axes", season: SeasonData, others: Sequence[SeasonData]) -> None:
        from spawnest.plot_style import as_dates

        days, drawn = filled_days(season, other_runs(season, others), FitOptions(effort="quick"))
        mean = drawn.mean(axis=0)
        if (
            shown := mean > 0.01 * max(passage_of(season).fish.max(), mean.max(initial=0), 1)
        ).any():
            dates = as_dates(days[shown], season.key.season)
            axes.bar(dates, mean[shown], 1, color="#E69F00", label="Filled days")

    def about_figure(self, season: SeasonData) -> str:
        return "Each bar of passage is one day. A filled day shows the mean of the model's draws."

    def summary(self, row: RecordRow) -> str:
        if row.filled_share is None or row.filled_share < 0.005:
            return ""
        return (
            f"About {row.filled_share:.0%} of the passage was filled in for days without a count. "
            f"Straight lines over the gaps give {fish(row.passage_linear)}."
        )

    def methods(self, entries: Sequence[Entry]) -> Iterator[str]:
        yield from super().methods(entries)
        if any("time_sampled" in entry.row.flags for entry in entries):
            yield (
                "Sampled periods were expanded by the share that was watched, with a variance "
                "from the differences between successive periods."
            )
        if any("days_filled" in entry.row.flags for entry in entries):
            yield "The filled days take no account of fish that move on floods."
        if any(
            entry.row.filled_share is not None and "known season" in entry.row.rests_on
            for entry in entries
        ):
            yield "Passage entered the joint model as a known total with its own uncertainty."

    def tables(self, entry: Entry) -> Iterator[WorkTable]:
        own, year = passage_of(entry.season), entry.season.key.season
        columns = zip(
            *(x.tolist() for x in (own.days, own.seen, own.watched, own.fish)), strict=True
        )
        rows = [(date_of(day, year), *numbers) for day, *numbers in columns]
        yield WorkTable("Passage", _FORMATS, rows, only_in_workbook=True)
