"""Change cells of a workbook as it is read.

The workbook itself is not written again, so all that it says about its other cells is kept.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from spawnest.reading.formats.sheet import NumberFrom1904, Retyped, Row, Sheet, tidy

Changes = Mapping[tuple[int, int], str]
"""The new text of cells, by the row's number and the column's position, counted from 0."""
Edits = Mapping[str, Changes]
"""The changes to each sheet, by its name."""


class _RetypedFrom1904(Retyped, NumberFrom1904):
    """A whole number that was typed into a workbook that counts its days from 1904."""


def with_edits(sheets: Sequence[Sheet], edits: Edits | None) -> list[Sheet]:
    """Return the sheets with their changed cells."""
    return [
        replace(sheet, rows=partial(_changed_rows, sheet, changes))
        if (changes := (edits or {}).get(sheet.name))
        else sheet
        for sheet in sheets
    ]


def _changed_rows(sheet: Sheet, changes: Changes) -> Iterator[Row]:
    rows = {number: list(cells) for number, cells in sheet.rows()}
    # A day number that is typed must count from the same year as the sheet's other numbers.
    from_1904 = any(isinstance(cell, NumberFrom1904) for row in rows.values() for cell in row)
    for (number, at), typed in changes.items():
        text = tidy(typed)
        cells = rows.setdefault(number, [])
        cells.extend([""] * (at + 1 - len(cells)))
        cells[at] = _RetypedFrom1904(text) if from_1904 and text.isdecimal() else Retyped(text)
    return (Row(number, rows[number]) for number in sorted(rows) if "".join(rows[number]).strip())
