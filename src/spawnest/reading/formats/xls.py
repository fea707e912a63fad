"""Read the sheets of an .xls workbook (Excel 95 to 2003).

The file is a sequence of records, which Microsoft's specification [MS-XLS] describes.
"""

import io
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate
from struct import iter_unpack, unpack_from

from olefile import OleFileIO

from spawnest.reading.findings import Findings
from spawnest.reading.formats.calamine import calamine_sheets
from spawnest.reading.formats.guards import check_cells, check_unpacked_size, refuse_password
from spawnest.reading.formats.markup import ERROR_VALUE, Markup
from spawnest.reading.formats.sheet import Merge, Sheet

_BEGIN, _END, _DATE_1904, _PASSWORD, _SHEET = 0x809, 0x0A, 0x22, 0x2F, 0x85
_DIMENSIONS, _ROW, _MERGES = 0x200, 0x208, 0xE5
_FORMULA, _BOOLEAN_OR_ERROR, _NUMBERS, _SHARED_STRING = 0x06, 0x205, 0xBD, 0xFD
_CELLS = {_FORMULA, _BOOLEAN_OR_ERROR, _NUMBERS, _SHARED_STRING, 0xD6, 0x203, 0x204, 0x27E}
_STRINGS, _CONTINUE = 0xFC, 0x3C
_HIDDEN = 0x20


def xls_sheets(content: bytes, findings: Findings) -> list[Sheet]:
    with OleFileIO(io.BytesIO(content)) as file:
        # An .xlsx file with a password is kept in the same kind of container.
        if file.exists("EncryptedPackage"):
            refuse_password(findings)
        name = "Workbook" if file.exists("Workbook") else "Book"
        check_unpacked_size(file.get_size(name), findings)
        stream = file.openstream(name).read()
    starts, from_1904, latest = [], False, 0
    string_records: list[bytes] = []
    for kind, data in _records(stream, 0):
        latest = latest if kind == _CONTINUE else kind
        if kind == _PASSWORD:
            refuse_password(findings)
        elif kind == _DATE_1904:
            from_1904 = data[0] == 1
        elif latest == _STRINGS:
            string_records.append(data)
        elif kind == _SHEET:
            starts.append(unpack_from("<I", data)[0])
    if len(set(starts)) < len(starts):
        raise ValueError("Two sheets start at the same record.")
    # The file keeps each text once, but calamine copies it for every cell that shows it.
    lengths, size = list(_string_lengths(string_records)), 0
    for start in starts:
        for kind, data in _records(stream, start):
            size += lengths[unpack_from("<I", data, 6)[0]] if kind == _SHARED_STRING else 0
    check_unpacked_size(size, findings)
    markups = [_markup(stream, start, findings) for start in starts]
    return calamine_sheets(content, markups, from_1904, findings)


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Yield the type and the data of each record from the offset `at` to the end of its part.

    A chart is a part within its sheet's part, and the sheet's merged cells come after it.
    """
    depth = 0
    while True:
        kind, size = unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _string_lengths(records: Sequence[bytes]) -> Iterator[int]:
    """Yield the number of characters of each text in the table of shared texts.

    A text may go on in the next record, which then says anew whether a character has two bytes.
    """
    table, at = b"".join(records), 8
    ends = list(accumulate(map(len, records)))
    while at + 3 <= len(table):
        length, flags = unpack_from("<HB", table, at)
        at, extra = at + 3, 0
        if flags & 8:
            at, extra = at + 2, 4 * unpack_from("<H", table, at)[0]
        if flags & 4:
            at, extra = at + 4, extra + unpack_from("<I", table, at)[0]
        left, width = length, 1 + (flags & 1)
        while at + left * width > (end := ends[bisect_left(ends, at)]):
            left -= (end - at) // width
            at, width = end + 1, 1 + (table[end] & 1)
        at += left * width + extra
        yield length


def _markup(stream: bytes, start: int, findings: Findings) -> Markup:
    markup = Markup()
    for kind, data in _records(stream, start):
        if kind in _CELLS:
            row, column = unpack_from("<HH", data)
            more = (len(data) - 12) // 6 if kind == _NUMBERS else 0
            markup.extend_to(row + 1, column + more)
            if _shows_error(kind, data):
                markup.replaced[row + 1][column] = ERROR_VALUE
        elif kind == _ROW and data[12] & _HIDDEN:
            markup.hidden_rows.add(unpack_from("<H", data)[0] + 1)
        elif kind == _MERGES:
            for top, bottom, left, right in iter_unpack("<4H", data[2:]):
                markup.merges.append(Merge(top + 1, bottom + 1, left, right))
        elif kind == _DIMENSIONS:
            # calamine reserves memory for the extent that this record declares.
            top, bottom, left, right = unpack_from("<IIHH" if len(data) > 10 else "<4H", data)
            if bottom and right and (top > bottom or left > right):
                raise ValueError("The sheet ends before it starts.")
            if bottom > 2**16 or right > 2**8 + 1:
                check_cells(bottom * right, findings)
    return markup


def _shows_error(kind: int, data: bytes) -> bool:
    if kind == _FORMULA:
        return data[6] == 2 and data[12:14] == b"\xff\xff"
    return kind == _BOOLEAN_OR_ERROR and data[7] == 1
