"""Fill in cells that mean "the same as above", such as merged cells and ditto marks."""

import re
from collections.abc import Sequence
from itertools import pairwise

from spawnest.reading.findings import Findings
from spawnest.reading.options import ReadOptions
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.rows import Entry

_DITTO = re.compile(r"[\"”〃]{1,2}|''|ditto|idem", re.IGNORECASE)


def fill_down(
    entries: Sequence[Entry], columns: Columns, options: ReadOptions, findings: Findings
) -> None:
    """Copy names and dates down into the cells that mean "the same as above", with a warning.

    The entries are changed in place.
    """
    given = {
        "stream": options.stream,
        "species": options.species,
        "survey_type": options.survey_type,
    }
    for role in ("date", "year", "month", "reach", *given):
        at = columns.positions.get(role)
        if at is None or given.get(role):
            continue
        cells = [entry.cells[at] for entry in entries]
        dittos = {cell for cell in set(cells) if _DITTO.fullmatch(cell)}
        if not dittos and all(cells):
            continue
        in_blocks = _written_once_a_block(role, cells)
        filled, above = [], ""
        for previous, entry in pairwise(entries):
            above, cell = previous.cells[at] or above, entry.cells[at]
            is_gap = not cell and in_blocks and _can_inherit(role, entry, previous, columns)
            if above and (is_gap or cell in dittos):
                entry.cells[at] = above
                filled.append(entry.row)
        if filled:
            findings.warn(
                "columns filled down",
                filled,
                f"the {role.replace('_', ' ')} is not written, so it is taken from the row above. "
                "If that is wrong, fill it in.",
            )


def _written_once_a_block(role: str, cells: Sequence[str]) -> bool:
    """Return whether the column seems to give each value only on the first row of its block."""
    if role in ("stream", "species", "survey_type") and len(set(cells) - {""}) == 1:
        return True
    repeated = any(cell and cell == below for cell, below in pairwise(cells))
    # If only a few cells are blank, they were probably forgotten and do not mean "same as above".
    return bool(cells[0]) and not repeated and cells.count("") >= len(cells) / 3


def _can_inherit(role: str, entry: Entry, previous: Entry, columns: Columns) -> bool:
    """Return whether a blank cell may take its value from the row above.

    A blank date needs a different reach or species from that row, and a blank reach needs a
    different date or species. Otherwise the row is more likely a total of the rows above it.
    """
    distinguishing = {"date": ("reach", "species"), "reach": (columns.date_role(), "species")}
    return role not in distinguishing or any(
        entry.cells[at] not in ("", previous.cells[at])
        for other, at in columns.positions.items()
        if other in distinguishing[role]
    )
