"""The part of the report for specialists that compares the methods over a series."""

from collections.abc import Iterator, Sequence

from spawnest.data import formatting
from spawnest.data.estimate import Result
from spawnest.data.season import SeasonKey, series_name
from spawnest.plot_style import png
from spawnest.reports.answers import method_name
from spawnest.reports.assembler import View
from spawnest.reports.blocks import Cell, Heading, Picture, Row, Table, interval_name
from spawnest.reports.flags import flags_of
from spawnest.reports.plots.escapement import draw_escapement
from spawnest.reports.report import Report


def _season_row(year: int, results: Sequence[Result | None]) -> Row:
    flags = flags_of([*filter(None, results)])
    return [
        str(year),
        *(
            Cell(formatting.fish(one.estimate), second_line=formatting.interval(one)) if one else ""
            for one in results
        ),
        Cell(flags=flags) if flags else "None",
    ]


def comparison(report: Report, keys: Sequence[SeasonKey]) -> Iterator[View]:
    """Yield a table and a figure of today's estimates for the seasons `keys` of one series."""
    if not keys:
        return
    methods, interval = report.headline(keys), interval_name(report.multi_year.level)
    seasons = {key.season: [*map(report.by_season[key].get, methods)] for key in keys}
    headers = ["Season", *map(method_name, methods), "Flags"]
    yield Heading(f"The methods compared: {series_name(keys[0][:3])}", 3)
    yield Table(
        headers, [_season_row(*item) for item in seasons.items()], range(1, len(headers) - 1)
    )
    if report.is_brief:
        return
    shown = [result for results in seasons.values() for result in results if result]
    figure = draw_escapement(shown, methods, [report.season_data[key] for key in keys])
    caption = (
        f"Each line is a {interval}. An estimate is less certain if its line is long or its point "
        "is hollow. A hollow point means that the first or last count was the highest."
    )
    if any(report.season_data[key].known for key in keys):
        caption += " A star is a known escapement."
    yield Picture(png(figure), "Escapement by season and method", caption)
