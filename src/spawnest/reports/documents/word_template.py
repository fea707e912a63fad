"""Start a Word document, in our own style or from an agency's template."""

import io
from pathlib import Path

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor

from spawnest.errors import InputError
from spawnest.reading.formats.files import read_content

GREY = RGBColor(0x55, 0x55, 0x55)
TABLE_STYLES = {"Table text": WD_ALIGN_PARAGRAPH.LEFT, "Table number": WD_ALIGN_PARAGRAPH.RIGHT}
_MARGIN = 0.9
_USED = ("Title", "Heading 1", "Heading 2", "Heading 3", "List Bullet", "Caption", "Table Grid")


def _own_document() -> Document:
    document = docx.Document()
    section, normal = document.sections[0], document.styles["Normal"]
    section.left_margin = section.right_margin = Inches(_MARGIN)
    section.top_margin = section.bottom_margin = Inches(_MARGIN)
    normal.font.name, normal.font.size = "Calibri", Pt(10.5)
    normal.paragraph_format.space_after, normal.paragraph_format.line_spacing = Pt(6), 1.0
    caption = document.styles["Caption"].font
    caption.bold, caption.color.rgb = False, GREY
    footer = section.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    footer._p.append(OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"}))
    return document


def _from_template(template: bytes) -> Document:
    """Return the template without its text. It gets our styles for those that it lacks."""
    document, own = docx.Document(io.BytesIO(template)), _own_document().styles
    # A later section inherits its header and footer, so the first one is kept.
    first, body = document.sections[0]._sectPr, document.element.body
    for element in list(body):
        body.remove(element)
    body.append(first)
    for name in (name for name in _USED if name not in document.styles):
        # Our numbering of bullets does not exist in the template.
        for numbering in own[name].element.xpath(".//w:numPr"):
            numbering.getparent().remove(numbering)
        document.styles.element.append(own[name].element)
    return document


def template_at(path: Path | str | None) -> bytes | None:
    """Return the content of a template, if one is named. Raises `InputError` if it is none."""
    if path is None:
        return None
    content = read_content(Path(path))
    try:
        _from_template(content)
    except Exception:
        # A damaged file can raise almost any exception.
        raise InputError(
            f"{path}: this is not a Word document, or it is damaged. Save the template as .docx."
        ) from None
    return content


def empty_document(title: str, template: bytes | None) -> Document:
    """Return a document with its styles, and without any dates or authors."""
    document = _from_template(template) if template else _own_document()
    about = document.core_properties
    about.title, about.author, about.comments, about.last_modified_by = title, "", "", ""
    for date in about._element.xpath("dcterms:created | dcterms:modified"):
        about._element.remove(date)
    for small, size in (("", 8), (", small", 7)):
        for name, side in TABLE_STYLES.items():
            if name + small not in document.styles:
                style = document.styles.add_style(name + small, WD_STYLE_TYPE.PARAGRAPH)
                style.base_style = document.styles.default(WD_STYLE_TYPE.PARAGRAPH)
                style.font.size, form = Pt(size), style.paragraph_format
                form.alignment, form.space_before, form.space_after = side, Pt(1), Pt(1)
                form.line_spacing, form.first_line_indent = 1.0, Pt(0)
    return document


def text_width(document: Document) -> float:
    """Return the width between the margins, in inches."""
    section = document.sections[0]
    margins = (section.left_margin or Inches(1)) + (section.right_margin or Inches(1))
    return ((section.page_width or Inches(8.5)) - margins) / Inches(1)
