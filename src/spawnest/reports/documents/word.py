"""The report as a Word document. It is made from the same views as the HTML page."""

import io
import re
import zipfile
from collections.abc import Collection, Iterable, Sequence
from itertools import takewhile

from docx.document import Document
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, RGBColor
from docx.text.paragraph import Paragraph as WordParagraph

from spawnest.data.flags import Rank
from spawnest.evidence.flags import FLAGS, by_rank
from spawnest.reports.answers import flags_in_words
from spawnest.reports.assembler import View
from spawnest.reports.blocks import (
    Bullets,
    Cell,
    Group,
    Heading,
    Paragraph,
    Picture,
    Table,
    Warnings,
)
from spawnest.reports.documents.word_template import GREY, TABLE_STYLES, empty_document, text_width
from spawnest.reports.flags import FlagList

_LETTER, _PADDING = 0.07, 0.04
"""The width of a letter in a table, with room for a wide font, and a cell's margin, in inches."""
_COLOURS = {Rank.DO_NOT_USE: RGBColor(0xA3, 0x15, 0x15), Rank.CHECK: RGBColor(0x8A, 0x5A, 0)}
_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_ROWS_KEPT_TOGETHER, _WIDEST = 20, 6.7


def word_of(title: str, views: Iterable[View | None], template: bytes | None = None) -> bytes:
    """Return the views as the content of a .docx file."""
    document = empty_document(title, template)
    _add_text(document.add_heading(level=0), title)
    _add_views(document, views)
    content = io.BytesIO()
    document.save(content)
    return _without_dates(content)


def _without_dates(content: io.BytesIO) -> bytes:
    """Return a zip file without the times of its parts, so the same report has the same bytes."""
    plain = io.BytesIO()
    with zipfile.ZipFile(content) as dated, zipfile.ZipFile(plain, "w") as copy:
        for name in dated.namelist():
            copy.writestr(zipfile.ZipInfo(name), dated.read(name), zipfile.ZIP_DEFLATED)
    return plain.getvalue()


def _add_text(
    paragraph: WordParagraph, text: str, bold: bool = False, colour: RGBColor | None = None
) -> None:
    if text:
        run = paragraph.add_run(_NOT_IN_XML.sub(" ", text))
        if bold:
            run.bold = True
        if colour:
            run.font.color.rgb = colour


def _add_rank(paragraph: WordParagraph, rank: Rank) -> None:
    _add_text(paragraph, f"{rank.label}: ", rank in _COLOURS, _COLOURS.get(rank, GREY))


def _add_views(document: Document, views: Iterable[View | None]) -> None:
    for view in filter(None, views):
        match view:
            case Group():
                _add_group(document, view)
            case Heading():
                _add_text(document.add_heading(level=view.level - 1), view.text)
            case Paragraph():
                paragraph = document.add_paragraph()
                _add_text(paragraph, view.lead and f"{view.lead} ", bold=True)
                _add_text(paragraph, view.text)
            case Bullets():
                for item in view.items:
                    _add_text(document.add_paragraph(style="List Bullet"), item)
            case Warnings():
                if view.lines:
                    _add_text(document.add_paragraph(), view.heading, True, _COLOURS[Rank.CHECK])
                    _add_views(document, [Bullets(view.lines)])
            case FlagList():
                _add_flags(document, view)
            case Picture():
                _add_picture(document, view)
            case Table():
                _add_table(document, view)
            case _:
                raise TypeError(f"A Word document cannot show a {type(view).__name__}.")


def _add_group(document: Document, view: Group) -> None:
    """Add the views, and keep all that comes before their table on the page on which it starts."""
    last = document.element.body[-2]
    _add_views(document, view.views)
    for element in takewhile(lambda one: one.tag == qn("w:p"), last.itersiblings()):
        if element is not document.element.body[-2]:
            WordParagraph(element, document).paragraph_format.keep_with_next = True


