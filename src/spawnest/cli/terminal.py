"""Tables on standard output, and progress on standard error."""

import json
import logging
import sys
import textwrap
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TextIO

from spawnest.cli.options import Format
from spawnest.errors import InputWarning
from spawnest.evidence.flags import FLAGS, by_rank
from spawnest.tables import print_csv

Records = Sequence[dict[str, Any]]


def printable(text: str) -> str:
    """Return the text with spaces for the control characters, which could disturb a terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def print_table(headers: Sequence[str], rows: Sequence[Sequence[str]], numeric: set[str]) -> None:
    """Print aligned columns, without those that are empty. No cell is wrapped or shortened."""
    columns = []
    for header, *cells in zip(headers, *rows, strict=True):
        if any(cells):
            legible = [printable(cell) for cell in cells]
            width = max(map(len, (header, *legible)))
            align = str.rjust if header in numeric else str.ljust
            columns.append([align(cell, width) for cell in (header, *legible)])
    for line in zip(*columns, strict=True):
        print("  ".join(line).rstrip())


def warn(*messages: str) -> None:
    for message in messages:
        print(f"Warning: {message}", file=sys.stderr)


class _Notes(logging.Handler):
    """Prints to standard error as it is at that moment, because a progress bar replaces it."""

    def emit(self, record: logging.LogRecord) -> None:
        print(self.format(record), file=sys.stderr, flush=True)


@contextmanager
def printed_warnings() -> Iterator[None]:
    """Print every `InputWarning` of the block as a plain line, and the package's logged notes."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        usual = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *rest: Any) -> None:  # noqa: ANN401
            if issubclass(category, InputWarning):
                warn(str(message))
            else:
                usual(message, category, *rest)

        warnings.showwarning = show  # type: ignore[assignment]
        notes = logging.getLogger("spawnest")
        notes.addHandler(handler := _Notes())
        notes.setLevel(logging.INFO)
        try:
            yield
        finally:
            notes.removeHandler(handler)


def print_wrapped(text: str, indent: str = "", file: TextIO | None = None) -> None:
    """Print a paragraph in lines of at most 100 letters. All but the first are indented."""
    options: dict[str, Any] = {"break_on_hyphens": False, "break_long_words": False}
    print(
        textwrap.fill(
            printable(text), 100, initial_indent=indent, subsequent_indent="    ", **options
        ),
        file=file,
    )


def explain_flags(found: set[str]) -> None:
    """Print the meaning of each flag, with the most serious first."""
    if found:
        print()
    for rank, flags in by_rank(found).items():
        for flag in flags:
            print_wrapped(f"[{rank.label}] {flag}: {FLAGS[flag]}")


def print_records(
    form: Format,
    columns: Sequence[str],
    records: Records,
    for_people: Callable[[Records], None],
) -> None:
    """Print records as CSV or JSON, or else `for_people`, followed by their flags' meanings."""
    if form is Format.csv:
        print_csv(sys.stdout, columns, ([record[name] for name in columns] for record in records))
    elif form is Format.json:
        print(json.dumps(records, indent=1, ensure_ascii=False))
    else:
        for_people(records)
        explain_flags(
            {flag for record in records for flag in record.get("flags", "").split(";") if flag}
        )


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int | None], None]]:
    """Yield `update(done, total)`, which draws a bar if standard error is a terminal.

    Without updates, the bar only moves and shows the time.
    """
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (label, bars.BarColumn(), bars.TaskProgressColumn(), bars.TimeElapsedColumn())
    console = Console(stderr=True)
    with bars.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
