"""Read the sheets of an .xlsx workbook."""

import io
import re
from collections.abc import Iterator
from functools import partial
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from spawnest.data.limits import MAX_ROWS
from spawnest.reading.findings import Findings
from spawnest.reading.formats.guards import check_rows, damage_as_input_error
from spawnest.reading.formats.markup import Markup, cell_text, scan_xml
from spawnest.reading.formats.sheet import Merge, Row, Sheet, uncalculated

_HAS_MARKUP = re.compile(rb"[<:]f[ >/]|mergeCell |hidden=.[1t]")
_ASKS_TO_CALCULATE = re.compile(rb"fullCalcOnLoad=.[1t]")
_ESCAPED = re.compile("_x(00[0-9A-Fa-f]{2})_")
_STRICT_NAME = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")


def _as_transitional(archive: ZipFile) -> bytes:
    """Return a Strict Open XML workbook with the usual namespaces, which openpyxl needs."""
    usual, content = rb"http://schemas.openxmlformats.org/\1/2006/", io.BytesIO()
    with ZipFile(content, "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, _STRICT_NAME.sub(usual, archive.read(name)))
    return content.getvalue()


def xlsx_sheets(content: bytes, archive: ZipFile, findings: Findings) -> list[Sheet]:
    main_parts = [name for name in archive.namelist() if name.endswith("workbook.xml")]
    if any(_STRICT_NAME.search(archive.read(name)) for name in main_parts):
        content = _as_transitional(archive)
    book: Any = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    from_1904 = book.epoch.year == 1904
    # openpyxl cannot be asked, because it assumes this setting where a file does not have it.
    is_stale = any(_ASKS_TO_CALCULATE.search(archive.read(name)) for name in main_parts)
    return [
        _markup(archive.read(sheet._worksheet_path), is_stale).sheet(
            sheet.title, sheet.sheet_state != "visible", partial(_texts, sheet, from_1904, findings)
        )
        for sheet in book.worksheets
    ]


def _texts(sheet: Any, from_1904: bool, findings: Findings) -> Iterator[Row]:  # noqa: ANN401
    # Some programs record a sheet's extent wrongly, which would cut its rows short.
    sheet.reset_dimensions()
    # One formatted cell can have a million empty rows above it.
    rows = ((at, row) for at, row in enumerate(sheet.rows, 1) if row or at > MAX_ROWS)
    while True:
        with damage_as_input_error(findings):
            number, cells = next(rows, (0, ()))
            texts = [cell_text(_value(cell), from_1904, _is_percent(cell)) for cell in cells]
        if not number:
            return
        check_rows(number, findings)
        yield Row(number, texts)


def _value(cell: Any) -> object:  # noqa: ANN401
    """Return a cell's value. The format writes a control character in a text as `_x000D_`."""
    is_escaped = isinstance(cell.value, str) and "_x00" in cell.value
    return (
        _ESCAPED.sub(lambda code: chr(int(code[1], 16)), cell.value) if is_escaped else cell.value
    )


def _is_percent(cell: Any) -> bool:  # noqa: ANN401
    style = cell.number_format if isinstance(cell.value, int | float) else ""
    return "%" in (style or "") and "%" in re.sub(r'"[^"]*"|\\.', "", style)


def _markup(xml: bytes, is_stale: bool) -> Markup:
    """Return a sheet's markup. `is_stale` says that the workbook asks to be calculated again.

    A script that cannot calculate stores 0 for each formula and makes that request. The zeros are
    believed if another formula in their column has a result.
    """
    scan = _Scan()
    if _HAS_MARKUP.search(xml):
        scan_xml(xml, scan.start, scan.end, scan.text)
    doubted = [cell for cell in scan.zeros if is_stale and cell[1] not in scan.calculated_columns]
    for row, column in (*scan.without_result, *doubted):
        scan.markup.replaced[row][column] = uncalculated(row, column)
    return scan.markup


class _Scan:
    """Collects the hidden rows, merged cells and formulas from the XML of one sheet."""

    def __init__(self) -> None:
        self.markup = Markup()
        self.without_result: list[tuple[int, int]] = []
        self.zeros: list[tuple[int, int]] = []
        self.calculated_columns: set[int] = set()
        self._row = self._column = 0
        self._tag = self._type = self._value = ""
        self._is_formula = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._tag = tag
        if tag == "c":
            name = attributes.get("r")
            self._column = coordinate_to_tuple(name)[1] - 1 if name else self._column + 1
            self._type, self._value, self._is_formula = attributes.get("t", "n"), "", False
        elif tag == "f":
            self._is_formula = True
        elif tag == "row":
            self._row, self._column = int(float(attributes.get("r", self._row + 1))), -1
            if attributes.get("hidden") in ("1", "true"):
                self.markup.hidden_rows.add(self._row)
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(attributes["ref"])
            if left and top and right and bottom:
                self.markup.merges.append(Merge(top, bottom, left - 1, right - 1))

    def text(self, text: str) -> None:
        if self._tag in ("v", "t"):
            self._value += text.strip()

    def end(self, tag: str) -> None:
        if tag != "c" or not self._is_formula:
            return
        # The type "str" with no value marks a formula whose result is empty text.
        if not self._value and self._type != "str":
            self.without_result.append((self._row, self._column))
        elif self._value in ("0", "0.0"):
            self.zeros.append((self._row, self._column))
        elif self._value:
            self.calculated_columns.add(self._column)
