"""The forms in which a report can be written, by the ending of the file's name."""

from spawnest.reports.assembler import Page, to_html
from spawnest.reports.documents.word import word_of
from spawnest.reports.pages import single_page, word_page
from spawnest.reports.report import Report
from spawnest.reports.summary.estimates import summary_views


def page_as(ending: str, page: Page, template: bytes | None = None) -> bytes:
    """Return a page as the content of a .docx or an .html file."""
    if ending == ".docx":
        return word_of(page.title, page.sections, template)
    return to_html(page).encode()


def report_as(
    ending: str, report: Report, is_full: bool = False, template: bytes | None = None
) -> bytes:
    """Return the summary or the full report as the content of a file. A workbook has one form."""
    if ending == ".xlsx":
        from spawnest.reports.documents.workbook import report_workbook

        return report_workbook(report)
    if not is_full:
        return page_as(ending, Page(report.title, [*summary_views(report)]), template)
    return page_as(ending, (word_page if ending == ".docx" else single_page)(report), template)
