"""Parse numbers, with a point or a comma as the decimal mark and any thousands separator."""

import re
from collections.abc import Mapping
from functools import lru_cache

from spawnest.messages import quoted
from spawnest.reading.cells.text import CACHED_CELLS, compact
from spawnest.reading.findings import Findings
from spawnest.reading.formats.sheet import StoredNumber, Uncalculated

_BLANK_WORDS = frozenset(
    ("", "na", "nan", "null", "nd", "ns", "nc", "nr", "unk", "unknown", "missing", "nodata", "so")
)
_PLAIN = re.compile(r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,2})?")
_GROUPED = re.compile(
    r"([-+]?[1-9][0-9]{0,2}([ ,.'\u2019_])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)([.,])([0-9]+))?"
)
_AMBIGUOUS = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")


@lru_cache(maxsize=CACHED_CELLS)
def is_blank(text: str) -> bool:
    """Return whether a cell is empty or holds a usual sign for no value, such as `NA` or a dash."""
    return not text.startswith("##") and compact(text) in _BLANK_WORDS


@lru_cache(maxsize=CACHED_CELLS, typed=True)
def read_number(text: str, thousands: str = "") -> float | None:
    """Return the number in a cell, or None if the cell is not a number.

    `1,234` and `1.234` are read as 1234 if their mark is in `thousands`, and otherwise as decimals.
    """
    if len(text) > 40:
        return None
    mark = unclear_mark(text)
    text = re.sub("^[\u2212\u2013]", "-", text)
    if _PLAIN.fullmatch(text) and not (mark and mark in thousands):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}")
    return None


def unclear_mark(text: str) -> str:
    """Return the comma or point of an ambiguous number such as `1,234`, or "" for other text.

    The mark in such a number could be a decimal mark or a thousands separator.
    """
    match = None if isinstance(text, StoredNumber) else _AMBIGUOUS.fullmatch(text)
    return match[1] if match else ""


def decimal_mark(text: str) -> str:
    """Return the decimal mark that this cell proves the file uses, or "" if it proves none."""
    text = text.rstrip("% ")
    if isinstance(text, StoredNumber) or len(text) > 40 or unclear_mark(text):
        return ""
    if grouped := _GROUPED.fullmatch(text):
        return grouped[3] or {",": ".", ".": ","}.get(grouped[2], "")
    return next((mark for mark in ".," if mark in text), "") if _PLAIN.fullmatch(text) else ""


def read_numbers(
    cells: Mapping[int, str], delimiter: str, findings: Findings, whole: bool = False
) -> dict[int, float]:
    """Return the numbers of one column by row number.

    Blank cells are skipped, and other text is recorded as an error. `1,234` and `1.234` are read
    with the decimal mark that the column's other cells use. If no cell shows one, the mark is a
    thousands separator in a column of `whole` numbers. In other columns the decimal mark is then a
    comma if the delimiter is a semicolon, and otherwise a point.
    """
    usual = set() if whole else {"," if delimiter == ";" else "."}
    decimal = {decimal_mark(text) for text in cells.values()} - {""} or usual
    thousands, numbers = "".join({".", ","} - decimal), {}
    for row, text in cells.items():
        if (number := read_number(text.rstrip("% "), thousands)) is not None:
            numbers[row] = number
        elif isinstance(text, Uncalculated):
            findings.error("formulas without a result", [row], text.problem())
        elif not is_blank(text):
            findings.error(
                "cells that are not numbers",
                [row],
                f"{quoted(text)} is not a number. Write it as one, or leave the cell blank.",
            )
    return numbers


def missing_codes(numbers: Mapping[int, float]) -> list[int]:
    """Return the keys of the values that seem to be a data logger's code for "no value".

    A code is a number made of nines, such as -999. It must also lie far outside the range of the
    other values, or be negative when they are not.
    """
    nines = {key for key, x in numbers.items() if re.fullmatch(r"-?9{2,}(\.9*0?)", repr(x))}
    rest = [x for key, x in numbers.items() if key not in nines] or [0]
    low, high = 2 * min(rest) - max(rest), 2 * max(rest) - min(rest)
    negative = {key for key in nines if numbers[key] < 0 <= min(rest)}
    return sorted(key for key in nines if key in negative or not low <= numbers[key] <= high)
