"""Record the checksum of every file that a job wrote, and find the files that have changed."""

import json
import zlib
from collections.abc import Iterable, Iterator, Mapping, Set
from pathlib import Path
from typing import Any

from spawnest.tables import write_text

_RECORDS = Path(".snakemake/spawnest-jobs")


def checksum(path: Path | str) -> str | None:
    """Return a file's size and CRC-32 as text, or None if the file cannot be read."""
    try:
        content = Path(path).read_bytes()
    except OSError:
        return None
    return f"{len(content)}-{zlib.crc32(content):08x}"


def checksums(paths: Iterable[Path]) -> dict[str, str]:
    """Return the checksum of each file that exists, under its path."""
    return {path.as_posix(): found for path in paths if (found := checksum(path))}


def changed_files(recorded: Mapping[str, str]) -> list[str]:
    """Return the files that are missing, or whose checksum differs from the recorded one."""
    return [path for path, expected in recorded.items() if checksum(path) != expected]


def read_mapping(path: Path) -> dict[str, Any]:
    """Return the JSON object in a file. A missing or damaged file gives an empty one."""
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}


def _record_of(log: str) -> Path:
    """Return the place of a job's record. Every job has a log, so the log's path names the job."""
    return _RECORDS / Path(*Path(log).parts[1:]).with_suffix(".json")


def forget_job(log: str) -> None:
    """Delete the record of a job that is about to run again."""
    _record_of(log).unlink(missing_ok=True)


def record_job(log: str, written: Iterable[Path]) -> None:
    """Store the checksums of the files that a job has written in the project."""
    in_project = (path for path in written if not path.is_absolute())
    write_text(_record_of(log), json.dumps(checksums(in_project)), record=False)


def recorded_files(log: str) -> dict[str, str]:
    """Return the files that a job wrote, with their checksums. It is empty without a record."""
    return read_mapping(_record_of(log))


def all_recorded_files() -> Iterator[str]:
    """Yield the path of every file that some job has recorded."""
    for record in _RECORDS.rglob("*.json"):
        yield from read_mapping(record)


def forget_jobs_of(files: Set[str]) -> None:
    """Delete the record of each job that wrote one of these files."""
    for record in list(_RECORDS.rglob("*.json")):
        if not files.isdisjoint(read_mapping(record)):
            record.unlink()
