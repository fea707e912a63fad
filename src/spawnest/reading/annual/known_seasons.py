"""Read the escapements that a weir, sonar or mark-recapture measured, and find their seasons."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from spawnest.data.limits import KNOWN_ESCAPEMENT, MAX_ESCAPEMENT_CV
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import KnownEscapement, SeasonData
from spawnest.data.species import salmon_of
from spawnest.messages import listing, quoted
from spawnest.reading.annual.year_tables import YearTable, year_table_of
from spawnest.reading.cells.text import identity
from spawnest.reading.options import ReadOptions

_NAMES = ("stream", "species")
_ROLES = (*_NAMES, "escapement", "sd", "source")


class _KnownRow(NamedTuple):
    row: int
    key: SeasonKey
    known: KnownEscapement


def with_known(
    seasons: Sequence[SeasonData], content: bytes, name: str, options: ReadOptions
) -> tuple[list[SeasonData], tuple[str, ...]]:
    """Return the seasons with the known escapements of a table, and the warnings about the table.

    A row applies to every survey type. Raises `InputError` if the table is invalid, if a row could
    be for several streams or species, or if two rows disagree.
    """
    table = year_table_of(content, name, options, _ROLES)
    rows, findings = _read_rows(table), table.findings
    populations = sorted({season.key[:2] for season in seasons})
    surveyed = {(*season.key[:2], season.key.season) for season in seasons}
    listed = {one.key[:2] for one in rows}
    meant = {names: populations_meant(names, listed, populations) for names in listed}
    chosen: dict[tuple[str, str, int], _KnownRow] = {}
    for one in rows:
        found = [(*names, one.key.season) for names in meant[one.key[:2]]]
        if not surveyed.intersection(found):
            findings.warn(
                "known escapements without surveys",
                [one.row],
                f"{one.key} matches no season of the surveys, so it is not used. Check its stream, "
                "its species and the year in which its run starts.",
            )
        elif len(found) > 1:
            names = listing([quoted(" ".join(filter(None, each[:2]))) for each in found], 4)
            findings.error(
                "unclear known escapements",
                [one.row],
                f"the escapement of {one.key} could be for {names}. Give its stream and species.",
            )
        elif (first := chosen.setdefault(found[0], one)).known.escapement != one.known.escapement:
            text = f"they give two escapements for {one.key}. Keep one."
            findings.error("repeated seasons", [first.row, one.row], text)
    findings.raise_errors()
    known = {key: one.known for key, one in chosen.items()}
    filled = [replace(s, known=known.get((*s.key[:2], s.key.season))) for s in seasons]
    return filled, findings.warnings()


def _read_rows(table: YearTable) -> list[_KnownRow]:
    """Return the rows that have an escapement. Raises `InputError` if a number is invalid."""
    fish_at, sd_at, findings = table.fish_column("escapement"), table.column("sd"), table.findings
    fish = table.numbers(fish_at, fish=True)
    sds = {} if sd_at is None else table.numbers(sd_at, fish=True)
    texts_at = [*(table.name_column(role) for role in _NAMES), table.column("source")]
    findings.raise_errors()
    rows = []
    for row, year, cells in table.rows:
        stream, species, source = ("" if at is None else str(cells[at]) for at in texts_at)
        escapement, sd = fish.get(row), sds.get(row)
        if escapement is None:
            continue
        if escapement == 0:
            text = "an escapement of 0 says nothing about the counts, so it is not used."
            findings.warn("escapements of zero", [row], text)
        elif fault := KNOWN_ESCAPEMENT.fault(escapement):
            findings.error("faulty escapements", [row], f"the escapement {fault}")
        elif sd and (
            sd < 1 < escapement
            or sd > MAX_ESCAPEMENT_CV * escapement
            or "%" in cells[sd_at or 0] + table.headers[sd_at or 0]
        ):
            text = (
                f"the sd {sd:g} does not suit an escapement of {escapement:,.10g}. "
                f"Give it in fish, at most {MAX_ESCAPEMENT_CV} times the escapement, "
                "or leave it blank."
            )
            findings.error("faulty standard deviations", [row], text)
        else:
            key = SeasonKey(stream, species, "", year)
            rows.append(_KnownRow(row, key, KnownEscapement(escapement, sd, source)))
    findings.raise_errors()
    if not rows:
        findings.warn("empty tables", (), "no row has an escapement, so no season is known.")
    return rows


def _species_form(name: str) -> str:
    """Return one form for "CO", "coho" and "Coho salmon". "Fall Chinook" keeps its own name."""
    word = re.sub(r" salmon$|^(?:oncorhynchus|o\.) ", "", identity(name))
    return (salmon_of(word) if word.isalnum() else None) or word


def populations_meant(
    names: tuple[str, str], listed: set[tuple[str, str]], populations: Sequence[tuple[str, str]]
) -> list[tuple[str, str]]:
    """Return the surveyed streams and species that a row's `names` can stand for.

    A blank name in the row matches any name. A blank name in the surveys matches only if the
    table, whose names are `listed`, has no other name to choose from.
    """
    found, rivals = list(populations), list(listed)
    for part, form in enumerate((identity, _species_form)):
        if not (name := names[part]):
            continue
        is_only_name = {form(other[part]) for other in rivals} <= {form(name), ""}
        found = (
            [one for one in found if identity(one[part]) == identity(name)]
            or [one for one in found if form(one[part]) == form(name)]
            or [one for one in found if not one[part] and is_only_name]
        )
        rivals = [other for other in rivals if form(other[part]) == form(name)]
    return found
