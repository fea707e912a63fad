"""Decide whether a blank count is a zero, and warn of blanks that may be."""

import re
from collections.abc import Sequence

from spawnest.data.season import CARCASS_COUNTS
from spawnest.messages import quoted
from spawnest.reading.cells.numbers import read_number
from spawnest.reading.cells.text import compact
from spawnest.reading.findings import Findings
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.rows import Entry

_PRESENCE = re.compile(
    "(?:any|were)?(?:live|fish|salmon|spawners?|adults?|species)+"
    "(?:present|presence|seen|observed|found|detected)(?:yn)?|presen(?:t|ce)(?:absen(?:t|ce)|yn)?"
)
_ABSENT = re.compile("no?|non|f|false|0|absent|none(?:seen|observed)?|not(?:present|seen|observed)")


def presence_columns(columns: Columns) -> list[int]:
    """Return the unused columns that say whether any fish were seen."""
    return [
        at
        for at, header in enumerate(columns.headers)
        if at not in columns.positions.values() and _PRESENCE.fullmatch(compact(header))
    ]


def fill_marked_zeros(entries: Sequence[Entry], columns: Columns, findings: Findings) -> None:
    """Write 0 in each blank count whose row says that no fish were present."""
    count_at = columns.positions["count"]
    for at in presence_columns(columns):
        absent = [entry for entry in entries if _ABSENT.fullmatch(compact(entry.cells[at]))]
        blank = [entry for entry in absent if compact(entry.cells[count_at]) in ("", "na")]
        # If such rows often have fish, the column is about something else.
        if 10 * sum(bool(read_number(entry.cells[count_at])) for entry in absent) < len(blank):
            for entry in blank:
                entry.cells[count_at] = "0"
            findings.same_day.append(
                f"A blank count is a zero where {quoted(columns.headers[at])} says that there "
                "were no fish."
            )


def warn_of_blanks_beside_carcasses(
    entries: Sequence[Entry], columns: Columns, findings: Findings
) -> None:
    """Warn once of the visits on which dead fish were counted and the live count is empty."""
    dead = [at for role in CARCASS_COUNTS if (at := columns.position(role)) is not None]
    count_at = columns.positions["count"]
    blank = [
        entry
        for entry in entries
        if not entry.cells[count_at] and any(read_number(entry.cells[at]) for at in dead)
    ]
    if not blank:
        return
    roles = ("stream", "species", "reach", "year", "month", columns.date_role())
    keys = [columns.positions[role] for role in roles if role in columns.positions]
    counted = {tuple(e.cells[at] for at in keys) for e in entries if e.cells[count_at]}
    if rows := [e.row for e in blank if tuple(e.cells[at] for at in keys) not in counted]:
        findings.warn(
            "blank counts beside carcasses",
            rows,
            f"dead fish were counted, but {quoted(columns.header('count'))} is blank, which is "
            "taken as no survey of live fish. If there were no live fish, write 0.",
        )
