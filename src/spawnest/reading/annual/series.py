"""Read a table of yearly escapements for any number of streams, or a project's record.csv."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, replace
from statistics import median

from spawnest.data.flags import Rank
from spawnest.data.limits import MAX_ESCAPEMENT_CV
from spawnest.data.season import series_name
from spawnest.evidence.flags import by_rank
from spawnest.messages import listing, quoted
from spawnest.reading.annual.escapements import ROLES, escapements_of
from spawnest.reading.annual.year_tables import YearRow, YearTable, header_key, year_table_of
from spawnest.reading.cells.text import identity
from spawnest.reading.options import ReadOptions

_NAMES = ("stream", "species", "survey_type")
SERIES_ROLES = (*_NAMES, *ROLES, "trend_index")
_UNIT = re.compile("(cu|conservationunit)(name|id)?")


@dataclass(frozen=True)
class YearlySeries:
    """The yearly numbers of one stream, species and survey type."""

    names: tuple[str, str, str]
    fish: dict[int, float | None]
    """The escapement of each year that is listed. It is None where it is blank."""
    sd: dict[int, float]
    """The standard deviation of log escapement. A year without one is exact."""
    shared_sd: dict[int, float]
    trend_index: dict[int, float] | None = None
    is_index: bool = False
    """Whether a record says that the numbers are only an index."""
    is_estimated: bool = False
    """Whether a record says that most of the numbers were estimated from surveys."""

    @property
    def counted(self) -> dict[int, float]:
        return {year: fish for year, fish in self.fish.items() if fish is not None}


def _grouped(table: YearTable, options: ReadOptions) -> dict[tuple[str, ...], list[YearRow]]:
    """Return the rows of each series. A name that is written once for a block is copied down."""
    places = [table.name_column(role) for role in _NAMES]
    if places[0] is None and "stream" not in table.chosen:
        units = (
            at for at, header in enumerate(table.headers) if _UNIT.fullmatch(header_key(header))
        )
        places[0] = next(units, None)
    is_record = _is_record(table)
    names, spelt = (
        [options.stream, options.species, options.survey_type],
        dict[tuple[str, ...], tuple[str, ...]](),
    )
    given, groups = list(names), defaultdict(list)
    for row in table.rows:
        cells = ["" if at is None else str(row.cells[at]) for at in places]
        above = given if is_record or cells[0] not in ("", names[0]) else names
        names = [cell or name for cell, name in zip(cells, above, strict=True)]
        groups[spelt.setdefault(tuple(map(identity, names)), tuple(names))].append(row)
    return groups


def _is_record(table: YearTable) -> bool:
    return {"basis", "flags", "estimate"} <= set(table.headers)


def _is_index_table(table: YearTable) -> bool:
    return {"value", "filled", "flags"} <= set(table.headers)


def is_own_table(table: YearTable) -> bool:
    """Return whether SpawnEst wrote the table, as a record or as an index."""
    return _is_record(table) or _is_index_table(table)


def _series(names: tuple[str, ...], table: YearTable, level: float) -> YearlySeries:
    is_record = _is_record(table)
    if _is_index_table(table):
        table = replace(table, chosen={"escapement": "value", **table.chosen})
    found = escapements_of(
        table, level, True, math.inf if is_own_table(table) else MAX_ESCAPEMENT_CV
    )
    fish, exact, is_index = found.fish, set[int](), False
    if is_record:
        flags_at, basis_at = table.headers.index("flags"), table.headers.index("basis")
        flags = {row.year: row.cells[flags_at].split(";") for row in table.rows}
        exact = {row.year for row in table.rows if row.cells[basis_at] == "known"}
        is_index = bool(fish) and all("index_only" in flags[year] for year in fish)
        fish = {
            year: number
            for year, number in fish.items()
            if Rank.DO_NOT_USE not in by_rank(flags[year])
            and (is_index or "index_only" not in flags[year])
        }
    if _is_index_table(table):
        flags = {row.year: row.cells[table.headers.index("flags")].split(";") for row in table.rows}
        exact, is_index = {*fish}, any("index_only" in own for own in flags.values())
        fish = {year: number for year, number in fish.items() if "not_filled" not in flags[year]}
    sd = dict(found.sd)
    if sd and (lacking := [y for y in fish if fish[y] and y not in sd and y not in exact]):
        sd |= dict.fromkeys(lacking, median(sd.values()))
        table.findings.warn(
            "years without an error",
            (),
            f"{series_name((names[0], names[1], names[2]))} has no error for "
            f"{listing(list(map(str, lacking)), 6)}, so the median error of its other years is "
            "used. For an exact count, write 0 as its sd.",
        )
    index_at = table.column("trend_index")
    return YearlySeries(
        (names[0], names[1], names[2]),
        {year: fish.get(year) for year in sorted(row.year for row in table.rows)},
        sd,
        found.shared_sd,
        None if index_at is None else table.by_year(index_at, fish=True),
        is_index,
        is_record and 2 * len(exact) < len(fish),
    )


def read_series(
    content: bytes, name: str, options: ReadOptions, level: float
) -> tuple[list[YearlySeries], tuple[str, ...]]:
    """Return a table's series and its warnings. Raises `InputError` if the table is invalid.

    `level` is the level to assume for intervals if the table does not state one. A stream with
    several survey types is read once, with the type that has the most years.
    """
    table = year_table_of(content, name, options, SERIES_ROLES)
    groups = _grouped(table, options).items()
    every = [_series(names, replace(table, rows=rows), level) for names, rows in groups]
    longest = {one.names[:2]: one for one in sorted(every, key=lambda one: len(one.counted))}
    for one in every:
        if (used := longest[one.names[:2]]) is not one:
            text = (
                f"{quoted(series_name(one.names))} is left out, because {quoted(used.names[2])} "
                f"has as many years or more. To use it, pick rows with {options.wording.where()}."
            )
            table.findings.warn("other survey types", (), text)
    if not any(one.counted for one in every):
        table.findings.refuse((), "no year has an escapement. Check the numbers.")
    warnings = tuple(dict.fromkeys(table.findings.warnings()))
    return [longest[names] for names in sorted(longest)], warnings
