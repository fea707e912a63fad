"""Group the seasons into batches, so that each job does enough work to repay its start-up time.

A season stays in its batch until the effort changes, and new seasons form new batches. No result
depends on how the seasons are grouped.
"""

import json
import math
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from spawnest.inference.effort import Effort
from spawnest.pipeline.cache.job_records import read_mapping
from spawnest.pipeline.store.file_names import BATCHES
from spawnest.tables import write_text

Batches = dict[str, dict[str, str]]
"""For each batch, the folder names of its seasons, each with a hash of the season's data."""
LARGE = 200
"""With more seasons than this, the report is an index with a page for each series."""
_MOST_SEASONS: dict[Effort, int] = {"quick": 1024, "standard": 256, "thorough": 64}
"""The largest batch at each effort. It takes about a minute to fit."""
_MEMBERS = "batches/members.json"
"""A second copy of the batches, as Snakemake deletes the first before it is made again."""
_SHARED_AMONG, _FEWEST_SEASONS = 8, 16
"""New seasons are spread over up to 8 batches, so that several cores have work.

There is at most one batch for every 16 seasons, which take about as long to fit as a job to start.
"""


def brief(detail: str, seasons: int) -> bool:
    """Return whether the report leaves out each season's figure and each series' power."""
    return seasons > LARGE if detail == "auto" else detail == "brief"


def assign(seasons: Mapping[str, str], earlier: Batches, effort: Effort) -> Batches:
    """Return the batches. Stored seasons keep theirs, and new seasons get new ones."""
    kept = {
        batch: {name: seasons[name] for name in names if name in seasons}
        for batch, names in earlier.items()
    }
    placed = {name for names in kept.values() for name in names}
    new = [name for name in seasons if name not in placed]
    wanted = min(math.ceil(len(new) / _FEWEST_SEASONS), _SHARED_AMONG) or 1
    size = min(math.ceil(len(new) / wanted), _MOST_SEASONS[effort]) or 1
    first = max(map(int, earlier), default=0) + 1
    for number, start in enumerate(range(0, len(new), size), first):
        kept[f"{number:04}"] = {name: seasons[name] for name in new[start : start + size]}
    return {batch: names for batch, names in kept.items() if names}


def stored_batches(folder: Path, effort: Effort) -> Batches:
    """Return the batches of the last run, or none if they were made for another effort."""
    stored = read_mapping(folder / _MEMBERS)
    found = {name: own for name, own in stored.items() if name.isdigit() and type(own) is dict}
    fit = all(len(own) <= _MOST_SEASONS[effort] for own in found.values())
    return found if fit and stored.get("effort", effort) == effort else {}


def write_batches(folder: Path, batches: Batches, effort: Effort) -> None:
    write_text(folder / _MEMBERS, json.dumps({**batches, "effort": effort}))
    write_text(folder / BATCHES, json.dumps(batches))


def read_batches(path: Path | str) -> Batches:
    """Return the batches in a file."""
    batches: Batches = read_json(path)
    return batches


def read_json(path: Path | str) -> Any:  # noqa: ANN401
    """Return the content of a JSON file. It is parsed again only if it has been rewritten."""
    status = Path(path).stat()
    return _read_json(Path(path).resolve(), status.st_mtime_ns, status.st_ino)


@lru_cache(maxsize=8)
def _read_json(path: Path, *_version: int) -> Any:  # noqa: ANN401
    return json.loads(path.read_bytes())
