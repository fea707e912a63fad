"""Explain why a file that has only carcasses gives no estimate."""

import re
from collections import defaultdict

from spawnest.data.season import CARCASS_COUNTS
from spawnest.reading.cells.numbers import read_number
from spawnest.reading.tables.carcass_headers import carcass_columns
from spawnest.reading.tables.contents import cells_by_column, mostly
from spawnest.reading.tables.table import Table

_DEAD = re.compile(r"carcass|\bdead\b|\bmorts?\b", re.IGNORECASE)


def about_carcasses(fish: float) -> str:
    """Return what a user can do with these carcasses."""
    return (
        f"Carcasses alone give no estimate, but the {fish:,.10g} carcasses are a floor: at least "
        "that many fish came. For their sex, age and origin, use `spawnest samples`. For an "
        "estimate, add the live counts of the same surveys, with the carcasses beside them under "
        "'new dead', or give their tags."
    )


def carcasses_in(table: Table, name: str, is_stated: bool) -> float | None:
    """Return the fewest carcasses that a table without live fish holds, or None if it has none.

    `is_stated` says that its counts are of carcasses. Otherwise its words must show that.
    """
    columns, rows = table.columns, [table.cells(row) for row in table.body()]
    if not columns.has_date() or "date" in columns.ambiguous_roles:
        return None
    date_at = columns.positions[columns.date_role()]
    rows = [row for row in rows if any(map(str.isdigit, row[date_at]))]
    for role in CARCASS_COUNTS if not columns.has_count() else ():
        if places := carcass_columns(role, columns.headers, ""):
            days = defaultdict[str, float](float)
            for row in rows:
                days[row[date_at]] += read_number(row[places[0]], ",") or 0
            # Carcasses that are not new may have been counted on several days.
            if any(days.values()):
                return sum(days.values()) if role == "new_dead" else max(days.values())
    is_dead = is_stated or any(mostly(_DEAD.search, x) for x in cells_by_column(columns, rows))
    if (at := columns.positions.get("count")) is not None:
        return sum(read_number(row[at], ",") or 0 for row in rows) if is_dead else None
    words = " ".join([name.replace("_", " "), table.title, table.sheet.name, *columns.headers])
    is_single = len({row[date_at] for row in rows}) < len(rows)
    return len(rows) if is_single and (is_dead or _DEAD.search(words)) else None
