"""A grid of text cells. Text files and workbooks are both converted to this form."""

import re
import unicodedata
from collections.abc import Callable, Container, Iterator, Sequence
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


class NumberFrom1904(StoredNumber):
    """A number in a workbook that counts its days from 1904. This matters if it is a date."""


class MergedCopy(str):
    """The text of a merged cell, in a row below its first. To the right of a number it is empty."""


class _MergedNumber(MergedCopy, StoredNumber):
    """The copy of a merged cell that holds a number."""


class _MergedNumberFrom1904(MergedCopy, NumberFrom1904):
    """The copy of a merged cell that holds a number, in a workbook that counts from 1904."""


class Retyped(str):
    """The text that the user typed over a workbook's cell. No spreadsheet has changed it."""


class Uncalculated(str):
    """The text that stands for a formula that was never calculated, such as `=formula in B5`."""

    def problem(self) -> str:
        return (
            f"the cell {self.split()[-1]} is a formula with no saved result. "
            "Open and save the file in Excel. In LibreOffice, press Ctrl+Shift+F9 before you save."
        )


def uncalculated(row: int, column: int) -> Uncalculated:
    """Return the text for such a formula. Rows count from 1, and columns from 0."""
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return Uncalculated(f"=formula in {letters}{row}")


def merged_copy(cell: str) -> str:
    """Return the cell's text marked as a `MergedCopy`, without losing what kind of cell it is."""
    if isinstance(cell, StoredNumber):
        return (_MergedNumberFrom1904 if isinstance(cell, NumberFrom1904) else _MergedNumber)(cell)
    return cell if isinstance(cell, Uncalculated) else MergedCopy(tidy(cell))


class Merge(NamedTuple):
    """A merged cell: the numbers of its first and last rows, and its columns' positions."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass(frozen=True)
class Sheet:
    """A sheet of a workbook, or a text file split at one delimiter."""

    rows: Callable[[], Iterator[Row]]
    """A function that yields the rows that are not empty. Each call starts from the top."""
    name: str = ""
    delimiter: str = ""
    hidden: bool = False
    encoding_guessed: bool = False
    hidden_rows: Container[int] = ()
    merges: Sequence[Merge] = ()
    left: int = 0
    """The number of the file's columns that were cut off on the left."""


def tidy(cell: str) -> str:
    """Return the text of a cell without extra spaces or invisible characters.

    The marks that make Excel treat a value as text, as in `'007` and `="007"`, are also removed.
    """
    if isinstance(cell, (StoredNumber, MergedCopy, Retyped, Uncalculated)):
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
