"""The files that the user can download, and the command that repeats the analysis."""

import io
import shlex
import tempfile
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

from spawnest.app.analysis import Analysis
from spawnest.app.tasks import Fitted
from spawnest.data.assumptions import ASSUMED_DETECTION_CV, assumed_detection_cv
from spawnest.data.estimate import COLUMNS
from spawnest.data.season_notes import notes_of
from spawnest.estimators.record.rows import record_of
from spawnest.pipeline.multi_year_results import MultiYearResults
from spawnest.pipeline.provenance import package_versions
from spawnest.reading.options import ReadOptions
from spawnest.reading.surveys.tidy_tables import TIDY_COLUMNS, tidy_rows
from spawnest.reports.about import CommandProvenance
from spawnest.reports.assembler import to_html
from spawnest.reports.escapement import Report, headline_of
from spawnest.reports.pages import single_page
from spawnest.reports.plots.escapement import draw_escapement
from spawnest.reports.plots.season import draw_trapezoid
from spawnest.reports.plots.style import png
from spawnest.reports.plots.trends import draw_history
from spawnest.reports.workbook import write_workbook
from spawnest.tables import Cell, print_csv

COUNTS_FILE = "spawnest-counts.csv"
Fits = Mapping[str, Fitted]


def as_options(values: Mapping[str, object]) -> str:
    """Return the values as command-line options, and leave out those that are None.

    The values are not quoted, so they must be numbers or fixed words and never the user's text.
    """
    given = ((name.replace("_", "-"), value) for name, value in values.items() if value is not None)
    return " ".join(f"--{name} {value}" for name, value in given)


def reading_options(options: ReadOptions) -> str:
    """Return the choices of the reading form as command-line options, quoted for a shell."""
    pairs = [
        ("--layout", options.layout),
        ("--same-day", options.same_day),
        *(("--sheet", name) for name in options.sheets),
        *(("--column", f"{role}={name}") for role, name in options.columns.items()),
        *(("--where", condition) for condition in options.where),
    ]
    # A value that starts with a hyphen would be taken for an option if it stood alone.
    words = [
        f"{option}{'=' if value.startswith('-') else ' '}{shlex.quote(value)}"
        for option, value in pairs
        if value
    ]
    if options.day_first is not None:
        words.append("--day-first" if options.day_first else "--month-first")
    return " ".join(words if options.carcasses else [*words, "--no-carcasses"])


def command(analysis: Analysis, fits: Fits) -> str:
    """Return the `spawnest estimate` command that gives the same numbers as the app."""
    methods = " ".join(f"--method {method}" for method in analysis.finished(fits))
    options = {name: getattr(analysis.options, name) for name in ("level", "seed", "effort")}
    # The downloaded counts lose a header such as AIR_LIVE, which decides the assumed CV.
    if (cv := assumed_detection_cv(analysis.read[0], analysis.given)) != ASSUMED_DETECTION_CV:
        options["assumed_detection_cv"] = cv
    # Rows that add up are added already, so those that still share a day are repeat counts.
    if any(len({one.date for one in s.surveys}) < len(s.surveys) for s in analysis.read):
        options["same_day"] = "repeats"
    return (
        f"spawnest estimate {COUNTS_FILE} {as_options(asdict(analysis.given) | options)} {methods}"
    )


def _csv(columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    text = io.StringIO()
    print_csv(text, columns, rows)
    return text.getvalue().encode()


def counts(analysis: Analysis, fits: Fits) -> bytes:
    """Return the counts, as they were read, as a CSV file."""
    return _csv(TIDY_COLUMNS, tidy_rows(analysis.read))


def table(analysis: Analysis, fits: Fits) -> bytes:
    """Return the estimates as a CSV file."""
    return _csv(COLUMNS, (result.row() for result in analysis.results(fits)))


def workbook(analysis: Analysis, fits: Fits) -> bytes:
    """Return the estimates as an Excel workbook."""
    with tempfile.TemporaryDirectory() as scratch:
        write_workbook(path := Path(scratch) / "escapement.xlsx", analysis.results(fits))
        return path.read_bytes()


def figures(analysis: Analysis, fits: Fits) -> bytes:
    """Return a zip file of the figures of escapement, of the trend and of each season."""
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
    """Return the main report as one HTML page. `warnings` come from reading the counts."""
    pool, level = fits.get(analysis.pool_name), analysis.options.level
    drawn = {
        (one.results[0].key, "state-space"): one.drawn
        for name in analysis.names
        if (one := fits.get(name))
    }
    results, seasons = analysis.results(fits), [*analysis.seasons, *analysis.blank_seasons]
    pairs = zip([*analysis.read, *analysis.blank], seasons, strict=True)
    notes = {
        read.key: notes_of(read, season, "the value typed in the app") for read, season in pairs
    }
    content = Report(
        results=results,
        seasons=seasons,
        record=record_of(results, seasons, notes, analysis.options),
        notes=notes,
        multi_year=MultiYearResults(level, [pool.history] if pool and pool.history else []),
        warnings=warnings,
        drawn_fit=lambda key, method: drawn[key, method],
        provenance=CommandProvenance(command(analysis, fits), package_versions()),
    )
    return to_html(single_page(content, "Salmon escapement")).encode()
