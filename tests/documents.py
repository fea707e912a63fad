"""Read back the reports that tests have written."""

import html
import re
from pathlib import Path

import docx
from openpyxl import load_workbook


def text_of(path):
    """Return the words of a Word document, a workbook or a web page, on one line."""
    path = Path(path)
    if path.suffix == ".docx":
        paragraphs = docx.Document(path).element.body.xpath(".//w:p")
        text = " ".join("".join(one.xpath(".//w:t/text()")) for one in paragraphs)
    elif path.suffix == ".xlsx":
        rows = (row for sheet in load_workbook(path) for row in sheet.values)
        text = " ".join(str(value) for row in rows for value in row if value is not None)
    else:
        text = html.unescape(re.sub("<[^>]*>", " ", path.read_text(encoding="utf-8")))
    return " ".join(text.split())


def answers_in(text):
    """Return the sentences that give a season's number, from its year to its interval."""
    return set(re.findall(r"\d{4}(?: \(final\))?: (?:about )?[\d,]+ fish \([^)]*\)", text))


def dead_links(folder):
    """Return every link in the pages under `folder` that leads to no file or to no anchor."""
    dead = []
    for page in (p for p in Path(folder).rglob("*.html") if "outdated" not in p.parts):
        for address in re.findall(r'<a [^>]*href="([^"]*)"', page.read_text(encoding="utf-8")):
            file, _, anchor = html.unescape(address).partition("#")
            target = page.parent / file if file else page
            if not target.is_file() or (
                anchor and f'id="{anchor}"' not in target.read_text("utf-8")
            ):
                dead.append((page, address))
    return dead
