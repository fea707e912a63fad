"""The report as a formatted workbook, whose numbers are stored as numbers."""

import io
import math
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Literal

from openpyxl import Workbook
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from spawnest.data.flags import Rank
from spawnest.data.record import Entry, RecordRow
from spawnest.evidence import KINDS
from spawnest.evidence.display import display_of, displays_in, own_counts
from spawnest.evidence.flags import FLAGS, by_rank
from spawnest.reports import answers
from spawnest.reports.documents.sheets import FISH, add_sheet, put
from spawnest.reports.figures import charts_of
from spawnest.reports.hand_in import warning_views
from spawnest.reports.methods_paragraph import citations, methods_paragraph
from spawnest.reports.report import Report
from spawnest.reports.split import name_of, split_rows
from spawnest.tables import Cell

Rows = Iterable[Sequence[Cell | date]]
_NAMES = ("Stream", "Species", "Survey type", "Season")
_FISH = (
    *("Escapement", "Lower limit", "Upper limit", "Usual estimate", "Unrounded estimate"),
    *("Standard error", "Before", "After", "Jacks", "Total return"),
    *("Natural origin", "Hatchery origin"),
)
_NUMBERS = dict.fromkeys(_FISH, FISH) | dict.fromkeys(("Season", "Surveys", "Grade"), "0")
_NUMBERS |= {"Level": "0.0%", "CV": "0%", "Date": "yyyy-mm-dd"}
"""The number formats by header. Each kind of evidence gives those of its own columns."""
_BOLD = Font(name="Calibri", size=11, bold=True)
_FILLS = {Rank.DO_NOT_USE: "F4B6B6", Rank.CHECK: "FFF0C2"}
_WIDEST, _LINE_POINTS = 48, 15
_FIGURE_PIXELS, _ROW_PIXELS, _ROWS_ON_A_PAGE = 680, 20, 48


def report_workbook(report: Report) -> bytes:
    """Return the report as the content of an .xlsx file."""
    book, rows = Workbook(), [entry.row for entry in report.record]
    book.remove(book.worksheets[0])
    book.properties.title, book.properties.creator = report.title, ""
    _add_numbers(book, rows)
    _add_work(book, rows)
    _add_split(book, report.record)
    _add_evidence(book, report.record)
    if report.changes:
        changes = [(*c.key, c.status, c.before, c.after, c.reason) for c in report.changes]
        _add_table(book, "Changes", [*_NAMES, "Status", "Before", "After", "Reason"], changes)
    _add_figures(book, report)
    _add_methods(book, report)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _fit_to_page(sheet: Worksheet, orientation: Literal["portrait", "landscape"]) -> None:
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = orientation, 0
    sheet.page_margins.left = sheet.page_margins.right = 0.5
    if sheet.oddHeader is not None:
        sheet.oddHeader.left.text = "&A"


def _for_excel(form: str) -> str:
    """Return a format of Python, such as ",.1f", as Excel writes it."""
    if form.endswith("%"):
        return format(0, form)
    if not form.endswith("f"):
        return "General"
    return ("#,##0" if "," in form else "0") + format(0, form.lstrip(",")).removeprefix("0")


def _add_table(
    book: Workbook,
    title: str,
    headers: Sequence[str],
    rows: Rows,
    widest: int = _WIDEST,
    own_formats: Mapping[str, str] | None = None,
) -> Worksheet:
    """Add a sheet that prints at the width of a page. Columns without any value are left out."""
    table = list(rows)
    used = [at for at in range(len(headers)) if any(row[at] not in ("", None) for row in table)]
    headers, table = [headers[at] for at in used], [[row[at] for at in used] for row in table]
    numbers = _NUMBERS | {
        name: _for_excel(form) for name, form in (own_formats or {}).items() if form
    }
    # `_W` leaves a space, so that no number touches the next text.
    formats = {header: f"{form}_W" for header, form in numbers.items()}
    sheet = add_sheet(book, title, headers or [title], table, formats)
    widths, wrapped = [], Alignment(wrap_text=True, vertical="top")
    for at, header in enumerate(headers):
        longest = max(len(x) if isinstance(x := row[at], str) else 10 for row in table)
        widths.append(min(max(longest, *(len(word) + 2 for word in header.split())) + 2, widest))
        sheet.column_dimensions[get_column_letter(at + 1)].width = widths[-1]
        cell = sheet.cell(1, at + 1)
        cell.font, cell.fill = _BOLD, PatternFill("solid", fgColor="E3E8EE")
        side = "center" if header in formats else "left"
        cell.alignment = Alignment(side, "top", wrap_text=True)
    # A program does not always fit the height of a row to its wrapped text when it opens a file.
    sheet.row_dimensions[1].height = 2 * _LINE_POINTS
    for number, row in enumerate(table, 2):
        texts = ((x, width) for x, width in zip(row, widths, strict=True) if isinstance(x, str))
        lines = max(
            (len(textwrap.wrap(x, width)) for x, width in texts if len(x) > width), default=1
        )
        if lines > 1:
            sheet.row_dimensions[number].height = min(lines * _LINE_POINTS, 409)
            for column in range(len(row)):
                sheet.cell(number, column + 1).alignment = wrapped
    sheet.print_title_rows = "1:1"
    _fit_to_page(sheet, "landscape")
    return sheet


