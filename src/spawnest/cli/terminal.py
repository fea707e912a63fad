"""Tables on standard output, and progress on standard error."""

import sys
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from spawnest.data.flags import FLAGS


def print_table(headers: Sequence[str], rows: Sequence[Sequence[str]], numeric: set[str]) -> None:
    """Columns that are empty throughout are left out. Nothing is wrapped or cut."""
    columns = []
    for header, *cells in zip(headers, *rows, strict=True):
        if any(cells):
            legible = ["".join(c if c.isprintable() else " " for c in cell) for cell in cells]
            width = max(map(len, (header, *legible)))
            align = str.rjust if header in numeric else str.ljust
            columns.append([align(cell, width) for cell in (header, *legible)])
    for line in zip(*columns, strict=True):
        print("  ".join(line).rstrip())


def warn(*warnings: str) -> None:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def explain_flags(found: set[str]) -> None:
    if found:
        print()
    for flag in filter(found.__contains__, FLAGS):
        print(textwrap.fill(f"{flag}: {FLAGS[flag]}", 100, subsequent_indent="    "))


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int | None], None]]:
    """Yields `update(done, total)`, which draws a bar if standard error is a terminal."""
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
