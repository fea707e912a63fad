"""The copies of survey files in a project, their list, and the originals that they came from.

No function here deletes or overwrites a copy. The list is written last and in one step, so an
interrupted command leaves the project as it was.
"""

import hashlib
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import yaml

from spawnest.errors import InputError
from spawnest.locks import locked
from spawnest.messages import shell_word
from spawnest.pipeline.settings import ADDED_FILE, AddedFile, AddedFiles, SurveyFile, load_added
from spawnest.pipeline.store.seasons import slug
from spawnest.reading.formats.files import read_content
from spawnest.reading.mapping.loading import beside
from spawnest.tables import whole_file, write_bytes, write_text

_HEADING = """\
# The files that `spawnest add` has copied here, oldest first, and how to read each.
# `spawnest list`, `update` and `remove` work on this list. Comments added here are not kept.
"""


@contextmanager
def changing_the_list() -> Iterator[None]:
    """Keep other commands from changing the list, and explain a failure to write."""
    try:
        # The lock is in Snakemake's folder, because it is neither data nor a result.
        with locked(Path(".snakemake/spawnest-add.lock")):
            yield
    except OSError as error:
        raise InputError(
            f"{ADDED_FILE.parent}: {error.strerror}. Nothing was added or changed. Check that the "
            "project folder can be written and has room."
        ) from None


def write_list(entries: Sequence[AddedFile]) -> None:
    """Write the list of the project's added files."""
    record = {"format_version": AddedFiles().format_version} | {
        "surveys": [each.model_dump(exclude_defaults=True) for each in entries]
    }
    write_text(ADDED_FILE, _HEADING + yaml.safe_dump(record, sort_keys=False, allow_unicode=True))


def _copy_path(original: Path, checksum: str) -> Path:
    name = "-".join(filter(None, (slug(original.stem), checksum)))
    return ADDED_FILE.with_name(f"{name}.{slug(original.suffix, 5) or 'txt'}")


def store(entry: SurveyFile, original: Path, content: bytes, mapping: str) -> AddedFile:
    """Copy `content` and the text of any `mapping` into surveys/, and return the copy's entry."""
    copy = _copy_path(original, hashlib.sha256(content).hexdigest()[:8])
    # The user may have corrected an earlier copy in place.
    while copy.exists() and copy.read_bytes() != content:
        copy = copy.with_stem(f"{copy.stem}-again")
    with whole_file(copy) as partial:
        partial.write_bytes(content)
    full = original.parent.resolve() / original.name
    paths = [str(full)] if original.is_file() else []
    if paths:
        # Windows has no relative path to another drive.
        with suppress(ValueError):
            paths.insert(0, Path(os.path.relpath(full)).as_posix())
    stored = {"file": copy.as_posix(), "original": paths, "mapping": None}
    if mapping:
        path = beside(copy)
        # The user may have answered questions in an earlier mapping of the same copy.
        while path.exists() and path.read_bytes() != mapping.encode():
            path = path.with_name(path.name.replace(".mapping", "-again.mapping"))
        write_bytes(path, mapping.encode())
        stored["mapping"] = path.as_posix()
    return AddedFile(**entry.model_dump() | stored)


def original_of(entry: AddedFile) -> Path | None:
    """Return the path of the entry's original, or None if it is unknown or no longer there."""
    return next((Path(path) for path in entry.original if os.path.isfile(path)), None)  # noqa: PTH113


def is_same_path(one: Path | str, other: Path | str) -> bool:
    """Return whether two paths lead to one file, which need not exist."""
    with suppress(OSError):
        return Path(one).samefile(other)
    return os.path.realpath(one) == os.path.realpath(other)


def came_from(entry: AddedFile, file: Path) -> bool:
    """Return whether `file` is recorded as the entry's original."""
    found = original_of(entry)
    return any(is_same_path(path, file) for path in ([found] if found else entry.original))


def has_name_of(entry: AddedFile, file: Path) -> bool:
    """Return whether the entry's original had the name of `file`.

    If no original is recorded, the name of the copy shows what it was called.
    """
    if entry.original:
        return Path(entry.original[0]).name.casefold() == file.name.casefold()
    name = re.sub(r"-?[0-9a-f]{8}(-again)*(?=\.[^.]*$)", "", Path(entry.file).name)
    return name == _copy_path(file, "").name


def holds(entry: AddedFile, content: bytes) -> bool:
    """Return whether the entry's copy has exactly this content."""
    with suppress(OSError):
        return Path(entry.file).read_bytes() == content
    return False


def state_of_original(entry: AddedFile) -> str:
    """Return "unchanged", "changed", "not found", "unreadable" or "not recorded"."""
    if (original := original_of(entry)) is None:
        return "not found" if entry.original else "not recorded"
    try:
        return "unchanged" if holds(entry, read_content(original)) else "changed"
    except InputError:
        return "unreadable"


def changed_originals() -> list[str]:
    """Return a warning for each original that differs from its stored copy."""
    changed = (each for each in load_added().surveys if state_of_original(each) == "changed")
    paths = dict.fromkeys(path.resolve() for path in map(original_of, changed) if path)
    return [
        f"{path} differs from the project's copy, so the results do not include its changes. "
        f"To use them, give the command: spawnest update {shell_word(path)}"
        for path in paths
    ]
