"""Put the sections of the main report in order, as one page or as an index with linked pages."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

from spawnest.data.record import Entry
from spawnest.data.season import series_name
from spawnest.pipeline.targets import STUDIES
from spawnest.reports import hand_in
from spawnest.reports.about import Guide, StudyList
from spawnest.reports.advice import series_advice
from spawnest.reports.answers import season_name
from spawnest.reports.assembler import Page, View
from spawnest.reports.blocks import Bullets, Collapsible, Group, Heading, Paragraph
from spawnest.reports.comparison import comparison
from spawnest.reports.index import season_index, series_address
from spawnest.reports.power import power_section
from spawnest.reports.report import Report
from spawnest.reports.seasons import season_details
from spawnest.reports.status import status_section
from spawnest.reports.trends import covariate_section, total_views

_MOST_ANSWERS = 20
"""With more series than this, a Word document starts with the tables and not with sentences."""


@dataclass(frozen=True)
class IndexLink:
    """The link from a series' page back to the index."""

    template: ClassVar[str] = "sections/index_link.html"
    address: str
    text: str = "All streams"


@dataclass(frozen=True)
class Specialists:
    """The last section of a page. It is closed at first, and is printed only if it is opened."""

    template: ClassVar[str] = "sections/specialists.html"
    views: Sequence[View | None]


def _series_views(report: Report, entries: Sequence[Entry]) -> Iterator[View]:
    yield from hand_in.series_views(report, entries, has_links=True)
    if advice := series_advice(report, report.estimated(entries)):
        yield Paragraph(advice, "What to measure next.")


def _other_methods(report: Report, entries: Sequence[Entry]) -> Iterator[View]:
    keys = report.estimated(entries)
    yield from comparison(report, keys)
    yield from (season_details(report, key) for key in keys)


def single_page(report: Report) -> Page:
    """Return the whole report as one page."""
    for_specialists = [
        Guide(),
        *(view for entries in report.series for view in _other_methods(report, entries)),
        None if report.powers is None else power_section(report.powers),
        StudyList(STUDIES) if report.lists_studies else None,
        report.provenance,
    ]
    return Page(
        report.title,
        [
            *hand_in.latest_answers(report.series),
            *hand_in.warning_views(report),
            *status_section(report.multi_year, report.pngs),
            *(view for entries in report.series for view in _series_views(report, entries)),
            *total_views(report.multi_year, report.pngs),
            *hand_in.change_views(report.changes),
            covariate_section(report.multi_year),
            *hand_in.methods_views(report.record),
            *hand_in.season_views(report, report.record),
            Specialists(for_specialists),
        ],
    )


def _word_views(report: Report) -> Iterator[View | None]:
    if len(report.series) <= _MOST_ANSWERS:
        yield from hand_in.latest_answers(report.series)
    yield from hand_in.warning_views(report)
    yield from status_section(report.multi_year, report.pngs)
    for entries in report.series:
        yield from hand_in.series_views(report, entries, has_links=False)
    yield from total_views(report.multi_year, report.pngs)
    yield from hand_in.change_views(report.changes)
    yield from hand_in.methods_views(report.record)
    if not report.is_brief:
        yield from hand_in.season_views(report, report.record)
    elif decided := [entry.row for entry in report.record if entry.row.decisions]:
        yield Heading("Decisions")
        yield Bullets([f"{season_name(row)}. {row.decisions}" for row in decided])


def word_page(report: Report) -> Page:
    """Return the full report in the views that Word can show."""
    return Page(report.title, [*_word_views(report)])


def _series_page(report: Report, entries: Sequence[Entry], index_file: str) -> Page:
    series = entries[0].row.key[:3]
    powers = [found for found in report.powers or () if found.series == series]
    power = None if report.powers is None else power_section(powers)
    return Page(
        series_name(series),
        [
            IndexLink(f"../{index_file}"),
            *hand_in.latest_answers([entries]),
            *hand_in.warning_views(report, entries),
            *_series_views(report, entries),
            *hand_in.change_views([one for one in report.changes if one.key[:3] == series]),
            *hand_in.methods_views(entries),
            *hand_in.season_views(report, entries),
            Specialists([*_other_methods(report, entries), power]),
        ],
    )


def _index_page(report: Report) -> Page:
    warnings, changes = hand_in.warning_views(report), [*hand_in.change_views(report.changes)]
    return Page(
        report.title,
        [
            *(Collapsible(box.heading, box) for box in warnings if box.lines),
            Collapsible("What has changed", Group(changes)) if changes else None,
            *status_section(report.multi_year, report.pngs),
            season_index(report),
            *total_views(report.multi_year, report.pngs),
            covariate_section(report.multi_year),
            *hand_in.methods_views(report.record),
            report.provenance,
        ],
    )


def linked_pages(report: Report, index_file: str) -> Iterator[tuple[str, Page]]:
    """Yield the relative path and the content of each series' page, and then of the index.

    The pages are made one at a time, so that a large project's pages are not all in memory.
    """
    for entries in report.series:
        yield series_address(entries[0].row.key), _series_page(report, entries, index_file)
    yield index_file, _index_page(report)
