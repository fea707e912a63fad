"""The files that the user can download, and the commands that repeat the analysis."""

import io
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import astuple

from spawnest.api.options import as_options, reading_keywords
from spawnest.app.analysis import Analysis
from spawnest.app.tasks import Fits
from spawnest.data.estimate import Result
from spawnest.data.record import Entry
from spawnest.data.season import Season, SeasonKey
from spawnest.data.season_notes import USUAL_METHOD
from spawnest.data.typical_values import is_from_the_air
from spawnest.evidence.catalogue import CHOICES
from spawnest.evidence.samples.shares import fish_in
from spawnest.pipeline.batches import LARGE
from spawnest.pipeline.multi_year_results import MultiYearResults
from spawnest.pipeline.provenance import package_versions
from spawnest.reading.options import ReadOptions
from spawnest.reading.samples import TRAIT_HEADERS
from spawnest.reading.surveys.tidy_tables import TIDY_COLUMNS, tidy_rows
from spawnest.reports.about import CommandProvenance
from spawnest.reports.report import DrawnFit, Report
from spawnest.tables import Cell, csv_bytes

COUNTS_FILE, KNOWN_FILE = "spawnest-counts.csv", "spawnest-known.csv"
SAMPLES_FILE = "spawnest-samples.csv"
_AS_GUESSED = ReadOptions()


def reading_options(options: ReadOptions) -> str:
    """Return the choices of the reading form as command-line options, quoted for a shell."""
    return as_options(reading_keywords(options))


def has_repeats(seasons: Iterable[Season]) -> bool:
    """Return whether surveys share a day. Rows that add up are added already, so these repeat."""
    return any(
        len({one.date for one in season.surveys}) < len(season.surveys) for season in seasons
    )


def finished_methods(analyses: Sequence[Analysis], fits: Fits) -> list[str]:
    """Return the methods that have finished for every season of every species that can use them."""
    methods = dict.fromkeys(name for one in analyses for name in one.applicable(one.finished(fits)))
    return [
        x
        for x in methods
        if all(x in one.finished(fits) or not one.applicable([x]) for one in analyses)
    ]


def command(
    analysis: Analysis,
    methods: Sequence[str],
    is_one_of_several: bool,
    reading: ReadOptions = _AS_GUESSED,
) -> str:
    """Return the command that gives one species' numbers from the downloaded counts."""
    options = {
        name: getattr(analysis.options, name) for name in ("level", "seed", "effort", "expansion")
    }
    options |= {
        "where": f"species={analysis.read[0].key.species}" if is_one_of_several else None,
        "same_day": "repeats" if has_repeats(analysis.read) else None,
        **{x: getattr(reading, x) or None for x, one in CHOICES.items() if one.words},
        "known": KNOWN_FILE if analysis.known else None,
        "samples": SAMPLES_FILE if has_samples([analysis]) else None,
        "usual_method": None if analysis.usual_method == USUAL_METHOD else analysis.usual_method,
        "method": analysis.applicable(methods),
    }
    return f"spawnest estimate {COUNTS_FILE} {as_options({**analysis.given.values, **options})}"


def counts(seasons: Sequence[Season]) -> bytes:
    """Return the counts, as they were read, as a CSV file."""
    # A header such as AIR_LIVE decides the assumed detection, so the new header must say the same.
    is_aerial = all(is_from_the_air(season.count_header) for season in seasons)
    columns = ["air_count" if is_aerial and name == "count" else name for name in TIDY_COLUMNS]
    return csv_bytes(columns, tidy_rows(season for season in seasons if not season.bad_days))


def known_seasons(analyses: Iterable[Analysis]) -> bytes:
    """Return the known escapements as a CSV file."""
    rows: dict[tuple[Cell, ...], None] = {
        (key.stream, key.species, key.season, *astuple(known)): None
        for analysis in analyses
        for key, known in analysis.known.items()
    }
    return csv_bytes(("stream", "species", "season", "escapement", "sd", "source"), rows)


def has_samples(analyses: Iterable[Analysis]) -> bool:
    return any(season.sample for one in analyses for season in one.every_season)


def samples(analyses: Iterable[Analysis]) -> bytes:
    """Return the sampled fish, as they were read, as a CSV file."""
    rows: dict[tuple[Cell, ...], None] = {
        (season.key.stream, season.key.species, season.key.season, *fish, number): None
        for analysis in analyses
        for season in analysis.every_season
        for fish, number in fish_in(season.sample)
    }
    return csv_bytes(("stream", "species", "season", *TRAIT_HEADERS, "count"), rows)


def zipped(files: Iterable[tuple[str, bytes]]) -> bytes:
    """Return a zip file of these names and contents."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files:
            archive.writestr(name, content)
    return packed.getvalue()


def report(
    analyses: Sequence[Analysis], fits: Fits, warnings: Sequence[str], commands: Sequence[str]
) -> Report:
    """Return the report of all the analyses. The fits that their records need must be finished."""
    methods, results = finished_methods(analyses, fits), list[Result]()
    record, multi_year = list[Entry](), MultiYearResults(analyses[0].options.level)
    for analysis in analyses:
        results += analysis.results(fits, methods).results
        record += (own := analysis.record(fits) or [])
        multi_year.histories.extend(analysis.histories(own, fits))
    of_season = {key: one for one in analyses for key in one.seasons}

    def drawn_fit(key: SeasonKey, method: str) -> DrawnFit | None:
        return of_season[key].drawn_fit(key, fits)

    return Report(
        results=sorted(results, key=lambda result: result.key),
        seasons=[season for analysis in analyses for season in analysis.every_season],
        record=sorted(record, key=lambda entry: entry.row.key),
        multi_year=multi_year,
        warnings=warnings,
        provenance=CommandProvenance(commands, package_versions()),
        drawn_fit=drawn_fit,
        is_brief=len(record) > LARGE,
    )
