"""Refuse workbooks that are damaged, have a password or would fill the memory."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from spawnest.data.limits import MAX_BYTES, MAX_CELLS, MAX_ROWS
from spawnest.errors import InputError
from spawnest.reading.findings import Findings


@contextmanager
def damage_as_input_error(findings: Findings) -> Iterator[None]:
    """Turn any exception inside the block into an `InputError` about a damaged workbook.

    A damaged workbook can raise almost any exception. Those from calamine's Rust code do not derive
    from `Exception`.
    """
    try:
        with warnings.catch_warnings():
            # openpyxl warns about styles and extensions that do not affect the values.
            warnings.simplefilter("ignore")
            yield
    except BaseException as error:
        is_damage = isinstance(error, Exception) or type(error).__name__ == "PanicException"
        if isinstance(error, InputError | MemoryError) or not is_damage:
            raise
        findings.refuse(
            (),
            "this is not an .xlsx, .xls or .ods workbook, or it is damaged. "
            "Open it in a spreadsheet program and save it as .xlsx or CSV.",
        )


def refuse_password(findings: Findings) -> NoReturn:
    findings.refuse((), "this workbook has a password. Save a copy without one, or save it as CSV.")


def open_archive(content: bytes, findings: Findings) -> zipfile.ZipFile:
    """Return the zip archive of an .xlsx or .ods file, after checking its unpacked size."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    check_unpacked_size(sum(part.file_size for part in archive.infolist()), findings)
    return archive


def check_unpacked_size(size: int, findings: Findings) -> None:
    if size > MAX_BYTES:
        findings.refuse(
            (),
            f"unpacked, this workbook is larger than {MAX_BYTES // 10**6} MB. "
            "Save the sheet of surveys alone, as CSV.",
        )


def check_rows(rows: int, findings: Findings) -> None:
    if rows > MAX_ROWS:
        findings.refuse((), f"it has more than {MAX_ROWS:,} rows. Split it by stream or year.")


def check_cells(cells: int, findings: Findings) -> None:
    if cells > MAX_CELLS:
        findings.refuse(
            (),
            f"its sheets span more than {MAX_CELLS:,} cells, counting the empty ones between the "
            "others. Delete any cells far from the table, or save it as .xlsx or CSV.",
        )
