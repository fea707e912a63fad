"""Write and read seasons, and name their folders."""

import hashlib
import json
import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from spawnest.data.redds import ReddReach
from spawnest.data.season import BAD_ROW, CARCASS_COUNTS, SEASON_EVIDENCE, SeasonKey
from spawnest.data.season_data import KnownEscapement, SeasonData
from spawnest.tables import write_text

_BY_SURVEY = ("days", "counts", "detection", "detection_sd", "coverage")
_BY_VISIT = ("days", "counts")
_BY_SEASON = ("survey_life", "survey_life_sd")
_OPTIONAL = (*SEASON_EVIDENCE, "believe_counts")


def slug(text: str, longest: int = 60) -> str:
    """Return `text` in lower-case letters, digits and hyphens, which are safe in a path or a link.

    Different texts may give the same result.
    """
    unaccented = "".join(
        c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
    )
    return re.sub("[^a-z0-9]+", "-", unaccented.lower())[:longest].strip("-")


def file_name(*names: str) -> str:
    """Return a readable file name for `names` that ends in a hash of them.

    The hash keeps similar names apart, even on a disk that ignores letter case.
    """
    digest = hashlib.sha256(json.dumps(names).encode()).hexdigest()[:12]
    return "-".join(filter(None, (slug(" ".join(names)), digest)))


def series_file(key: SeasonKey) -> str:
    """Return the file name for the series that a season belongs to."""
    return file_name(*key[:3])


def folder_name(key: SeasonKey) -> str:
    """Return the name of a season's folder under results/seasons/."""
    return f"{series_file(key)}-{key.season}"


def as_record(season: SeasonData) -> dict[str, Any]:
    """Return a season as plain values that can be written as JSON."""
    lives = {name: getattr(season, name) for name in _BY_SEASON}
    return {
        **season.key._asdict(),
        **{name: getattr(season, name).tolist() for name in _BY_SURVEY},
        **{name: None if math.isnan(days) else days for name, days in lives.items()},
        "flags": list(season.flags),
        **_evidence(season),
    }


def _evidence(season: SeasonData) -> dict[str, Any]:
    """Return the optional fields that differ from their defaults. A missing count is None."""
    record = {
        name: value
        for name in _OPTIONAL
        if (value := getattr(season, name)) != getattr(SeasonData, name)
    }
    for name in CARCASS_COUNTS:
        if (counts := getattr(season, name)) is not None:
            record[name] = [None if math.isnan(count) else count for count in counts.tolist()]
    if season.redds:
        record["redds"] = [
            asdict(reach) | {name: getattr(reach, name).tolist() for name in _BY_VISIT}
            for reach in season.redds
        ]
    if season.known:
        record["known"] = asdict(season.known)
    return record


def from_record(record: dict[str, Any]) -> SeasonData:
    """Return the season that `as_record` turned into plain values."""
    fields: dict[str, Any] = {name: np.array(record[name], float) for name in _BY_SURVEY}
    fields |= {name: math.nan if record[name] is None else record[name] for name in _BY_SEASON}
    fields |= {name: record[name] for name in _OPTIONAL if name in record}
    fields |= {name: np.array(record[name], float) for name in CARCASS_COUNTS if name in record}
    fields["redds"] = tuple(
        ReddReach(**reach | {name: np.array(reach[name], float) for name in _BY_VISIT})
        for reach in record.get("redds", ())
    )
    if "known" in record:
        fields["known"] = KnownEscapement(**record["known"])
    key = SeasonKey(*(record[name] for name in SeasonKey._fields))
    return SeasonData(key, flags=tuple(record["flags"]), **fields)


def read_season(path: Path | str) -> SeasonData:
    return from_record(json.loads(Path(path).read_bytes()))


def write_seasons(path: Path | str, seasons: Iterable[SeasonData]) -> None:
    records = {folder_name(season.key): as_record(season) for season in seasons}
    write_text(path, json.dumps(records, ensure_ascii=False))


def read_seasons(path: Path | str, blank: bool = False) -> dict[str, SeasonData]:
    """Return the seasons in a file, each under the name of its folder.

    They are the seasons that can be estimated, or with `blank` those that have a bad row.
    """
    records = json.loads(Path(path).read_bytes()).items()
    return {name: from_record(one) for name, one in records if (BAD_ROW in one["flags"]) == blank}


def read_every_season(path: Path | str) -> list[SeasonData]:
    """Return all the seasons in a file, including those that have a bad row."""
    return list(map(from_record, json.loads(Path(path).read_bytes()).values()))


def has_redds(path: Path | str) -> bool:
    """Return whether any season in a file has redds. This is quicker than reading the seasons."""
    return b'"redds": [' in Path(path).read_bytes()
