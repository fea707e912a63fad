"""Read the bytes of a file, with a clear message when that fails."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from spawnest.data.limits import MAX_BYTES
from spawnest.errors import InputError

Copies = Mapping[Path, Path | str]
"""For each file, the copy to read in its place, or else the message that it could not be read."""
_COPIES: ContextVar[Copies | None] = ContextVar("copies", default=None)


@contextmanager
def reading_copies(copies: Copies) -> Iterator[None]:
    """Read these copies in place of their originals while the block runs."""
    token = _COPIES.set(copies)
    try:
        yield
    finally:
        _COPIES.reset(token)


def read_content(path: Path) -> bytes:
    """Return the bytes of a file. Raises `InputError` if it is unreadable or too large."""
    if isinstance(copy := (_COPIES.get() or {}).get(path, path), str):
        raise InputError(copy)
    path = copy
    try:
        # A pipe reports no size, so the number of bytes read is limited as well.
        check_size(path.stat().st_size, str(path))
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check its name and folder.") from None
    except IsADirectoryError:
        raise InputError(f"{path}: this is a folder. Name a file in it.") from None
    except OSError as error:
        raise InputError(
            f"{path}: it cannot be read ({error.strerror}). "
            "Check its permissions, and close any program that has it open."
        ) from None


def check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{name}: it is larger than {MAX_BYTES // 10**6} MB. Split it by stream or year."
        )
