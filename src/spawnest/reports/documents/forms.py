"""The forms in which a report can be written, by the ending of the file's name."""

from collections.abc import Callable

from spawnest.pipeline.multi_year_results import MultiYearResults
from spawnest.reports.assembler import Page, to_html
from spawnest.reports.documents.word import word_document, word_of
from spawnest.reports.documents.workbook import report_workbook
from spawnest.reports.pages import single_page
from spawnest.reports.report import Report
from spawnest.reports.status import TITLE, status_views

DOCUMENTS: dict[str, Callable[[Report], bytes]] = {
    ".docx": word_document,
    ".xlsx": report_workbook,
    ".html": lambda report: to_html(single_page(report)).encode(),
}
STATUS_DOCUMENTS: dict[str, Callable[[MultiYearResults], bytes]] = {
    ".docx": lambda results: word_of(TITLE, status_views(results, {})),
    ".html": lambda results: to_html(Page(TITLE, status_views(results, {}))).encode(),
}
"""The forms of the manager's page."""
