"""Read the sheets of an OpenDocument workbook (.ods)."""

from zipfile import ZipFile

from spawnest.reading.findings import Findings
from spawnest.reading.formats.calamine import calamine_sheets
from spawnest.reading.formats.guards import (
    check_cells,
    check_rows,
    check_unpacked_size,
    refuse_password,
)
from spawnest.reading.formats.markup import ERROR_VALUE, Markup, scan_xml
from spawnest.reading.formats.sheet import Merge, Sheet, uncalculated

_CELLS = ("table-cell", "covered-table-cell")
_VALUES = {"value", "date-value", "time-value", "boolean-value", "string-value", "value-type"}


def ods_sheets(content: bytes, archive: ZipFile, findings: Findings) -> list[Sheet]:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        refuse_password(findings)
    scan = _Scan(findings)
    scan_xml(archive.read("content.xml"), scan.start, scan.end, scan.text)
    return calamine_sheets(content, scan.markups, scan.from_1904, findings)


class _Scan:
    """Collects the markup of every sheet, and checks the size that repeated cells expand to."""

    def __init__(self, findings: Findings) -> None:
        self.markups: list[Markup] = []
        self.from_1904 = False
        self._findings = findings
        self._rows, self._columns = range(1, 1), range(0)
        self._is_hidden = self._has_paragraph = False
        self._cell: dict[str, str] = {}
        self._characters = self._size = self._earlier_cells = self._listed_cells = 0

    def start(self, tag: str, prefixed: dict[str, str]) -> None:
        attributes = {name.rpartition(":")[2]: value for name, value in prefixed.items()}
        if tag in _CELLS:
            self._columns = _following(self._columns, attributes.get("number-columns-repeated"))
            self._cell, self._characters, self._has_paragraph = attributes, 0, False
        elif tag == "table-row":
            self._rows = _following(self._rows, attributes.get("number-rows-repeated"))
            self._columns = range(0)
            self._is_hidden = attributes.get("visibility", "visible") != "visible"
        elif tag == "p":
            self._has_paragraph = True
        elif tag == "s":
            self._characters += abs(int(attributes.get("c", 1)))
        elif tag == "table":
            self._earlier_cells += sum(last.height * last.width for last in self.markups[-1:])
            self.markups.append(Markup())
            self._rows = range(1, 1)
        elif tag == "null-date":
            self.from_1904 = attributes.get("date-value", "").startswith("1904")

    def text(self, text: str) -> None:
        self._characters += len(text)

    def end(self, tag: str) -> None:
        cell, rows, columns = self._cell, self._rows, self._columns
        if tag == "table-row":
            # calamine also allocates a row's empty cells, except those of its last element.
            self._listed_cells += columns.start
            check_cells(self._listed_cells, self._findings)
        has_value = not _VALUES.isdisjoint(cell)
        if tag not in _CELLS or not (has_value or "formula" in cell):
            return
        markup = self.markups[-1]
        markup.extend_to(rows[-1], columns[-1])
        check_rows(markup.height, self._findings)
        check_cells(self._earlier_cells + markup.height * markup.width, self._findings)
        stored = sum(len(cell.get(name, "")) for name in ("string-value", "formula"))
        self._size += (self._characters + stored) * len(rows) * len(columns)
        check_unpacked_size(self._size, self._findings)
        if self._is_hidden:
            markup.hidden_rows.update(rows)
        down = int(cell.get("number-rows-spanned", 1)) - 1
        across = int(cell.get("number-columns-spanned", 1)) - 1
        if down or across:
            markup.merges.append(Merge(rows[0], rows[0] + down, columns[0], columns[0] + across))
        is_error = cell.get("value-type") == "error"
        # LibreOffice gives a formula whose result is empty text an empty paragraph and no value.
        if is_error or not (has_value or self._has_paragraph):
            for row in rows:
                for at in columns:
                    markup.replaced[row][at] = ERROR_VALUE if is_error else uncalculated(row, at)


def _following(previous: range, repeats: str | None) -> range:
    """Return the rows or columns that an element stands for, given those of the one before it."""
    if (count := int(repeats or 1)) < 1:
        raise ValueError("An element stands for at least one row or column.")
    return range(previous.stop, previous.stop + count)
