"""The forms in which a report can be written, by the ending of the file's name."""

from collections.abc import Callable

from spawnest.reports.assembler import to_html
from spawnest.reports.documents.word import word_document
from spawnest.reports.documents.workbook import report_workbook
from spawnest.reports.pages import single_page
from spawnest.reports.report import Report

DOCUMENTS: dict[str, Callable[[Report], bytes]] = {
    ".docx": word_document,
    ".xlsx": report_workbook,
    ".html": lambda report: to_html(single_page(report)).encode(),
}
