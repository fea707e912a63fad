"""Run the tasks of one job, and skip those whose stored output is still current.

Beside each task's files is a hidden *stamp*. It holds their checksums, and a hash of all that they
depend on: the task's key, the code, and the files of the tasks that it needs.
"""

import json
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from spawnest.digests import digest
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


def make_each(
    receipt: str,
    work: Iterable[tuple[Sequence[Path], object, Sequence[Path], Callable[[], None]]],
    forced_by: str = "",
) -> None:
    """Make each piece of `work` that is not current, and then write the receipt.

    A piece is its files, its key, the first file of each piece that it reads, and what makes it.
    """
    made = dict[str, str]()
    for paths, key, read, make in work:
        earlier = [{**read_mapping(stamp_of(path)), "run": ""} for path in read]
        made |= make_once(paths, digest(key, earlier), make, forced_by)
    write_text(receipt, json.dumps(made))
