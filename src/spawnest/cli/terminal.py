"""Tables on standard output, and progress on standard error."""

import sys
import textwrap
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from spawnest.data.flags import FLAGS
from spawnest.errors import InputWarning


def print_table(headers: Sequence[str], rows: Sequence[Sequence[str]], numeric: set[str]) -> None:
    """Print aligned columns, without those that are empty. No cell is wrapped or shortened."""
    columns = []
    for header, *cells in zip(headers, *rows, strict=True):
        if any(cells):
            legible = ["".join(c if c.isprintable() else " " for c in cell) for cell in cells]
            width = max(map(len, (header, *legible)))
            align = str.rjust if header in numeric else str.ljust
            columns.append([align(cell, width) for cell in (header, *legible)])
    for line in zip(*columns, strict=True):
        print("  ".join(line).rstrip())


def warn(*messages: str) -> None:
    for message in messages:
        print(f"Warning: {message}", file=sys.stderr)


@contextmanager
def printed_warnings() -> Iterator[None]:
    """Print every `InputWarning` of the block as a plain line, without Python's source location."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        usual = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *rest: Any) -> None:  # noqa: ANN401
            if issubclass(category, InputWarning):
                warn(str(message))
            else:
                usual(message, category, *rest)

        warnings.showwarning = show  # type: ignore[assignment]
        yield


def explain_flags(found: set[str]) -> None:
    if found:
        print()
    for flag in filter(found.__contains__, FLAGS):
        print(textwrap.fill(f"{flag}: {FLAGS[flag]}", 100, subsequent_indent="    "))


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int | None], None]]:
    """Yield `update(done, total)`, which draws a bar if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (label, bars.BarColumn(), bars.MofNCompleteColumn(), bars.TimeElapsedColumn())
    console = Console(stderr=True)
    with bars.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
