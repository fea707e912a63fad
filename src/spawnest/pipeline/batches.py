"""Seasons in batches, so that a job is worth its start-up and the DAG stays small.

A season keeps its batch for good, and new seasons form new batches. Within a batch, a stage redoes
only the seasons whose data, settings or code have changed. No result depends on the batches.
"""

import hashlib
import json
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path

from spawnest.inference.effort import Effort
from spawnest.tables import write_text

Plan = dict[str, dict[str, str]]
"""For each batch, its seasons' folder names, each with a digest of its data."""
LARGE = 200
"""With more seasons than this, the report is an index with a page for each series."""
_MOST_SEASONS: dict[Effort, int] = {"quick": 256, "standard": 64, "thorough": 16}
"""A minute or two of fitting."""
_SHARED_AMONG = 8
"""A few seasons are still spread over so many batches, for the cores' sake."""


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:24]


def brief(detail: str, seasons: int) -> bool:
    """Whether the report goes without each season's figure and each series' power."""
    return seasons > LARGE if detail == "auto" else detail == "brief"


def assign(seasons: Mapping[str, str], earlier: Plan, effort: Effort) -> Plan:
    kept = {
        batch: {name: seasons[name] for name in names if name in seasons}
        for batch, names in earlier.items()
    }
    placed = {name for names in kept.values() for name in names}
    new = [name for name in seasons if name not in placed]
    size = min(math.ceil(len(new) / _SHARED_AMONG), _MOST_SEASONS[effort]) or 1
    first = max(map(int, earlier), default=0) + 1
    for number, start in enumerate(range(0, len(new), size), first):
        kept[f"{number:04}"] = {name: seasons[name] for name in new[start : start + size]}
    return {batch: names for batch, names in kept.items() if names}


def write_plan(path: Path, seasons: Mapping[str, str], effort: Effort) -> None:
    """Snakemake deletes `path` before it is made again, so a copy remembers the batches."""
    copy = path.parents[1] / "batches/members.json"
    text = json.dumps(assign(seasons, read_plan(copy) if copy.exists() else {}, effort))
    write_text(copy, text)
    write_text(path, text)


def read_plan(path: Path | str) -> Plan:
    status = Path(path).stat()
    return _read_plan(Path(path).resolve(), status.st_mtime_ns, status.st_ino)


def count_seasons(plan_file: Path | str) -> int:
    return sum(map(len, read_plan(plan_file).values()))


@lru_cache(maxsize=4)
def _read_plan(path: Path, *_version: int) -> Plan:
    plan: Plan = json.loads(path.read_bytes())
    return plan


def run_stage(
    plan_file: str,
    receipt: str,
    files: Sequence[str],
    recipe: object,
    make: Callable[[Path], None],
) -> None:
    """Have `make` write `files` in the folder of each season that needs it.

    The job's own output is `receipt`, in the batch's folder: it lists the files. `recipe` is all
    that they depend on besides the season's data.
    """
    seasons, made = Path(plan_file).parents[1] / "seasons", dict[str, str]()
    for name, data in read_plan(plan_file)[Path(receipt).parent.name].items():
        paths = [seasons / name / file for file in files]
        made |= make_once(paths, digest(data, recipe), partial(make, seasons / name))
    write_text(receipt, json.dumps(made))


def make_once(paths: Sequence[Path], stamp: str, make: Callable[[], None]) -> dict[str, str]:
    """Call `make` unless its files are there with this stamp. Gives their entries for a receipt."""
    mark = paths[0].with_name(f".{paths[0].name}.stamp")
    if not all(path.exists() for path in (mark, *paths)) or mark.read_text() != stamp:
        print(paths[0], flush=True)
        mark.unlink(missing_ok=True)
        make()
        write_text(mark, stamp)
    return dict.fromkeys(map(str, paths), stamp)


def files_on(receipts: Iterable[Path | str]) -> list[str]:
    return [path for receipt in receipts for path in json.loads(Path(receipt).read_bytes())]


def forget_deleted(results: Path) -> None:
    """Snakemake sees only plans and receipts, so one goes when a file that it lists has gone."""
    for receipt in results.glob("batches/*/*.json"):
        if not all(Path(path).exists() for path in files_on([receipt])):
            receipt.unlink()
    with suppress(FileNotFoundError):
        plan = results / "clean/batches.json"
        names = (name for batch in read_plan(plan).values() for name in batch)
        if not all((results / "seasons" / name / "season.json").exists() for name in names):
            plan.unlink()
