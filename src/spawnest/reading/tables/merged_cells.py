"""Handle cells that mean "the same as above", such as merged cells, gaps and ditto marks."""

import re
from collections.abc import Sequence
from itertools import pairwise

from spawnest.messages import quoted
from spawnest.reading.cells.text import has_digit
from spawnest.reading.findings import Findings
from spawnest.reading.formats.sheet import MergedCopy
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


def count_merged_once(entries: Sequence[Entry], columns: Columns, findings: Findings) -> None:
    """Keep a merged count of fish only on its first row, changing the entries in place.

    If it spans several reaches of one survey, the other reaches get a zero. They were walked, and a
    blank would make the survey look incomplete.
    """
    positions = columns.positions
    survey = [
        positions[role]
        for role in (columns.date_role(), "month", "year", "stream", "species", "survey_type")
        if role in positions
    ]
    reach_at = positions.get("reach", -1)
    for role in ("count", "dead", "new_dead"):
        if (at := columns.position(role)) is None:
            continue
        rows = []
        for above, entry in pairwise([*entries[:1], *entries]):
            if not isinstance(cell := entry.cells[at], MergedCopy):
                continue
            is_same_survey = all(entry.cells[each] == above.cells[each] for each in survey)
            is_other_reach = entry.cells.get(reach_at) != above.cells.get(reach_at)
            is_included = is_same_survey and is_other_reach and has_digit(above.cells[at])
            if is_included or has_digit(cell):
                entry.cells[at] = "0" if is_included else ""
                rows.append(entry.row)
        if rows:
            findings.warn(
                "merged counts",
                rows,
                f"the cell under {quoted(columns.headers[at])} is merged with another, so its fish "
                "are counted once, in the first of the cells. If that is wrong, give each cell its "
                "own count.",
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
