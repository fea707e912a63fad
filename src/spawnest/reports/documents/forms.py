"""The forms in which a report can be written, by the ending of the file's name."""

from collections.abc import Callable, Sequence

from spawnest.reports.assembler import Page, View, to_html
from spawnest.reports.documents.word import word_document, word_of
from spawnest.reports.documents.workbook import report_workbook
from spawnest.reports.pages import single_page
from spawnest.reports.report import Report
from spawnest.reports.status import TITLE

DOCUMENTS: dict[str, Callable[[Report], bytes]] = {
    ".docx": word_document,
    ".xlsx": report_workbook,
    ".html": lambda report: to_html(single_page(report)).encode(),
}
STATUS_DOCUMENTS: dict[str, Callable[[Sequence[View | None]], bytes]] = {
    ".docx": lambda views: word_of(TITLE, views),
    ".html": lambda views: to_html(Page(TITLE, views)).encode(),
}
"""The forms of the manager's page, each made from its `status_views`."""
