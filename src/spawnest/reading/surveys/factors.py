"""Read the factors that expand counts, such as detection, and the other values of a season."""

import re
from collections import defaultdict
from collections.abc import Sequence

from spawnest.data.limits import COUNT, COVERAGE
from spawnest.evidence.catalogue import STATED
from spawnest.evidence.redds import NET_ERROR
from spawnest.messages import quoted
from spawnest.reading.cells.month_days import EXPECTED_MONTH_DAY, read_month_day
from spawnest.reading.cells.numbers import is_blank, read_number
from spawnest.reading.cells.text import compact
from spawnest.reading.findings import Findings
from spawnest.reading.options import COUNT_ROLES, LESS_ONE
from spawnest.reading.questions.question import Until, answer, choice
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.headers import says_percent
from spawnest.reading.tables.rows import Entry

FACTORS = ("detection", "detection_sd", "coverage")
"""The values that each survey of live fish can have."""
_LIMITS = {name: value.quantity for name, value in STATED.items()} | {"coverage": COVERAGE}
_LIMITS |= dict.fromkeys(COUNT_ROLES, COUNT)
# A number between 1 and this one, with no % sign, is more likely a mistake than a percentage.
_LEAST_PERCENTAGE = 5
_LEAST_USUAL_RATIO = 0.4
"""Crews record over this share of the redds, and their net errors less 1 stay under it."""
_LEAST_CLEAR_RATIO = 0.6
"""A net error less 1 is hardly ever as high as this."""


def read_factor(
    role: str, entries: Sequence[Entry], columns: Columns, findings: Findings
) -> list[float | None]:
    """Return the value of the factor `role` on each row, or None where it is blank or invalid."""
    if (at := columns.position(role)) is None:
        return [None] * len(entries)
    rows: dict[str, list[int]] = defaultdict(list)
    for entry in entries:
        rows[entry.cells[at]].append(entry.row)
    written = [text for text in rows if not is_blank(text)]
    if _LIMITS[role].unit == "DAYS":
        values = {text: read_number(re.sub("(?i) ?(days?|d|j)$", "", text)) for text in written}
    elif _LIMITS[role].unit == "FISH":
        values = {text: read_number(text, thousands=",") for text in written}
    elif _LIMITS[role].kind in ("a share", "a ratio"):
        values = _shares(role, written, columns, findings)
        if role == NET_ERROR.name:
            _ask_about_net_errors(values, columns.header(role), findings)
    else:
        values = {text: read_number(text) for text in written}
    for text, value in values.items():
        if value is None or not _LIMITS[role].allows(value):
            values[text] = None
            fix = f"Write {_LIMITS[role].expected}, or leave it blank."
            if value is None:
                fix += f" To ignore the column, give --column {role}=."
            fault = "is not a number" if value is None else "is out of range"
            name = role.replace("_", " ")
            for row in rows[text]:
                problem = f"the {name} {quoted(text)} {fault}. {fix}"
                findings.fault(
                    role in columns.positions, f"faulty values of {name}", [row], problem
                )
    return [values.get(entry.cells[at]) for entry in entries]


def _ask_about_net_errors(values: dict[str, float | None], header: str, findings: Findings) -> None:
    """Ask for the scale of a net error. In the R package sroem, it is the ratio less 1."""
    numbers = [x for x in values.values() if x is not None]
    if "error" not in compact(header) or not numbers or min(numbers) <= -1 or min(numbers) > 1:
        return
    is_less_one = min(numbers) <= 0 or max(numbers) < _LEAST_USUAL_RATIO
    question = choice(
        f"the column {quoted(header)} could be the redds recorded over the redds dug, or that "
        f"ratio less 1. Then {max(numbers):g} would mean a ratio of {1 + max(numbers):g}.",
        answer("it is the ratio itself", units={NET_ERROR.name: "ratio"}),
        answer("it is the ratio less 1", units={NET_ERROR.name: LESS_ONE}),
        Until.ASSUMED if is_less_one else Until.AS_READ,
    )
    if is_less_one or max(numbers) < _LEAST_CLEAR_RATIO:
        findings.ask(question)


def read_month_days(
    role: str,
    entries: Sequence[Entry],
    columns: Columns,
    day_first: bool | None,
    findings: Findings,
) -> list[str | None]:
    """Return the month and day on each row as "MM-DD", or None where it is blank or invalid."""
    if (at := columns.position(role)) is None:
        return [None] * len(entries)
    texts, name = {entry.cells[at] for entry in entries}, role.replace("_", " ")
    days = {text: read_month_day(text, day_first) for text in texts if not is_blank(text)}
    for entry in entries:
        if days.get(text := entry.cells[at], "") is None:
            findings.fault(
                role in columns.positions,
                f"faulty values of {name}",
                [entry.row],
                f"the {name} {quoted(text)} is not a clear date. Write {EXPECTED_MONTH_DAY}.",
            )
    return [days.get(entry.cells[at]) for entry in entries]


def _shares(
    role: str, written: Sequence[str], columns: Columns, findings: Findings
) -> dict[str, float | None]:
    """Return the proportion that each cell text means, with percentages divided by 100."""
    numbers = {text: read_number(text.removesuffix("%").strip()) for text in written}
    without_sign = [number for text, number in numbers.items() if number and not text.endswith("%")]
    in_percent = _are_percentages(role, without_sign, columns, findings)
    shares: dict[str, float | None] = {}
    for text, number in numbers.items():
        if number is None or not (in_percent or text.endswith("%")):
            shares[text] = number
        elif 0 < number <= 1 and not text.endswith("%") and not role.endswith("_sd"):
            # In a column of percentages, 0.7 is unlikely to mean 0.7%. The value -1 is out of
            # range, so the caller reports the cell.
            shares[text] = -1
        else:
            shares[text] = round(number / 100, 14)
    return shares


def _are_percentages(
    role: str, without_sign: Sequence[float], columns: Columns, findings: Findings
) -> bool:
    """Return whether the column's numbers that have no % sign should be read as percentages."""
    header = columns.header(role)
    if role.endswith("_sd"):
        is_declared = says_percent(header) or says_percent(columns.header(role.removesuffix("_sd")))
        return is_declared and max(without_sign, default=0) >= 1
    if max(without_sign, default=0) <= 1:
        return False
    if says_percent(header):
        return sum(number > 1 for number in without_sign) >= len(without_sign) / 2
    # A column headed exactly `detection` or `coverage` must hold proportions, as the docs say. A
    # column with an agency's own header may hold percentages.
    if compact(header) == compact(role) or min(without_sign) < _LEAST_PERCENTAGE:
        return False
    findings.warn(
        "columns of percentages",
        (),
        f"the column {quoted(header)} is read as percentages, since all its values are above 1. "
        "To confirm it, add % to the header.",
    )
    return True
