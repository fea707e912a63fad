"""Open a workbook (.xlsx, .xls or .ods) as sheets of text cells. Its content tells the format."""

from spawnest.reading.findings import Findings
from spawnest.reading.formats.guards import damage_as_input_error, open_archive
from spawnest.reading.formats.sheet import Sheet

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def open_workbook(content: bytes, findings: Findings) -> list[Sheet]:
    """Return the sheets of a workbook. Raises `InputError` if it cannot be read."""
    # These are imported here because their libraries take 0.2 s, and text files do not need them.
    from spawnest.reading.formats.ods import ods_sheets
    from spawnest.reading.formats.xls import xls_sheets
    from spawnest.reading.formats.xlsx import xlsx_sheets

    with damage_as_input_error(findings):
        if content.startswith(_COMPOUND_FILE):
            return xls_sheets(content, findings)
        with open_archive(content, findings) as archive:
            is_ods = "META-INF/manifest.xml" in archive.namelist()
            return (ods_sheets if is_ods else xlsx_sheets)(content, archive, findings)
