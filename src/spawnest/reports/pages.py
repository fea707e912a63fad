"""Put the sections of the main report in order, as one page or as an index with linked pages."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

from spawnest.data.season import SeasonKey, series_name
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


def single_page(report: Report, title: str) -> Page:
    """Return the whole report as one page."""
    return Page(
        title,
        [
            _warnings(report),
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
            series_summary(report, keys, heading=False),
            season_list(report, keys),
            None if report.powers is None else power_section(powers),
        ],
    )


def _index_page(report: Report, title: str) -> Page:
    warnings = Collapsible("Warnings from reading the surveys", _warnings(report))
    return Page(
        title,
        [
            warnings if report.warnings else None,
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
