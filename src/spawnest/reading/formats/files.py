"""Read the bytes of a file, with a clear message when that fails."""

from pathlib import Path

from spawnest.data.limits import MAX_BYTES
from spawnest.errors import InputError


def read_content(path: Path) -> bytes:
    """Return the bytes of a file. Raises `InputError` if it is unreadable or too large."""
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
