"""Write and read seasons, and name their folders."""

import hashlib
import json
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from spawnest.data.season import BAD_ROW, SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.data.stored_season import as_record, from_record
from spawnest.tables import write_text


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
