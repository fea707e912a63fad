"""Copy the value of a workbook's merged cell into the other rows that it spans."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from spawnest.data.limits import MAX_COLUMNS
from spawnest.reading.formats.sheet import (
    Merge,
    MergedCopy,
    Retyped,
    Row,
    StoredNumber,
    merged_copy,
)

_TOTAL = re.compile(r"\s*(?:grand|sub|daily|day|weekly)?[- ]?totals?:?\s*", re.IGNORECASE)


def with_merges_filled(rows: Iterable[Row], merges: Sequence[Merge]) -> Iterator[Row]:
    """Yield the rows with a `MergedCopy` in each cell that a merged cell from above covers.

    A row of totals is not filled, because a date would make it look like a survey. Nor is the
    second row of a header, which is recognised by having no digit in either row.
    """
    starting: dict[int, list[Merge]] = defaultdict(list)
    for merge in merges:
        starting[merge.top].append(merge)
    spanning: dict[int, tuple[int, str, bool]] = {}
    for number, typed in rows:
        spanning = {at: span for at, span in spanning.items() if span[0] >= number}
        has_digit = any(map(str.isdigit, "".join(typed)))
        cells = list(typed)
        if not any(map(_TOTAL.fullmatch, typed)):
            for at, (_, copy, is_data) in spanning.items():
                if has_digit or is_data:
                    cells.extend([""] * (at + 1 - len(cells)))
                    cells[at] = cells[at] if isinstance(cells[at], Retyped) else copy
        for _, bottom, at, right in starting.get(number, ()):
            if at < len(typed) and typed[at].strip():
                spanning[at] = (bottom, merged_copy(typed[at]), has_digit)
                if isinstance(typed[at], StoredNumber) and right < MAX_COLUMNS:
                    cells.extend([""] * (right + 1 - len(cells)))
                    cells[at + 1 : right + 1] = [
                        cell if isinstance(cell, Retyped) else MergedCopy()
                        for cell in cells[at + 1 : right + 1]
                    ]
        yield Row(number, cells)