def _add_flags(document: Document, view: FlagList) -> None:
    if view.flags and view.introduction:
        document.add_paragraph(view.introduction).paragraph_format.keep_with_next = True
    for rank, flags in by_rank(view.flags).items():
        for flag in flags:
            paragraph = document.add_paragraph(style="List Bullet")
            _add_rank(paragraph, rank)
            _add_text(paragraph, FLAGS[flag], colour=None if rank in _COLOURS else GREY)
            _add_text(paragraph, f" ({flag})", colour=GREY)


def _add_picture(document: Document, view: Picture) -> None:
    paragraph = document.add_paragraph()
    paragraph.paragraph_format.keep_with_next = True
    shape = paragraph.add_run().add_picture(
        io.BytesIO(view.png), Inches(min(text_width(document), _WIDEST))
    )
    shape._inline.docPr.set("descr", _NOT_IN_XML.sub(" ", view.description))
    _add_text(document.add_paragraph(style="Caption"), view.caption)


def _plain(cell: Cell) -> str:
    return " ".join(filter(None, (cell.text, cell.note, flags_in_words(cell.flags))))


def _widths(
    rows: Sequence[Sequence[Cell]], numeric: Collection[int], width: float
) -> tuple[list[float], bool]:
    """Return each column's width in inches, and whether the table needs smaller letters.

    No word is broken, and no number is wrapped.
    """
    least, most = [], []
    for at, (header, *cells) in enumerate(
        zip(*([_plain(c) for c in row] for row in rows), strict=True)
    ):
        whole = cells if at in numeric else [word for cell in cells for word in cell.split()]
        least.append(
            min(max(*(len(word) + 1 for word in header.split()), *map(len, whole), 0), 24) * _LETTER
            + 3 * _PADDING
        )
        most.append(max(len(header) + 1, *map(len, cells)) * _LETTER + 3 * _PADDING)
    wanted = [high - low for low, high in zip(least, most, strict=True)]
    share = min((width - sum(least)) / (sum(wanted) or 1), 1)
    if share < 0:
        return [low * width / sum(least) for low in least], True
    return [low + share * more for low, more in zip(least, wanted, strict=True)], False


def _add_table(document: Document, view: Table) -> None:
    """Add a table whose header is repeated on every page."""
    rows = [[Cell(header, bold=True) for header in view.headers]]
    rows += [[Cell(c) if isinstance(c, str) else c for c in row] for row in view.rows]
    table = document.add_table(0, len(view.headers), "Table Grid")
    table.autofit = False
    margins = OxmlElement("w:tblCellMar")
    for side in ("w:left", "w:right"):
        margins.append(
            OxmlElement(side, {qn("w:w"): str(Inches(_PADDING).twips), qn("w:type"): "dxa"})
        )
    # Word needs a table's properties in a fixed order.
    table._tbl.tblPr.insert_element_before(margins, "w:tblLook")
    widths, is_small = _widths(rows, view.numeric, text_width(document))
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Inches(width)
    # Looking up a style by its name for each cell would take most of the time.
    styles = [document.styles[name + ", small" * is_small].style_id for name in TABLE_STYLES]
    for number, cells in enumerate(rows):
        row = table.add_row()
        row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
        if not number:
            row._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
        for at, (target, cell) in enumerate(zip(row.cells, cells, strict=True)):
            paragraph = target.paragraphs[0]
            paragraph._p.style = styles[at in view.numeric]
            if number < min(len(rows) - 1, _ROWS_KEPT_TOGETHER):
                paragraph.paragraph_format.keep_with_next = True
            _add_text(paragraph, cell.text, cell.bold)
            _add_text(
                paragraph, f" {cell.note}" if cell.text and cell.note else cell.note, colour=GREY
            )
            for rank, flags in by_rank(cell.flags).items():
                _add_rank(paragraph, rank)
                _add_text(paragraph, f"{', '.join(flags)}. ")
    document.add_paragraph(style="Table text")
