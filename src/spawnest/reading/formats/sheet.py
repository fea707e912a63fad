"""A grid of text cells. Text files and workbooks are both converted to this form."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

# These invisible characters appear when text is pasted from a web page or two files are joined.
_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u200e\u200f\u2060\ufeff]")


class Row(NamedTuple):
    number: int
    """The row number that the user's editor or spreadsheet shows."""
    cells: list[str]


class StoredNumber(str):
    """The text of a cell that a workbook stores as a number.

    Its point is always a decimal point.
    """


@dataclass(frozen=True)
class Sheet:
    """A sheet of a workbook, or a text file split at one delimiter."""

    rows: Callable[[], Iterator[Row]]
    """A function that yields the rows that are not empty. Each call starts from the top."""
    name: str = ""
    delimiter: str = ""
    hidden: bool = False
    encoding_guessed: bool = False


def tidy(cell: str) -> str:
    """Return the text of a cell without extra spaces or invisible characters.

    The marks that make Excel treat a value as text, as in `'007` and `="007"`, are also removed.
    """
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
