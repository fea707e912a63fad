"""The summary of how the counts were read."""

from collections import defaultdict

from htmltools import HTML

from spawnest.app.outputs import show
from spawnest.app.reading_form import role_label
from spawnest.reading.findings import name_rows
from spawnest.reading.surveys.reader import Reading
from spawnest.reports.blocks import Bullets, Paragraph, Table

_MOST_LINES = 10


def how_it_was_read(reading: Reading) -> HTML:
    """Return the layout, the role of each column, how rows were combined, and the rows left out."""
    surveys, seasons = (
        sum(len(season.surveys or season.reach_counts) for season in reading.seasons),
        len(reading.seasons),
    )
    found = " ".join([f"Surveys: {surveys:,}. Seasons: {seasons:,}.", *reading.layout])
    roles = [
        [role_label(role), header, _as_sentence(reading.reasons.get(role, ""))]
        for role, header in reading.columns.items()
    ]
    lines = [*reading.same_day, *reading.notes, *_left_out(reading)]
    return show(Paragraph(found), Table(["Role", "Column", "Why"], roles), Bullets(lines))


def _as_sentence(reason: str) -> str:
    return reason and f"{reason[0].upper()}{reason[1:]}."


def _left_out(reading: Reading) -> list[str]:
    """Return a sentence for each reason, and for each sheet or column in which it applies."""
    rows: dict[tuple[str, str], list[int]] = defaultdict(list)
    for one in reading.left_out:
        rows[one.reason, one.table].append(one.row)
    lines = [
        f"Left out, {name_rows(numbers)}{f' ({table})' if table else ''}: {reason}."
        for (reason, table), numbers in sorted(rows.items())
    ]
    if len(lines) <= _MOST_LINES:
        return lines
    more = len(lines) - _MOST_LINES
    return [*lines[:_MOST_LINES], f"More rows are left out. Lines not shown: {more:,}."]
