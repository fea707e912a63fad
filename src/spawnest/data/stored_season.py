"""A season as plain values, the form in which it is stored and hashed.

record/final.json holds seasons in this form, so every later release must be able to read it.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from spawnest.data.reaches import ReachCounts, ReddReach
from spawnest.data.season import CARCASS_COUNTS, SeasonKey
from spawnest.data.season_data import OWN_FIELDS, KnownEscapement, SeasonData

_LIVES = ("survey_life", "survey_life_sd")
_BY_SURVEY = ("days", "counts", "detection", "detection_sd", "coverage", *CARCASS_COUNTS)
_EMPTY: dict[str, object] = {
    name: {} for name in ("values", "counted", "sources", "reach_fish", "sample")
}


def plain(value: object) -> object:
    """Return a value with lists for its arrays, dictionaries for its records and None for NaN."""
    match value:
        case np.ndarray():
            return [None if math.isnan(number) else number for number in value.tolist()]
        case tuple():
            return [*map(plain, value)]
        case Mapping():
            return {name: plain(one) for name, one in value.items()}
        case ReachCounts() | ReddReach() | KnownEscapement():
            own = {name: plain(one) for name, one in vars(value).items()}
            return {name: one for name, one in own.items() if one != {}}
    return None if isinstance(value, float) and math.isnan(value) else value


def as_record(season: SeasonData) -> dict[str, Any]:
    """Return a season as values that can be written as JSON, without those that are defaults."""
    record: dict[str, Any] = season.key._asdict()
    for one in fields(season)[1:]:
        value = plain(getattr(season, one.name))
        if one.name == "flags" or value != _EMPTY.get(one.name, plain(one.default)):
            record[one.name] = value
    return record


def _with_arrays(record: Mapping[str, Any], names: Sequence[str]) -> dict[str, Any]:
    return {n: np.array(value, float) if n in names else value for n, value in record.items()}


def from_record(record: Mapping[str, Any]) -> SeasonData:
    """Return the season that `as_record` turned into plain values."""
    own = _with_arrays({n: x for n, x in record.items() if n in OWN_FIELDS}, _BY_SURVEY)
    own |= {name: math.nan for name in _LIVES if record[name] is None}
    own["flags"], by_visit = tuple(record["flags"]), ("days", "counts")
    own["redds"] = tuple(ReddReach(**_with_arrays(r, by_visit)) for r in record.get("redds", ()))
    own["counted"] = {
        column: tuple(ReachCounts(**_with_arrays(reach, by_visit)) for reach in reaches)
        for column, reaches in record.get("counted", {}).items()
    }
    if "known" in record:
        own["known"] = KnownEscapement(**record["known"])
    return SeasonData(SeasonKey(*(record[name] for name in SeasonKey._fields)), **own)
