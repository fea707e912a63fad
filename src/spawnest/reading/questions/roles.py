"""Offer the answers that give a table its missing date or count, or choose between rivals."""

import re
from collections.abc import Iterator

from spawnest.messages import listing, quoted
from spawnest.reading.cells.text import compact
from spawnest.reading.options import LIVE
from spawnest.reading.questions.question import Answer, answer
from spawnest.reading.tables.contents import (
    cells_by_column,
    is_whole_number,
    is_written_date,
    mostly,
    numbers_rows,
)
from spawnest.reading.tables.headers import measures_other_thing
from spawnest.reading.tables.table import Table

_MOST_OFFERED = 4


def _one_of(role: str, table: Table, found: list[int], meaning: str) -> list[Answer]:
    columns = table.columns
    return [
        answer(f"{quoted(columns.headers[at])} {meaning}", columns={role: columns.name_of(at)})
        for at in found[:_MOST_OFFERED]
    ]


def _of_several(table: Table, found: list[int]) -> list[Answer]:
    """Return the answers by which several columns all hold live fish."""
    names = [table.columns.name_of(at) for at in found]
    if not 1 < len(names) <= 3 * _MOST_OFFERED:
        return []

    def each_one(key: str) -> list[dict[str, str]]:
        return [
            {"column": name, key: str(table.columns.headers[at])}
            for at, name in zip(found, names, strict=True)
        ]

    return [
        answer(f"{listing([*map(quoted, names)], 4)} add up", columns={"count": "+".join(names)}),
        answer("they are repeat counts of the same fish", counts=each_one("observer")),
        *(answer(f"each is one {key}", counts=each_one(key)) for key in ("species", "stream")),
    ]


def _of_several_redds(table: Table, found: list[int]) -> list[Answer]:
    """Return the answers by which several columns all hold redds, so that none of them is lost."""

    def each_one(key: str) -> Iterator[dict[str, str]]:
        for at in found:
            name = " ".join(re.sub("(?i)(new )?redds?", " ", table.columns.headers[at]).split())
            column = table.columns.name_of(at)
            yield {"column": column, "quantity": "new_redds", key: name or column}

    keys = ("species", "reach") * (1 < len(found) <= 3 * _MOST_OFFERED)
    return [answer(f"each holds the new redds of one {x}", counts=[*each_one(x)]) for x in keys]


def answers_for(role: str, table: Table) -> list[Answer]:
    """Return the ways to give a role its column, judged by what the columns hold."""
    columns, what = table.columns, "the live fish" if role == "count" else f"the {role}"
    if rivals := list(columns.ambiguous_roles.get(role, ())):
        several = _of_several(table, rivals) if role == "count" else []
        return [*_one_of(role, table, rivals, f"holds {what.replace('_', ' ')}"), *several]
    cells = cells_by_column(columns, table.first_rows())
    free = [at for at in range(columns.width) if at not in columns.positions.values()]
    if role == "date":
        dated = [at for at in free if mostly(is_written_date, cells[at])]
        named = [answer("NAME is the header of the dates", columns={role: "NAME"})]
        return _one_of(role, table, dated, "holds the day of the survey") or named
    whole = [
        at
        for at in free
        if mostly(is_whole_number, cells[at]) and not numbers_rows(columns.headers[at], cells[at])
    ]
    of_redds = [at for at in whole if "redd" in compact(columns.headers[at])]
    likely = [at for at in whole if not measures_other_thing(columns.headers[at])]
    days = (
        cells[columns.positions[columns.date_role()]]
        if columns.has_date() and "date" not in columns.ambiguous_roles
        else []
    )
    of_rows = [
        answer("each row is one redd", layout="redds"),
        answer("each row is one live fish", layout="fish", cells=LIVE),
    ]
    of_columns = [
        *_of_several_redds(table, of_redds),
        *_one_of(role, table, likely, "holds the live fish"),
        *_one_of("new_redds", table, [*of_redds, *likely], "holds new redds"),
        *_of_several(table, likely),
    ]
    named = [answer("NAME is the header of the live fish", columns={role: "NAME"})]
    if 1.5 * len(set(days)) < len(days) and not likely:
        return [*of_rows, *of_columns, *named]
    return [*of_columns, *named, *of_rows * (len(set(days)) < len(days))]
