"""Keep apart the streams that have one name and different codes."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from spawnest.messages import quoted
from spawnest.reading.cells.numbers import is_blank
from spawnest.reading.cells.text import compact, identity
from spawnest.reading.findings import Findings
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.rows import Entry

_CODE = re.compile(
    "(?:stream|creek|river|waterbody|watershed|awc|gnis|asc)(?:catalog(?:ue)?)?"
    "(?:id|code|cde?|no|num|number|key)|(?:stream)?llid|awc"
)


def code_columns(columns: Columns) -> list[int]:
    """Return the unused columns that may hold a code for each stream."""
    return [
        at
        for at, header in enumerate(columns.headers)
        if "stream" in columns.positions
        and at not in columns.positions.values()
        and _CODE.fullmatch(compact(header.replace("#", "no")))
    ]


def add_stream_codes(entries: Sequence[Entry], columns: Columns, findings: Findings) -> None:
    """Add the code to the name of each stream that shares its name. The entries are changed."""
    for at in code_columns(columns):
        name_at = columns.positions["stream"]
        streams: dict[str, dict[str, list[Entry]]] = defaultdict(lambda: defaultdict(list))
        for entry in entries:
            if entry.cells[name_at] and not is_blank(entry.cells[at]):
                code = identity(entry.cells[at]).lstrip("0")
                streams[identity(entry.cells[name_at])][code].append(entry)
        several = [codes for codes in streams.values() if len(codes) > 1]
        if len(several) > 2 and 2 * len(several) > len(streams):
            continue  # Most names have several codes, so the codes are of reaches or surveys.
        names_of = Counter(code for codes in streams.values() for code in codes)
        for codes in several:
            if all(names_of[code] > 1 for code in codes) or not _are_streams(codes, columns):
                continue
            for rows in codes.values():
                written = rows[0].cells[at]
                for entry in rows:
                    entry.cells[name_at] = f"{entry.cells[name_at]} ({written})"
            findings.same_day.append(
                f"Streams with one name are kept apart by their {quoted(columns.headers[at])}."
            )


def _are_streams(codes: dict[str, list[Entry]], columns: Columns) -> bool:
    """Return whether the codes of one name are of streams, and not of its surveys or reaches."""

    def values(role: str) -> list[set[str]]:
        at = columns.positions.get(role, -1)
        return [{entry.cells.get(at, "") for entry in rows} for rows in codes.values()]

    if 2 * sum(len(days) > 1 for days in values(columns.date_role())) < len(codes):
        return False
    reaches = values("reach")
    if all(len(names) == 1 for names in reaches) and len(set().union(*reaches)) == len(codes):
        return False
    stems = {re.sub(r"(?<=\d)(?:[-. ]?[a-z]|[-._]\d)$", "", code) for code in codes}
    return len(stems) > 1 and not all(len(code) == 1 for code in codes)
