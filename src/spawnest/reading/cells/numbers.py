"""The ways in which one number can be written."""

import re
from collections.abc import Mapping

from spawnest.messages import quoted
from spawnest.reading.cells.text import compact
from spawnest.reading.findings import Findings
from spawnest.reading.formats.sheet import StoredNumber

_BLANK_WORDS = frozenset(
    ("", "na", "nan", "null", "nd", "ns", "nc", "nr", "unk", "unknown", "missing", "nodata", "so")
)
_PLAIN = re.compile(r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,2})?")
_GROUPED = re.compile(
    r"([-+]?[1-9][0-9]{0,2}([ ,.'\u2019_])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)([.,])([0-9]+))?"
)
_EITHER_WAY = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")


def is_blank(text: str) -> bool:
    """Whether a cell is empty or holds one of the usual stand-ins, such as `NA` or a dash."""
    return not text.startswith("##") and compact(text) in _BLANK_WORDS


def read_number(text: str, thousands: str = "") -> float | None:
    """The number in a cell. `thousands` holds the marks that group digits in `1,234` or `1.234`."""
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
    """The mark in `1,234` or `1.234`, which could be a decimal mark or group thousands."""
    match = None if isinstance(text, StoredNumber) else _EITHER_WAY.fullmatch(text)
    return match[1] if match else ""


def decimal_mark(text: str) -> str:
    """The decimal mark that a cell shows its file to use, if it shows one."""
    text = text.rstrip("% ")
    if isinstance(text, StoredNumber) or len(text) > 40 or unclear_mark(text):
        return ""
    if grouped := _GROUPED.fullmatch(text):
        return grouped[3] or {",": ".", ".": ","}.get(grouped[2], "")
    return next((mark for mark in ".," if mark in text), "") if _PLAIN.fullmatch(text) else ""


def read_numbers(
    cells: Mapping[int, str], delimiter: str, findings: Findings, whole: bool = False
) -> dict[int, float]:
    """One column's numbers, by row, without its blanks.

    `1,234` and `1.234` are read by the decimal mark that the other cells show. If none shows one,
    the mark groups thousands in a column of `whole` things, and otherwise goes by the delimiter.
    """
    usual = set() if whole else {"," if delimiter == ";" else "."}
    decimal = {decimal_mark(text) for text in cells.values()} - {""} or usual
    thousands, numbers = "".join({".", ","} - decimal), {}
    for row, text in cells.items():
        if (number := read_number(text.rstrip("% "), thousands)) is not None:
            numbers[row] = number
        elif not is_blank(text):
            findings.error(
                "cells that are no numbers",
                [row],
                f"{quoted(text)} is not a number. Write it as one, or leave the cell blank.",
            )
    return numbers


def missing_codes(numbers: Mapping[int, float]) -> list[int]:
    """The keys of values such as -999, which loggers write for none, if far from the others."""
    nines = {key for key, x in numbers.items() if re.fullmatch(r"-?9{2,}(\.9*0?)", repr(x))}
    rest = [x for key, x in numbers.items() if key not in nines] or [0]
    low, high = 2 * min(rest) - max(rest), 2 * max(rest) - min(rest)
    negative = {key for key in nines if numbers[key] < 0 <= min(rest)}
    return sorted(key for key in nines if key in negative or not low <= numbers[key] <= high)
