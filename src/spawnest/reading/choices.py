"""Check the reading options that the kinds of evidence declare."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from spawnest.errors import InputError
from spawnest.evidence.catalogue import CHOICES
from spawnest.messages import quoted
from spawnest.reading.cells.numbers import is_blank, read_number
from spawnest.reading.cells.text import has_digit
from spawnest.reading.findings import Findings
from spawnest.reading.formats.files import read_content
from spawnest.reading.formats.sheet import Row, tidy

_NUMBERS = re.compile(r"[-\d.,; ]+")


def _is_file(value: object) -> bool:
    return isinstance(value, os.PathLike) or (
        isinstance(value, str) and not _NUMBERS.fullmatch(value)
    )


def files_of(choices: Mapping[str, object]) -> list[str]:
    """Return the paths among the values of some choices."""
    return [str(x) for name, x in choices.items() if not CHOICES[name].words and _is_file(x)]


def _in_file(path: Path, place: str) -> list[float]:
    """Return the sum of each column that has a survey's number or date as its header."""
    from spawnest.reading.tables.finding import sheets_of

    for sheet in sheets_of(read_content(path), Findings(str(path))):
        header, *rows = [*sheet.rows()] or [Row(0, [])]
        places = [at for at, cell in enumerate(header.cells) if has_digit(cell)]
        if len(places) > 1 and rows:
            cells = [
                [_number(tidy(x), f"{path}, row {number}") for x in own]
                for number, typed in rows
                for own in [[typed[at] if at < len(typed) else "" for at in places]]
            ]
            return [*map(sum, zip(*cells, strict=True))]
    raise InputError(
        f"{place}: {path} has no column for each survey. Give it the surveys' numbers as its "
        "header, and their counts in the row below."
    )


def _number(text: str, place: str) -> float:
    number = 0.0 if is_blank(text) else read_number(text)
    if number is None or number < 0:
        raise InputError(f"{place}: {quoted(text)} is not a number of 0 or more. Correct it.")
    return number


def _as_numbers(value: object, place: str) -> str:
    if _is_file(value):
        numbers = _in_file(Path(str(value)).expanduser(), place)
    else:
        is_list = isinstance(value, Iterable) and not isinstance(value, str)
        texts = map(str, value) if is_list else re.split("[,; ]+", str(value).strip(",; "))  # type: ignore[call-overload]
        numbers = [_number(text, place) for text in texts]
    return ",".join(f"{number:.10g}" for number in numbers)


def checked_choices(given: Mapping[str, object], place_of: Callable[[str], str]) -> dict[str, Any]:
    """Return each choice as its word, or as its numbers with commas, which a file may hold."""
    found = {}
    for name, value in ((name, value) for name, value in given.items() if value is not None):
        if (words := CHOICES[name].words) and not (isinstance(value, str) and value in words):
            raise InputError(f"{place_of(name)}: {value!r} is not one of {', '.join(words)}.")
        found[name] = value if words else _as_numbers(value, place_of(name))
    return found
