"""An analysis as files to keep, and as the command that repeats it."""

import io
import tempfile
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

from spawnest.app.analysis import Analysis
from spawnest.app.tasks import Fitted
from spawnest.data.estimate import COLUMNS
from spawnest.pipeline.multi_year_results import MultiYearResults
from spawnest.pipeline.provenance import package_versions
from spawnest.reading.surveys.tidy_tables import TIDY_COLUMNS, tidy_rows
from spawnest.reports.escapement import EscapementReport, headline_of
from spawnest.reports.markup import asset, page, tag
from spawnest.reports.plots.escapement import draw_escapement
from spawnest.reports.plots.season import draw_trapezoid
from spawnest.reports.plots.style import png
from spawnest.reports.plots.trends import draw_history
from spawnest.reports.workbook import write_workbook
from spawnest.tables import Cell, print_csv

COUNTS_FILE = "spawnest-counts.csv"
Fits = Mapping[str, Fitted]


def as_options(values: Mapping[str, object]) -> str:
    """The values are numbers and fixed words, so they need no quotes."""
    given = ((name.replace("_", "-"), value) for name, value in values.items() if value is not None)
    return " ".join(f"--{name} {value}" for name, value in given)


def command(analysis: Analysis, fits: Fits) -> str:
    methods = " ".join(f"--method {method}" for method in analysis.finished(fits))
    options = {name: getattr(analysis.options, name) for name in ("level", "seed", "effort")}
    return (
        f"spawnest estimate {COUNTS_FILE} {as_options(asdict(analysis.given) | options)} {methods}"
    )


def _csv(columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    text = io.StringIO()
    print_csv(text, columns, rows)
    return text.getvalue().encode()


def counts(analysis: Analysis, fits: Fits) -> bytes:
    return _csv(TIDY_COLUMNS, tidy_rows(analysis.read))


def table(analysis: Analysis, fits: Fits) -> bytes:
    return _csv(COLUMNS, (result.row() for result in analysis.results(fits)))


def workbook(analysis: Analysis, fits: Fits) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        write_workbook(path := Path(scratch) / "escapement.xlsx", analysis.results(fits))
        return path.read_bytes()


def figures(analysis: Analysis, fits: Fits) -> bytes:
    by_season = draw_escapement(analysis.results(fits), headline_of(analysis.finished(fits)))
    pictures = {"escapement": png(by_season)}
    if (pool := fits.get(analysis.pool_name)) and pool.history:
        pictures["trend"] = png(draw_history(pool.history))
    for name, season in zip(analysis.names, analysis.seasons, strict=True):
        drawn = fits[name].drawn if name in fits else None
        pictures[str(season.key.season)] = drawn.png if drawn else png(draw_trapezoid(season))
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, picture in pictures.items():
            archive.writestr(f"{name}.png", picture)
    return packed.getvalue()


def report(analysis: Analysis, fits: Fits, warnings: Sequence[str]) -> bytes:
    pool, level = fits.get(analysis.pool_name), analysis.options.level
    drawn = {
        (one.results[0].key, "state-space"): one.drawn
        for name in analysis.names
        if (one := fits.get(name))
    }
    made = EscapementReport(
        analysis.results(fits),
        analysis.seasons,
        MultiYearResults(level, [pool.history] if pool and pool.history else []),
        warnings,
        lambda key, method: drawn[key, method],
    )
    versions = ", ".join(f"{name} {number}" for name, number in package_versions().items())
    how = tag("p", tag("code", command(analysis, fits)), f" ({versions})", class_="quiet")
    parts = (made.overview(), asset("guide.html"), made.seasons(), tag("h2", "How this was made"))
    return page("Salmon escapement", *parts, how).encode()
