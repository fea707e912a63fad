"""Read delimited text files, such as CSV, in any common encoding and with any line ending."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from functools import partial

from spawnest.reading.findings import Findings
from spawnest.reading.formats.guards import check_rows
from spawnest.reading.formats.sheet import Row, Sheet

_DELIMITERS = ",;\t| "

# UTF-32 is tested first, because one of its byte order marks begins with a UTF-16 mark.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)
}
_SAVE_AGAIN = "Save the table as CSV (UTF-8) or as an .xlsx workbook."
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a]")
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_DATE_LIKE = re.compile(r"\d[-/. ]\w{1,9}[-/. ]\d|\d-[A-Za-z]{3}|\b\d{5}\b")


def split_text(content: bytes, findings: Findings) -> list[Sheet]:
    """Return one `Sheet` for each delimiter that the text file could be using.

    The caller finds the right one by looking for a header. Raises `InputError` if the content is
    not a text table or has too many rows.
    """
    text, guessed = _decode(content, findings)
    text = text.rstrip("\x00\x1a")
    if len(_CONTROL.findall(text[:2000])) > 5:
        findings.refuse((), f"this is neither a text table nor a workbook. {_SAVE_AGAIN}")
    if re.match(r"\s*(<[?!a-zA-Z][^,;\t\r\n]*>\s*[<\r\n]|%PDF|\{\\rtf|\[\s*\{)", text[:500]):
        findings.refuse((), f"this is a web page or a document, not a table. {_SAVE_AGAIN}")
    # Python on Windows doubles the carriage return of a CSV file that was opened as text.
    text = text.replace("\r\r\n", "\n")
    if "\x00" in text:
        row = len(re.findall("\r\n?|\n", text[: text.index("\x00")])) + 1
        findings.refuse([row], f"it holds a zero byte, so the file may be damaged. {_SAVE_AGAIN}")
    check_rows(max(text.count("\n"), text.count("\r")), findings)
    declared = _DECLARED_DELIMITER.match(text)
    encoded = text[declared.end() if declared else 0 :].encode()
    return [
        Sheet(
            partial(_rows, encoded, delimiter, findings),
            delimiter=delimiter,
            encoding_guessed=guessed,
        )
        for delimiter in (declared[1] if declared and declared[1] in _DELIMITERS else _DELIMITERS)
    ]


def _decode(content: bytes, findings: Findings) -> tuple[str, bool]:
    """Return the decoded text, and whether its encoding had to be guessed."""
    if encoding := _wide_encoding(content):
        try:
            return content.decode(encoding), False
        except UnicodeDecodeError:
            findings.refuse((), f"it starts as {encoding.upper()} but is damaged. {_SAVE_AGAIN}")
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        return content.decode(), False
    except UnicodeDecodeError:
        # Only the bytes that are not valid UTF-8 are read as Windows-1252, because a file that was
        # joined from several files can mix the two encodings.
        return content.decode(errors="surrogateescape").translate(_WINDOWS_1252), True


def _wide_encoding(content: bytes) -> str | None:
    """Return the name of the encoding if the content is UTF-16 or UTF-32, or else None."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # Without a byte order mark, UTF-16 is recognised by the zero byte beside each Latin letter.
    start = content[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 3 and min(even, odd) < len(start) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _rows(encoded: bytes, delimiter: str, findings: Findings) -> Iterator[Row]:
    """Yield the rows that are not empty, each numbered by the line on which it starts."""
    lines = io.TextIOWrapper(io.BytesIO(encoded), encoding="utf-8")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if "".join(cells).strip():
                yield Row(number, cells)
            number = reader.line_num + 1
    except csv.Error:
        findings.refuse(
            [number],
            f"a cell has more than {csv.field_size_limit():,} characters. "
            'Close any open quotation mark ("), or shorten the cell.',
        )


def has_unclosed_quote(row: Row, delimiter: str) -> bool:
    """Return whether an unclosed quotation mark has put later surveys into a cell of this row."""
    return any(
        delimiter in line and _DATE_LIKE.search(line) and _has_number_cell(line, delimiter)
        for cell in row.cells
        if "\n" in cell
        for line in cell.split("\n")[1:]
    )


def _has_number_cell(line: str, delimiter: str) -> bool:
    return any(cell.strip(' "').replace(".", "").isdigit() for cell in line.split(delimiter))
