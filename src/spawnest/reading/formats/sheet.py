"""A grid of text: the form that text files and workbooks share."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

# Marks of no width come along when text is pasted from a web page or two files are joined.
_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u200e\u200f\u2060\ufeff]")


class Row(NamedTuple):
    number: int
    """As the user's editor shows it."""
    cells: list[str]


class StoredNumber(str):
    """A number that a workbook holds as one, so that its point is surely a decimal point."""


@dataclass(frozen=True)
class Sheet:
    """A sheet of a workbook, or a text file split at one delimiter."""

    rows: Callable[[], Iterator[Row]]
    """Streams the rows that are not empty, from the top at each call."""
    name: str = ""
    delimiter: str = ""
    hidden: bool = False
    encoding_guessed: bool = False


def tidy(cell: str) -> str:
    """A cell without stray spaces, invisible marks or the guards that keep it text in Excel."""
    if isinstance(cell, StoredNumber):
        return cell
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    cell = " ".join(cell.split())
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1].strip()
    if cell.startswith("'") and cell[1:2].isdigit():
        return cell.strip("'")
    if cell.startswith(("'=", "'+", "'-", "'@")):
        return cell[1:]
    return cell
