"""The figures that people hand in, for the documents and as separate files."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from spawnest.data.record import Entry
from spawnest.data.season import series_name
from spawnest.evidence.display import displays_in, own_counts
from spawnest.pipeline.multi_year_results import History, MultiYearResults
from spawnest.pipeline.store.seasons import file_name, folder_name
from spawnest.plot_style import png, svg
from spawnest.population.status.rules import UNKNOWN
from spawnest.reports.answers import season_name
from spawnest.reports.blocks import Picture, interval_name
from spawnest.reports.known_seasons import Calibration, calibration_of
from spawnest.reports.plots.known_seasons import draw_calibration
from spawnest.reports.plots.record import draw_record
from spawnest.reports.plots.status import MOST_PANELS, MOST_ROWS, draw_statuses
from spawnest.reports.plots.surveys import draw_surveys
from spawnest.reports.plots.trends import draw_history
from spawnest.reports.report import Report
from spawnest.tables import write_bytes

_PRINT_DPI = 160


@dataclass(frozen=True)
class Chart:
    """A figure that has not been drawn yet."""

    name: str
    """The name of its files, without their endings."""
    draw: Callable[[], Figure]
    description: str
    caption: str

    def picture(self, pngs: dict[str, bytes]) -> Picture:
        """Return the figure as a picture. It is drawn and added to `pngs` unless it is there."""
        if self.name not in pngs:
            pngs[self.name] = png(self.draw(), _PRINT_DPI)
        return Picture(pngs[self.name], self.description, self.caption, _PRINT_DPI)


def record_chart(report: Report, entries: Sequence[Entry]) -> Chart | None:
    """Return the figure of one series' numbers on record, or None if none is in fish."""
    rows = [entry.row for entry in entries]
    if all(row.estimate is None and own_counts(row) for row in rows):
        return None
    series, history = rows[0].key[:3], report.histories.get(rows[0].key[:3])
    return Chart(
        file_name(*series),
        partial(draw_record, rows, *((history.goal, history.goal_upper) if history else ())),
        f"Escapement by season of {series_name(series)}",
        f"{series_name(series)}. Each line is the {interval_name(rows[-1].level)} of its estimate.",
    )


def calibration_chart(calibration: Calibration) -> Chart:
    series = calibration.known[0][1].key[:3]
    return Chart(
        file_name(*series, "known"),
        partial(draw_calibration, calibration),
        f"Known totals against the index, for {series_name(series)}",
        f"The known totals against the {calibration.index_name}. The further they lie from the "
        "line, the wider the interval of an estimate must be.",
    )


def counts_chart(report: Report, entry: Entry) -> Chart | None:
    """Return the figure of one season's counts, or None if the report leaves it out."""
    if report.is_brief or entry.season.is_blank:
        return None
    about = filter(None, (one.about_figure(entry.season) for one in displays_in(entry.season)))
    return Chart(
        folder_name(entry.row.key),
        partial(draw_surveys, entry.season, 7.5, 2.4, report.seasons),
        f"The counts of {season_name(entry.row)}",
        " ".join([f"{season_name(entry.row)}.", *about]),
    )


def trend_chart(history: History) -> Chart | None:
    """Return the figure of a total, or of a series that has a trend. Otherwise return None."""
    has_line = any(trend.rate is not None for trend in history.trends)
    if not has_line and not (history.streams and sum(bool(y.estimate) for y in history.years) > 1):
        return None
    caption = "The shading shows the interval of the trend line. " if has_line else ""
    if history.streams:
        caption += "A hollow point is a total that includes an imputed value for a missing stream."
    elif any(year.peak_day for year in history.years):
        caption += (
            "Pooling moves each season's timing toward the stream's usual timing. It does not move "
            "the size of the run toward the usual size."
        )
    name = file_name(*history.series, "total" if history.streams else "trend")
    description = f"Trend of {history.name}"
    return Chart(name, partial(draw_history, history), description, caption)


def status_chart(multi_year: MultiYearResults) -> Chart | None:
    """Return the figure of the statuses over the years, or None if no status is known."""
    histories = multi_year.histories
    if all(year.status == UNKNOWN for one in histories for year in one.statuses):
        return None
    caption = "The rapid status of each year."
    caption += " Very wide intervals are cut at the top." * (len(histories) <= MOST_PANELS)
    caption += f" Only the first {MOST_ROWS} lines of the table are shown." * (
        len(histories) > MOST_ROWS
    )
    return Chart(file_name("status"), partial(draw_statuses, histories), "Status by year", caption)


def charts_of(report: Report) -> Iterator[Chart]:
    """Yield the figures of every series, trend and season."""
    yield from filter(None, [status_chart(report.multi_year)])
    yield from filter(None, (record_chart(report, entries) for entries in report.series))
    yield from map(calibration_chart, filter(None, map(calibration_of, report.series)))
    yield from filter(None, map(trend_chart, report.multi_year.histories))
    yield from filter(None, (counts_chart(report, entry) for entry in report.record))


def figure_files(report: Report) -> Iterator[tuple[str, bytes]]:
    """Yield the name and the content of a PNG file and an SVG file for each figure."""
    for chart in charts_of(report):
        figure = chart.draw()
        report.pngs[chart.name] = png(figure, _PRINT_DPI)
        yield f"{chart.name}.png", report.pngs[chart.name]
        # Any layout has just been computed, and need not be computed again.
        figure.set_layout_engine(None)
        yield f"{chart.name}.svg", svg(figure)


def write_figures(folder: Path, report: Report) -> None:
    for name, content in figure_files(report):
        write_bytes(folder / name, content)
