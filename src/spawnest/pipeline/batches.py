"""Group the seasons into batches, so that each job does enough work to repay its start-up time.

A season always stays in its batch, and new seasons form new batches. No result depends on how the
seasons are grouped.
"""

import hashlib
import json
import math
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

from spawnest.inference.effort import Effort
from spawnest.pipeline.cache.job_records import read_mapping
from spawnest.tables import write_text

Plan = dict[str, dict[str, str]]
"""For each batch, the folder names of its seasons, each with a hash of the season's data."""
LARGE = 200
"""With more seasons than this, the report is an index with a page for each series."""
_MOST_SEASONS: dict[Effort, int] = {"quick": 1024, "standard": 256, "thorough": 64}
"""The largest batch at each effort. It takes about a minute to fit."""
_SHARED_AMONG, _FEWEST_SEASONS = 8, 16
"""New seasons are spread over up to 8 batches, so that several cores have work.

There is at most one batch for every 16 seasons, which take about as long to fit as a job to start.
"""


def digest(*parts: object) -> str:
    """Return a short hash of values that can be written as JSON."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:24]


def brief(detail: str, seasons: int) -> bool:
    """Return whether the report leaves out each season's figure and each series' power."""
    return seasons > LARGE if detail == "auto" else detail == "brief"


def assign(seasons: Mapping[str, str], earlier: Plan, effort: Effort) -> Plan:
    """Return a plan in which known seasons keep their batches and new seasons get new batches."""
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


def write_plan(path: Path, seasons: Mapping[str, str], effort: Effort) -> None:
    """Assign the seasons to batches, and write the plan to `path`.

    Snakemake deletes `path` before this runs, so the earlier batches are read from a second copy.
    """
    copy = path.parents[1] / "batches/members.json"
    stored = read_mapping(copy).items()
    earlier = {batch: names for batch, names in stored if batch.isdigit() and type(names) is dict}
    text = json.dumps(assign(seasons, earlier, effort))
    write_text(copy, text)
    write_text(path, text)


def read_plan(path: Path | str) -> Plan:
    """Return the plan in a file. The file is parsed again only if it has been rewritten."""
    status = Path(path).stat()
    return _read_plan(Path(path).resolve(), status.st_mtime_ns, status.st_ino)


def count_seasons(plan_file: Path | str) -> int:
    """Return the number of seasons in all the batches of a plan."""
    return sum(map(len, read_plan(plan_file).values()))


@lru_cache(maxsize=4)
def _read_plan(path: Path, *_version: int) -> Plan:
    plan: Plan = json.loads(path.read_bytes())
    return plan
