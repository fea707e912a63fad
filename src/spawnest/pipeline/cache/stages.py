"""Run one stage for a batch of seasons, and skip the seasons whose results are still valid.

Snakemake knows only one output of such a job, its *receipt*, which lists the files of all its
seasons. Beside each season's files is a hidden *stamp*. It holds their checksums, and a key that is
a hash of all they depend on: the data, the settings, the code and the results of the stage before.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from spawnest.pipeline.batches import digest, read_plan
from spawnest.pipeline.cache.forcing import forcing_run
from spawnest.pipeline.cache.job_records import checksums, read_mapping
from spawnest.tables import count_as_written, write_text


def stamp_of(path: Path) -> Path:
    """Return the place of the stamp for the group of files that begins with `path`."""
    return path.with_name(f".{path.name}.stamp")


def make_once(
    paths: Sequence[Path], key: str, make: Callable[[], None], forced_by: str = ""
) -> dict[str, str]:
    """Call `make` to write `paths`, unless they were made with this `key` and are undamaged.

    `forced_by` identifies a run that forces the work. The files are then kept only if that same run
    made them, so a job that is tried again goes on where it stopped. Returns the receipt's entries.
    """
    stamp, found = read_mapping(stamp_of(paths[0])), checksums(paths)
    is_valid = stamp.get("key") == key and stamp.get("checksums") == list(found.values())
    if is_valid and forced_by in ("", stamp.get("run")):
        for path in paths:
            count_as_written(path)
    else:
        print(paths[0], flush=True)
        stamp_of(paths[0]).unlink(missing_ok=True)
        make()
        found = checksums(paths)
        stamp = {"key": key, "checksums": list(found.values()), "run": forced_by}
        write_text(stamp_of(paths[0]), json.dumps(stamp), record=False)
    return {path: digest(key, checksum) for path, checksum in found.items()}


def files_on(receipts: Iterable[Path | str]) -> list[str]:
    """Return the paths of the files that the receipts list."""
    return [path for receipt in receipts for path in json.loads(Path(receipt).read_bytes())]


def entries_by_season(receipts: Iterable[Path | str]) -> dict[str, list[str]]:
    """Return the receipts' entries for each season, under the name of the season's folder."""
    entries = defaultdict(list)
    for receipt in receipts:
        for path, entry in json.loads(Path(receipt).read_bytes()).items():
            entries[PurePosixPath(path.rpartition("/seasons/")[2]).parts[0]].append(entry)
    return entries


def run_stage(
    plan_file: str,
    receipt: str,
    files: Sequence[str],
    recipe: object,
    make: Callable[[Path], None],
    earlier_receipts: Iterable[str] = (),
    forced_by: str = "",
) -> None:
    """Call `make` on the folder of each season in the batch that needs its `files` written.

    The batch is the one in whose folder `receipt` lies. `recipe` holds the settings and the code's
    fingerprint. `earlier_receipts` come from the stages whose files this stage reads.
    """
    seasons, made = Path(plan_file).parents[1] / "seasons", dict[str, str]()
    earlier = entries_by_season(earlier_receipts)
    for name, data in read_plan(plan_file)[Path(receipt).parent.name].items():
        paths, key = [seasons / name / file for file in files], digest(data, recipe, earlier[name])
        made |= make_once(paths, key, partial(make, seasons / name), forced_by)
    write_text(receipt, json.dumps(made))


def run_stage_job(job: Any, files: Sequence[str], make: Callable[[Path], None]) -> None:  # noqa: ANN401
    """Call `run_stage` with the inputs, the output and the parameters of a Snakemake job."""
    # The parameter `data` covers the whole batch, but a season depends only on its own data.
    recipe = {name: value for name, value in job.params.items() if name != "data"}
    earlier = [path for path in job.input if path != job.input.plan]
    forced_by = forcing_run(job.rule, job.output[0])
    run_stage(job.input.plan, job.output[0], files, recipe, make, earlier, forced_by)
