"""Put the sections of the main report in order, as one page or as an index with linked pages."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

from spawnest.data.season import SeasonKey, series_name
from spawnest.estimators.results import warnings_of
from spawnest.pipeline.targets import STUDIES
from spawnest.reports.about import Guide, StudyLinks
from spawnest.reports.assembler import Page
from spawnest.reports.blocks import Collapsible, Warnings
from spawnest.reports.escapement import Report, series_summary
from spawnest.reports.index import season_index, series_address
from spawnest.reports.power import power_section
from spawnest.reports.seasons import season_list
from spawnest.reports.trends import covariate_section, total_sections


@dataclass(frozen=True)
class IndexLink:
    """The link from a series' page back to the index."""

    template: ClassVar[str] = "sections/index_link.html"
    address: str


def _warnings(report: Report) -> Warnings:
    return Warnings(report.warnings, "Check these in the survey files")


def _result_warnings(report: Report, keys: Iterable[SeasonKey]) -> Warnings:
    results = (result for key in keys for result in report.by_season[key].values())
    return Warnings(warnings_of(results), "Check these before you use the estimates")


def single_page(report: Report, title: str) -> Page:
    """Return the whole report as one page."""
    return Page(
        title,
        [
            _warnings(report),
            _result_warnings(report, report.by_season),
            *(series_summary(report, keys) for keys in report.series),
            *total_sections(report.multi_year),
            covariate_section(report.multi_year),
            Guide(),
            StudyLinks(STUDIES) if report.lists_studies else None,
            report.provenance,
            season_list(report, report.by_season),
            None if report.powers is None else power_section(report.powers),
        ],
    )


def _series_page(report: Report, keys: Sequence[SeasonKey], index_file: str) -> Page:
    series = keys[0][:3]
    powers = [found for found in report.powers or () if found.series == series]
    return Page(
        series_name(series),
        [
            IndexLink(f"../{index_file}"),
            _result_warnings(report, keys),
            series_summary(report, keys, heading=False),
            season_list(report, keys),
            None if report.powers is None else power_section(powers),
        ],
    )


def _index_page(report: Report, title: str) -> Page:
    warnings = Collapsible("Warnings from reading the surveys", _warnings(report))
    about_results = _result_warnings(report, report.by_season)
    return Page(
        title,
        [
            warnings if report.warnings else None,
            Collapsible("Warnings about estimates", about_results) if about_results.lines else None,
            season_index(report),
            *total_sections(report.multi_year),
            covariate_section(report.multi_year),
            report.provenance,
        ],
    )


def linked_pages(report: Report, title: str, index_file: str) -> Iterator[tuple[str, Page]]:
    """Yield the relative path and the content of each series' page, and then of the index.

    The pages are made one at a time, so that a large project's figures are not all in memory.
    """
    for keys in report.series:
        yield series_address(keys[0]), _series_page(report, keys, index_file)
    yield index_file, _index_page(report, title)
