"""How a kind of evidence is shown in the figures and the reports.

`Display` draws a kind's counts and gives the lines for its stated values. A kind that has more to
show overrides those methods.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import cache
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from spawnest.data.estimate import Result
from spawnest.data.formatting import fish
from spawnest.data.reaches import ReachCounts
from spawnest.data.record import Entry, RecordRow
from spawnest.data.season import date_of
from spawnest.data.season_data import SeasonData
from spawnest.data.stated import Stated, StatedValue
from spawnest.evidence import KINDS
from spawnest.evidence.kind import Kind, load
from spawnest.evidence.rules import kinds_in, rules_of
from spawnest.messages import listing

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class WorkTable(NamedTuple):
    """A table of one season's work. The workbook has a sheet for it, with all the seasons."""

    title: str
    formats: Mapping[str, str]
    """The header of each column, with the format of its numbers, such as ",.0f", or "" for text."""
    rows: Sequence[Sequence[str | float | date | None]]
    only_in_workbook: bool = False


class Display:
    record_headers: ClassVar[Mapping[str, tuple[str, str]]] = {}
    """For each column of the record that it adds to the workbook, its header and format."""
    own_count = ""
    """The column of the record, if any, with a total in the kind's own unit and not in fish."""

    def __init__(self, kind: Kind) -> None:
        self.kind, self.rules = kind, rules_of(kind)

    def draw(self, axes: "Axes", season: SeasonData) -> None:
        """Draw its layer. A kind with surveys has a panel, and the others draw on the first one."""
        from spawnest.evidence.reach_plot import draw_reaches

        counted = self._counted(season)
        lines = [
            replace(reach, name=f"{column} {reach.name}") if len(counted) > 1 else reach
            for column, reaches in counted.items()
            for reach in reaches
        ]
        draw_reaches(axes, lines, season.key.season, self.kind.label.capitalize(), "Counted")

    def draw_estimate(self, axes: "Axes", season: SeasonData, others: Sequence[SeasonData]) -> None:
        """Add to its panel what it estimates. The `others` may be of any series."""

    def _counted(self, season: SeasonData) -> dict[str, Sequence[ReachCounts]]:
        """Return the reaches of each of its columns that the season has, by the column's label."""
        names = (column.name for column in self.kind.columns if column.name in season.counted)
        return {name.replace("_", " ").capitalize(): season.counted[name] for name in names}

    def about_figure(self, season: SeasonData) -> str:
        return f"The {self.kind.label} are shown as they were counted."

    def first_look(self, season: SeasonData, result: Result) -> tuple[str, str] | None:
        """Return the usual method's number and its unit, for the app's first view of a table."""
        return None if result.estimate is None else (fish(result.estimate), "fish")

    def summary(self, row: RecordRow) -> str:
        """Return the sentences that follow a season's answer, also in the terminal."""
        return ""

    def work(self, entry: Entry) -> Iterator[str]:
        """Yield the sentences about a season that has this kind."""
        yield self.summary(entry.row)

    def methods(self, entries: Sequence[Entry]) -> Iterator[str]:
        """Yield the sentences for the methods paragraph, about the entries that have this kind."""
        for value in self.kind.values:
            stated = [one for entry in entries for one in self.rules.stated(entry.season, value)]
            yield stated_line(value, stated)

    def tables(self, entry: Entry) -> Iterator[WorkTable]:
        """Yield the tables of a season that has this kind."""
        season = entry.season
        rows = [
            (column, reach.name, date_of(day, season.key.season), count)
            for column, reaches in self._counted(season).items()
            for reach in reaches
            for day, count in zip(reach.days.tolist(), reach.counts.tolist(), strict=True)
        ]
        formats = {"Column": "", "Reach": "", "Date": "", "Count": ",.10g"}
        yield WorkTable(self.kind.label.capitalize(), formats, rows)


@cache
def display_of(kind: Kind) -> Display:
    own: type[Display] = load(kind.display or Display)
    return own(kind)


def displays_in(season: SeasonData, kinds: Iterable[Kind] = KINDS) -> list[Display]:
    """Return the display of each kind that the season has."""
    return [] if season.is_blank else [*map(display_of, kinds_in(season, kinds))]


def own_counts(row: RecordRow | Result) -> dict[Kind, float]:
    """Return the row's totals that are not in fish, such as its redds."""
    columns = {kind: display_of(kind).own_count for kind in KINDS}
    found = {kind: getattr(row, column) for kind, column in columns.items() if column}
    return {kind: number for kind, number in found.items() if number is not None}


def span(values: Iterable[float], form: str) -> str:
    """Return the range of the values, as in "0.7 to 0.8", or their one value."""
    values = list(values)
    return " to ".join(dict.fromkeys(format(x, form) for x in (min(values), max(values))))


def stated_line(
    value: StatedValue, stated: Sequence[Stated], verb: str = "was", year: int = 2001
) -> str:
    """Return a sentence such as "The net error was 0.7 to 0.8, with an SD of 0.1.", or "".

    A date is a day number of `year`.
    """
    if not (given := [(one.mean, one.sd) for one in stated if one.mean]):
        return ""
    if value.is_date:
        days = (date_of(pick(mean for mean, _ in given), year) for pick in (min, max))
        shown = " to ".join(dict.fromkeys(f"{day.day} {day:%B}" for day in days))
    else:
        shown = span(
            (mean for mean, _ in given), ",.4g" if all(mean < 1000 for mean, _ in given) else ",.0f"
        )
    text = f"The {value.phrase or value.quantity.label.lower()} {verb} {shown}"
    sds = [(value.assumed_cv or 0) * mean if sd is None else sd for mean, sd in given]
    kind = "an assumed SD" if all(sd is None for _, sd in given) else "an SD"
    unit = " days" * value.is_date
    return f"{text}, with {kind} of {span(sds, '.3g')}{unit}." if any(sds) else f"{text}."


def own_counts_in_words(result: Result) -> str:
    """Return a result's totals that are not in fish, as in "71 redds (se 18.4)"."""
    errors = {
        kind: getattr(result, f"{display_of(kind).own_count}_se") for kind in own_counts(result)
    }
    return listing(
        [f"{fish(x)} {k.label} (se {errors[k]:,.1f})" for k, x in own_counts(result).items()]
    )
