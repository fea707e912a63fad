"""Format lists and cell values for use in errors and warnings."""

import os
import shlex
from collections.abc import Sequence
from itertools import groupby


def listing(items: Sequence[str], most: int = 12) -> str:
    """Return the items as "a, b and c". Those after the first `most` become "and 5 more"."""
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most:,} more"
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def runs_of(numbers: Sequence[int]) -> list[tuple[int, int]]:
    """Return the first and last of each run of consecutive numbers."""
    groups = groupby(enumerate(sorted(set(numbers))), lambda pair: pair[1] - pair[0])
    runs = ([number for _, number in group] for _, group in groups)
    return [(run[0], run[-1]) for run in runs]


def quoted(text: str) -> str:
    """Return the text in quotation marks, for use in a message.

    The text is cut to 60 characters. Line breaks and control characters become spaces, so that they
    cannot disturb a terminal.
    """
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:60])
    return f"'{shown}...'" if len(text) > 60 else f"'{shown}'"


def shell_word(path: os.PathLike[str] | str) -> str:
    """Return a path as one word of a command that the user can paste into their shell."""
    return f'"{path}"' if os.name == "nt" else shlex.quote(str(path))


def counted(number: int, thing: str) -> str:
    """Return a number of things in words, as in "one season" or "3 seasons"."""
    return f"one {thing}" if number == 1 else f"{number:,} {thing}s"
