"""Read Excel workbooks (.xlsx) as sheets of text cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from itertools import repeat
from typing import Any

from spawnest.data.limits import MAX_BYTES, MAX_ROWS
from spawnest.errors import InputError
from spawnest.reading.findings import Findings
from spawnest.reading.formats.sheet import Row, Sheet, StoredNumber

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_FORMULA_WITHOUT_RESULT = re.compile(rb"</f>\s*(?:<v\s*/>|<v></v>|</c>)")


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def open_workbook(content: bytes, findings: Findings) -> list[Sheet]:
    """Return the sheets of a workbook. Raises `InputError` if it is not a readable .xlsx file."""
    if content.startswith(_OLD_EXCEL):
        findings.refuse(
            (),
            "this is an old Excel file (.xls), or one with a password. "
            "Save it as .xlsx without a password, or as CSV.",
        )
    # openpyxl is imported here because its import takes 0.2 s and text files do not need it.
    from openpyxl import load_workbook

    with _damage_as_input_error(findings):
        lacks_results = _inspect(content, findings)
        values = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        formulas = load_workbook(io.BytesIO(content), read_only=True) if lacks_results else None
        return [
            Sheet(
                partial(_rows, sheet, formulas[sheet.title] if formulas else None, findings),
                name=sheet.title,
                hidden=sheet.sheet_state != "visible",
            )
            for sheet in values.worksheets
        ]


@contextmanager
def _damage_as_input_error(findings: Findings) -> Iterator[None]:
    """Turn any exception inside the block into an `InputError` about a damaged workbook.

    A damaged workbook can raise almost any exception, from zlib, the XML parser or openpyxl.
    """
    try:
        with warnings.catch_warnings():
            # openpyxl warns about styles and extensions that do not affect the values.
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception:
        findings.refuse(
            (),
            "this is not an .xlsx workbook, or it is damaged. "
            "Open it in a spreadsheet program and save it as .xlsx or CSV.",
        )


def _inspect(content: bytes, findings: Findings) -> bool:
    """Return whether any formula may lack its saved result, after checking the unpacked size."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
            findings.refuse(
                (),
                f"unpacked, this workbook is larger than {MAX_BYTES // 10**6} MB. "
                "Save the sheet of surveys alone, as CSV.",
            )
        return any(
            _FORMULA_WITHOUT_RESULT.search(archive.read(name))
            for name in archive.namelist()
            if "worksheets/" in name
        )


def _rows(values: Any, formulas: Any, findings: Findings) -> Iterator[Row]:  # noqa: ANN401
    """Yield the rows of a sheet that are not empty, as text.

    A formula with no saved result is given as the formula itself, so that it is not read as a
    blank.
    """
    # Some programs record a sheet's extent wrongly, which would cut its rows short.
    for sheet in filter(None, (values, formulas)):
        sheet.reset_dimensions()
    pairs = zip(values.rows, formulas.values if formulas else repeat(()), strict=False)
    for number in range(1, MAX_ROWS + 2):
        with _damage_as_input_error(findings):
            cells, typed = next(pairs, (None, ()))
            if cells is None:
                return
            texts = [_text(cell) for cell in cells]
            for position, (cell, formula) in enumerate(zip(cells, typed, strict=False)):
                # The type "str" marks a formula whose saved result is empty text.
                if cell.value is None and cell.data_type != "str" and isinstance(formula, str):
                    texts[position] = formula
        if "".join(texts).strip():
            yield Row(number, texts)
    findings.refuse((), f"it has more than {MAX_ROWS:,} rows. Split it by stream or year.")


def _text(cell: Any) -> str:  # noqa: ANN401
    """Return a cell's value as text: a date in ISO format, and a percentage with its % sign."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    number = Decimal(f"{value:.15g}")
    if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
        return StoredNumber(f"{(number * 100).normalize():f}%")
    return StoredNumber(f"{number:f}")
