"""The results that the main report shows, and the summary of each series.

A *series* is all the seasons of one stream, species and survey type.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import ClassVar, NamedTuple

from spawnest.data import formatting
from spawnest.data.estimate import Result
from spawnest.data.record import Change, RecordRow
from spawnest.data.season import SeasonKey, series_name
from spawnest.data.season_data import SeasonData
from spawnest.data.season_notes import SeasonNotes
from spawnest.design.own_stream import OwnPower
from spawnest.estimators.explanation import Explanation
from spawnest.estimators.registry import METHODS
from spawnest.estimators.uncertainty import best_measurement_of_series
from spawnest.pipeline.multi_year_results import MultiYearResults
from spawnest.pipeline.store.seasons import folder_name
from spawnest.reports.advice import advice
from spawnest.reports.answers import basis_name
from spawnest.reports.assembler import View
from spawnest.reports.blocks import Cell, Paragraph, Picture, Row, Table, bold, interval_name
from spawnest.reports.flags import FlagList, flags_in_every_season, flags_of
from spawnest.reports.plots.escapement import draw_escapement
from spawnest.reports.plots.style import png
from spawnest.reports.trends import TrendSection, trend_section

_HEADLINE_METHODS = ("trapezoid", "state-space", "pooled")


class DrawnFit(NamedTuple):
    """The figure of one season's state-space fit, and the explanation of its estimate."""

    png: bytes
    explanation: Explanation | None


def headline_of(methods: Sequence[str]) -> list[str]:
    """Return the methods that summary tables and figures show.

    These are the trapezoid, state-space and pooled methods. If none of them was run, the first two
    of `methods` are shown. The recommended estimate follows them.
    """
    others = [name for name in methods if name != "recommended"]
    shown = [name for name in _HEADLINE_METHODS if name in methods] or others[:2]
    return [*shown, "recommended"] if "recommended" in methods else shown


@dataclass(frozen=True)
class Report:
    """Everything that the main report shows. The pipeline and the app each fill in one of these."""

    results: Sequence[Result]
    """The estimates, in order of series and then of season."""
    seasons: Sequence[SeasonData]
    record: Sequence[RecordRow]
    """The number to report for each season. A final row may have no surveys or results any more."""
    notes: Mapping[SeasonKey, SeasonNotes]
    multi_year: MultiYearResults
    warnings: Sequence[str]
    """The warnings from reading the survey files."""
    drawn_fit: Callable[[SeasonKey, str], DrawnFit | None]
    """Returns the drawn fit of a season by a method, or None if it was not drawn."""
    provenance: View
    """The section that says how the results were made."""
    powers: Sequence[OwnPower] | None = None
    """The power of each series' surveys, or None to leave that section out."""
    changes: Sequence[Change] = ()
    lists_studies: bool = False
    """Whether to link to the studies' pages, which exist only in a project folder."""

    @cached_property
    def season_data(self) -> dict[SeasonKey, SeasonData]:
        """The surveys and assumptions of each season."""
        return {season.key: season for season in self.seasons}

    @cached_property
    def by_season(self) -> dict[SeasonKey, dict[str, Result]]:
        """The results of each season, by the name of their method."""
        return {
            key: {result.method: result for result in results}
            for key, results in groupby(self.results, lambda result: result.key)
        }

    @cached_property
    def series(self) -> list[list[SeasonKey]]:
        """The keys of the seasons, in one list for each series."""
        return [list(keys) for _, keys in groupby(self.by_season, lambda key: key[:3])]

    @cached_property
    def headline(self) -> list[str]:
        """The methods that summary tables and figures show."""
        return headline_of(list(dict.fromkeys(result.method for result in self.results)))

    def headline_results(self, key: SeasonKey) -> list[Result]:
        """Return one season's results by the methods in `headline`."""
        return [self.by_season[key][method] for method in self.headline]


@dataclass(frozen=True)
class SeriesSummary:
    """One series' estimates as a table and a figure, followed by its trend."""

    template: ClassVar[str] = "sections/series_summary.html"
    heading: str
    estimates: Table
    picture: Picture
    advice: Paragraph | None
    trend: TrendSection | None
    shared_flags: FlagList


def _season_row(results: Sequence[Result], shared_flags: Sequence[str]) -> Row:
    first = results[0]
    row: list[str | Cell] = [
        Cell(str(first.season), link=f"#{folder_name(first.key)}"),
        str(first.surveys),
    ]
    if (last := results[-1]).method == "recommended":
        row += [formatting.fish(result.estimate) for result in results[:-1]]
        fish = Cell(formatting.fish(last.estimate), bold=True, second_line=basis_name(last.basis))
        row += [fish, formatting.interval(last)]
    else:
        for result in results:
            row += [bold(formatting.fish(result.estimate)), formatting.interval(result)]
    return [*row, Cell(flags=[flag for flag in flags_of(results) if flag not in shared_flags])]


def _what_to_measure(report: Report, keys: Sequence[SeasonKey]) -> Paragraph | None:
    """Return the advice on what to measure in a series, or None if no model was fitted to it."""
    model = next((name for name in ("state-space", "pooled") if name in report.headline), None)
    if model is None:
        return None
    keys = [key for key in keys if not report.season_data[key].is_blank]
    seasons = [report.season_data[key] for key in keys]
    best = best_measurement_of_series(seasons, [report.by_season[key][model] for key in keys])
    if best is None:
        return None
    has_usual_peak = all(season.usual_peak is not None for season in seasons)
    text = advice(best, has_usual_peak, "the intervals of this series")
    return Paragraph(text, "What to measure next.")


def series_summary(
    report: Report, keys: Sequence[SeasonKey], heading: bool = True
) -> SeriesSummary:
    """Return the summary of the series whose seasons are `keys`.

    Set `heading` to False on a page whose title already names the series.
    """
    series, interval = keys[0][:3], interval_name(report.multi_year.level)
    seasons = [report.headline_results(key) for key in keys]
    shared = flags_in_every_season([flags_of(results) for results in seasons])
    labels = [METHODS[name].label for name in report.headline]
    # Beside a recommended estimate, the other methods' intervals would make the table too wide.
    if "recommended" in report.headline:
        headers = [*labels, interval]
    else:
        headers = [part for label in labels for part in (label, interval)]
    rows = [_season_row(results, shared.flags) for results in seasons]
    shown = [result for results in seasons for result in results]
    figure = draw_escapement(shown, report.headline, [report.season_data[key] for key in keys])
    caption = (
        f"Each line is a {interval}. An estimate is less certain if its line is long or its point "
        "is hollow. A hollow point means that the first or last count was the highest."
    )
    if any(report.season_data[key].known for key in keys):
        caption += " A star is a known escapement."
    histories = (h for h in report.multi_year.histories if h.series == series and not h.streams)
    history = next(histories, None)
    return SeriesSummary(
        heading=series_name(series) if heading else "",
        estimates=Table(["Season", "Surveys", *headers, "Flags"], rows, range(1, 2 + len(headers))),
        picture=Picture(png(figure), "Escapement by season", caption),
        advice=_what_to_measure(report, keys),
        trend=trend_section(history) if history else None,
        shared_flags=shared,
    )
