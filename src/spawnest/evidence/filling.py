"""Turn a season as it was read into arrays, with the blanks of its stated values filled in."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from spawnest.data.season import BAD_ROW, Season, day_number, nearest_day
from spawnest.data.season_data import OWN_FIELDS, SeasonData
from spawnest.data.season_notes import USUAL_METHOD, SeasonNotes
from spawnest.data.stated import Assumptions, StatedValue
from spawnest.data.typical_values import TYPICAL
from spawnest.evidence import KINDS
from spawnest.evidence.catalogue import STATED, kind_of
from spawnest.evidence.rules import kinds_in, main_kind, rules_of


def fill_blanks(season: Season, given: Assumptions) -> SeasonData:
    """Return the season as arrays, with its blank values filled in.

    Each value comes from the file, or else from `given`. If neither has it, its kind may assume a
    default and flag the season. A season with a bad row keeps only its name and its good surveys.
    """
    if season.bad_days:
        bare = fill_blanks(Season(season.key, season.surveys), Assumptions())
        return replace(bare, flags=(BAD_ROW,), sources={})
    given |= Assumptions.of(**dict.fromkeys(season.typical, TYPICAL))
    found: dict[str, Any] = {"values": {}, "counted": {}, "sources": {}, "flags": season.flags}
    for name, value in STATED.items():
        if name.removesuffix("_sd") not in _FILLED_BY_KIND:
            _add(found, _season_value(season, given, value))
    for kind in KINDS:
        _add(found, rules_of(kind).fill(season, given))
    believe = season.believe_counts or bool(given.get("believe_counts"))
    return SeasonData(season.key, believe_counts=believe, **found)


_FILLED_BY_KIND = {name for name, value in STATED.items() if value.takes_typical}
"""The values whose own kind fills their blanks, because it knows typical values."""


def _add(found: dict[str, Any], more: Mapping[str, Any]) -> None:
    """Add fields of `SeasonData` to those that are `found`. Mappings and flags are joined."""
    for name, value in more.items():
        if name == "flags":
            value = tuple(dict.fromkeys((*found[name], *value)))
        found[name] = found.get(name, {}) | value if isinstance(value, dict) else value


def _season_value(season: Season, given: Assumptions, value: StatedValue) -> dict[str, Any]:
    """Return the fields of `SeasonData` that hold one stated value and its source."""
    name, year = value.name, season.key.season
    if (number := season.values.get(name, given.get(name))) is None:
        return {}
    if value.is_date:
        number = nearest_day(number, (day_number(one.date, year) for one in season.visits), year)
    source = season.sources.get(name) if name in season.values else given.source_of(name)
    sources = {name: source} if source and not name.endswith("_sd") else {}
    return {"sources": sources} | (
        {name: number} if name in OWN_FIELDS else {"values": {name: number}}
    )


def doubts_about_assumptions(
    as_read: Sequence[Season], seasons: Sequence[SeasonData]
) -> Iterator[str]:
    """Yield a warning for values that are within the limits but are probably not what was meant.

    Each kind of doubt names only the first season that raises it.
    """
    doubts: dict[str, str] = {}
    for read, season in zip(as_read, seasons, strict=True):
        if not season.is_blank:
            doubts = {n: t for k in KINDS for n, t in rules_of(k).doubts(read, season)} | doubts
    yield from doubts.values()


def notes_of(
    read: Season, filled: SeasonData, given_by: str, usual_method: str = USUAL_METHOD
) -> SeasonNotes:
    """Return the notes of a season that has no decisions.

    `given_by` names the source of a value that the file does not hold, such as "the settings". A
    season without the counts that the `usual_method` needs gets the usual method of its own kind.
    """
    if filled.is_blank:
        return SeasonNotes(usual_method=usual_method)
    if not filled.has_live and kind_of(usual_method) not in kinds_in(filled):
        usual_method = main_kind(filled).defaults[0]
    notes = (rules_of(kind).notes(read, filled, given_by) for kind in kinds_in(filled))
    return SeasonNotes(usual_method=usual_method, **{n: x for own in notes for n, x in own.items()})
