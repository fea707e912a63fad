"""Write files so that each one is either complete or absent, and write tables as safe CSV."""

import csv
import io
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import TextIO

Cell = str | float | None
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_WRITTEN: ContextVar[list[Path] | None] = ContextVar("written", default=None)


@contextmanager
def written_files() -> Iterator[list[Path]]:
    """Yield a list that collects the path of every file that the block writes with this module."""
    paths: list[Path] = []
    token = _WRITTEN.set(paths)
    try:
        yield paths
    finally:
        _WRITTEN.reset(token)


def count_as_written(path: Path) -> None:
    """Add `path` to the list of `written_files`, if such a list is being kept."""
    if (paths := _WRITTEN.get()) is not None:
        paths.append(path)


@contextmanager
def whole_file(path: Path | str, record: bool = True) -> Iterator[Path]:
    """Yield a temporary path to write to. It replaces `path` only if the block finishes.

    If `record` is false, the file is left out of `written_files`.
    """
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.urandom(4).hex()}.partial")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    if record:
        count_as_written(path)


def remove_partial_files(folder: Path) -> None:
    """Delete the temporary files that a killed process left under `folder`."""
    for partial in folder.rglob(".*.partial"):
        partial.unlink(missing_ok=True)


def check_writable(folder: Path) -> None:
    """Make `folder` if it is missing, and raise `OSError` unless a file can be made in it."""
    folder.mkdir(parents=True, exist_ok=True)
    # On Windows, the module `tempfile` tries again almost without end in a protected folder.
    trial = folder / f".{os.urandom(4).hex()}.partial"
    trial.touch()
    trial.unlink(missing_ok=True)


def write_text(path: Path | str, text: str, record: bool = True) -> None:
    """Write `text` as UTF-8, with the same line ends on every operating system."""
    with whole_file(path, record) as partial:
        partial.write_text(text, encoding="utf-8", newline="\n")


def write_bytes(path: Path | str, content: bytes) -> None:
    with whole_file(path) as partial:
        partial.write_bytes(content)


def csv_bytes(columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    """Return a table as the content of a CSV file, in the form that `print_csv` gives it."""
    text = io.StringIO()
    print_csv(text, columns, rows)
    return text.getvalue().encode()


def print_csv(out: TextIO, columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    """Write a table to the open file `out` as CSV.

    Text that a spreadsheet would run as a formula gets a leading apostrophe.
    """
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(columns)
    for row in rows:
        writer.writerow(
            f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell
            for cell in row
        )


def write_csv(path: Path | str, columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    """Write a table to `path` as CSV, in the form that `print_csv` gives it."""
    with whole_file(path) as partial, partial.open("w", encoding="utf-8", newline="") as out:
        print_csv(out, columns, rows)
