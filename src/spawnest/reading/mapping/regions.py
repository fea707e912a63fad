"""Cut a sheet down to the cells that a mapping says hold the table."""

import re
from collections.abc import Iterator
from dataclasses import replace

from spawnest.data.limits import MAX_ROWS
from spawnest.reading.formats.sheet import Row, Sheet
from spawnest.reading.options import ReadOptions

CELL_RANGE = re.compile(r"([A-Z]{1,3})([0-9]{1,7}):([A-Z]{1,3})([0-9]{0,7})", re.IGNORECASE)


def _position(letters: str) -> int:
    return sum((ord(x) - 64) * 26**power for power, x in enumerate(reversed(letters.upper()))) - 1


def cropped(sheet: Sheet, options: ReadOptions) -> Sheet:
    """Return the sheet without the cells outside `range`, and without the `skip_rows`."""
    if not (options.range or options.skip_rows):
        return sheet
    corners = CELL_RANGE.fullmatch(options.range or "A1:ZZZ")
    assert corners
    left, right = _position(corners[1]), _position(corners[3])
    top, bottom, skipped = int(corners[2]), int(corners[4] or MAX_ROWS), set(options.skip_rows)

    def rows() -> Iterator[Row]:
        for number, cells in sheet.rows():
            inside = cells[left : right + 1]
            if top <= number <= bottom and number not in skipped and "".join(inside).strip():
                yield Row(number, inside)

    merges = [
        one._replace(left=one.left - left, right=one.right - left)
        for one in sheet.merges
        if one.left >= left
    ]
    return replace(sheet, rows=rows, merges=merges, left=left)
