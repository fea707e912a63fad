"""The settings and the input files of a run, as they were when it started.

Jobs on a cluster may start hours later. They read these copies, so an edit in the meantime cannot
reach some results and miss others. The next run sees the edit.
"""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from spawnest.digests import digest
from spawnest.errors import InputError
from spawnest.reading.formats.files import Copies, read_content
from spawnest.tables import write_bytes, write_text

_FOLDER = Path(".snakemake/spawnest-run")
_LIST = _FOLDER / "inputs.json"


@dataclass(frozen=True)
class FrozenInputs:
    settings: dict[str, Any]
    overrides: dict[str, Any]
    """The settings that were given with --config or --configfile, and differ from the project's."""
    hashes: dict[str, str]
    """The hash of each file's content, by its path."""
    errors: dict[str, str]
    """For each file that could not be read, the message that the job which reads it will give."""
    year: int
    """The present year. It decides the century of a date such as 7/10/21."""

    def digest_of(self, files: Iterable[str | Path]) -> str:
        """Return a hash of the contents of these files."""
        return digest([self.hashes.get(Path(file).as_posix()) for file in files])


def freeze_inputs(
    settings: dict[str, Any], overrides: dict[str, Any], files: Iterable[str | Path], is_trial: bool
) -> FrozenInputs:
    """Copy the settings and the files for the jobs of a new run. A trial writes nothing."""
    frozen = FrozenInputs(settings, overrides, {}, {}, date.today().year)
    for path in dict.fromkeys(map(Path, files)):
        try:
            content = read_content(path)
        except InputError as error:
            frozen.errors[path.as_posix()] = str(error)
            continue
        frozen.hashes[path.as_posix()] = name = hashlib.sha256(content).hexdigest()
        if not (is_trial or _holds(_FOLDER / name, content)):
            write_bytes(_FOLDER / name, content)
    if not is_trial:
        write_text(_LIST, json.dumps(vars(frozen)))
        for old in set(_FOLDER.iterdir()) - {_LIST, *map(_FOLDER.joinpath, frozen.hashes.values())}:
            old.unlink()
    return frozen


def _holds(copy: Path, content: bytes) -> bool:
    return copy.is_file() and copy.read_bytes() == content


def frozen_inputs() -> FrozenInputs:
    """Return what the main process of this run has frozen."""
    return FrozenInputs(**json.loads(_LIST.read_bytes()))


def frozen_copies() -> Copies:
    """Return the copies that a job reads in place of the project's files."""
    if not _LIST.exists():
        return {}
    frozen = frozen_inputs()
    copies: dict[Path, Path | str] = {Path(p): _FOLDER / name for p, name in frozen.hashes.items()}
    return copies | {Path(path): message for path, message in frozen.errors.items()}