def _add_numbers(book: Workbook, rows: Sequence[RecordRow]) -> None:
    """Add the sheet with the rounded numbers to report. A serious flag colours its cell."""
    headers = [
        *_NAMES,
        "Escapement",
        "Lower limit",
        "Upper limit",
        "Level",
        "Basis",
        "Usual method",
    ]
    own = {kind: kind.label.capitalize() for row in rows for kind in own_counts(row)}
    headers += ["Usual estimate", *own.values(), "Surveys", "Grade", "Status", "Flags"]
    table: Rows = (
        [
            *row.key,
            *(answers.rounded_number(x, row) for x in (row.estimate, row.lower, row.upper)),
            row.level,
            answers.method_name(row.basis) + ", an index" * ("index_only" in row.flags),
            answers.method_name(row.usual_method),
            *(
                row.usual_estimate,
                *map(own_counts(row).get, own),
                row.surveys,
                row.grade,
                row.status,
            ),
            answers.flags_in_brief(row),
        ]
        for row in rows
    )
    sheet = _add_table(
        book, "Escapement", headers, table, own_formats=dict.fromkeys(own.values(), ",.0f")
    )
    bold = [cell.column for cell in sheet[1] if cell.value == "Escapement"]
    last = sheet.max_column
    for number, row in enumerate(rows, 2):
        for column in bold:
            sheet.cell(number, column).font = _BOLD
        if rank := list(by_rank(answers.serious_flags(row))):
            sheet.cell(number, last).fill = PatternFill("solid", fgColor=_FILLS[rank[0]])


def _add_work(book: Workbook, rows: Sequence[RecordRow]) -> None:
    """Add a sheet with the numbers behind each estimate, and one with the reasons in words."""
    of_kinds = {
        name: one for kind in KINDS for name, one in display_of(kind).record_headers.items()
    }
    numbers = {
        **{"Unrounded estimate": "estimate", "Standard error": "se", "CV": "cv"},
        **{header: name for name, (header, _) in of_kinds.items()},
        **{"Jacks": "jacks", "Total return": "total_return"},
        **{"Natural origin": "natural_spawners", "Hatchery origin": "hatchery_spawners"},
    }
    table: Rows = ([*row.key, *(getattr(row, name) for name in numbers.values())] for row in rows)
    _add_table(book, "Work", [*_NAMES, *numbers], table, 32, dict(of_kinds.values()))
    reasons: Rows = (
        [answers.answer(row), answers.beside_usual(row), row.grade_reason, row.decisions]
        for row in rows
    )
    _add_table(
        book, "Reasons", ["Answer", "Usual method", "Reason for the grade", "Decisions"], reasons
    )


def _add_evidence(book: Workbook, entries: Sequence[Entry]) -> None:
    """Add a sheet for each table of each kind of evidence, with the rows of all the seasons."""
    formats: dict[str, Mapping[str, str]] = {}
    rows: dict[str, list[list[Cell | date]]] = defaultdict(list)
    for kind in KINDS:
        for entry in entries:
            for table in (
                t for one in displays_in(entry.season, [kind]) for t in one.tables(entry)
            ):
                formats[table.title] = table.formats
                rows[table.title] += [[*entry.row.key, *row] for row in table.rows]
    for title, own in formats.items():
        _add_table(book, title, [*_NAMES, *own], rows[title], own_formats=own)


def _add_split(book: Workbook, entries: Sequence[Entry]) -> None:
    """Add a sheet with the escapements by sex, age and origin, if any has a sample."""
    numbers = ("Fish sampled", "Estimate", "Lower limit", "Upper limit")
    if rows := [[*part[:4], name_of(part), *part[6:10]] for part in split_rows(entries)]:
        formats = dict.fromkeys(numbers, ",.0f")
        _add_table(
            book, "Sex, age and origin", [*_NAMES, "Group", *numbers], rows, own_formats=formats
        )


def _add_figures(book: Workbook, report: Report) -> None:
    """Add a sheet with the figures, one below the other. No figure is split between pages."""
    sheet, row, page_start = book.create_sheet("Figures"), 1, 1
    sheet.column_dimensions["A"].width, sheet.sheet_view.showGridLines = 100, False
    for chart in charts_of(report):
        picture = chart.picture(report.pngs)
        image, (width, height) = Image(io.BytesIO(picture.png)), picture.inches
        image.width, image.height = _FIGURE_PIXELS, round(_FIGURE_PIXELS * height / width)
        rows = math.ceil(image.height / _ROW_PIXELS) + 2
        if row + rows - page_start > _ROWS_ON_A_PAGE:
            sheet.row_breaks.append(Break(id=row - 1))
            page_start = row
        put(sheet, row, 1, picture.description).font = _BOLD
        sheet.add_image(image, f"A{row + 1}")
        row += rows
    _fit_to_page(sheet, "portrait")


def _add_methods(book: Workbook, report: Report) -> None:
    """Add a sheet with the methods paragraph, the references, the flags and the warnings."""
    paragraph = methods_paragraph(report.record)
    flags = by_rank(flag for entry in report.record for flag in answers.shown_flags(entry.row))
    rows = [
        ["Methods", paragraph],
        *(["How to cite", text] for text in citations(paragraph)),
        *([f"{rank.label}: {flag}", FLAGS[flag]] for rank, own in flags.items() for flag in own),
        *(["Warning", line] for box in warning_views(report) for line in box.lines),
    ]
    _add_table(book, "Methods", ["Topic", "Text"], rows, widest=110)
