"""Detection, coverage and survey life: the factors that turn counts into fish."""

import re
from collections import defaultdict
from collections.abc import Sequence

from spawnest.surveys.body import Entry
from spawnest.surveys.columns import Columns
from spawnest.surveys.findings import Findings, quoted
from spawnest.surveys.headers import says_percent
from spawnest.surveys.limits import MAX_SURVEY_LIFE
from spawnest.surveys.numerals import is_blank, read_number
from spawnest.surveys.sheet import compact

FACTORS = ("detection", "detection_sd", "coverage", "survey_life", "survey_life_sd")

_SHARE = "above 0 and at most 1, such as 0.7 or 70%"
_EXPECTED = {
    "detection": _SHARE,
    "coverage": _SHARE,
    "detection_sd": "from 0 to 0.5, such as 0.05 or 5%",
    "survey_life": f"of days above 0 and at most {MAX_SURVEY_LIFE}, such as 12.5",
    "survey_life_sd": f"of days from 0 to {MAX_SURVEY_LIFE}, such as 1.5",
}
# Below this, a bare number above 1 is likelier a slip than a percentage.
_LEAST_PERCENTAGE = 5


def read_factor(
    role: str, entries: Sequence[Entry], columns: Columns, findings: Findings
) -> list[float | None]:
    """The value of one factor on each row, `None` where it is blank or in error."""
    if role not in columns.positions:
        return [None] * len(entries)
    at = columns.positions[role]
    rows: dict[str, list[int]] = defaultdict(list)
    for entry in entries:
        rows[entry.cells[at]].append(entry.row)
    written = [text for text in rows if not is_blank(text)]
    if role.startswith("survey_life"):
        values = {text: read_number(re.sub("(?i) ?(days?|d|j)$", "", text)) for text in written}
    else:
        values = _shares(role, written, columns, findings)
    for text, value in values.items():
        if value is None or not _is_in_range(role, value):
            values[text] = None
            fix = f"Write a number {_EXPECTED[role]}, or leave it blank."
            if value is None:
                fix += f" To ignore the column, give --column {role}=."
            fault = "is not a number" if value is None else "is out of range"
            name = role.replace("_", " ")
            for row in rows[text]:
                problem = f"the {name} {quoted(text)} {fault}. {fix}"
                findings.error(f"faulty values of {name}", [row], problem)
    return [values.get(entry.cells[at]) for entry in entries]


def _is_in_range(role: str, value: float) -> bool:
    highest = MAX_SURVEY_LIFE if "life" in role else 0.5 if role == "detection_sd" else 1
    return 0 < value <= highest or (value == 0 and role.endswith("_sd"))


def _shares(
    role: str, written: Sequence[str], columns: Columns, findings: Findings
) -> dict[str, float | None]:
    numbers = {text: read_number(text.removesuffix("%").strip()) for text in written}
    bare = [number for text, number in numbers.items() if number and not text.endswith("%")]
    in_percent = _are_percentages(role, bare, columns, findings)
    shares: dict[str, float | None] = {}
    for text, number in numbers.items():
        if number is None or not (in_percent or text.endswith("%")):
            shares[text] = number
        elif 0 < number <= 1 and not text.endswith("%") and role != "detection_sd":
            # Among percentages, 0.7 is surely not meant as 0.7%: have it refused.
            shares[text] = -1
        else:
            shares[text] = round(number / 100, 14)
    return shares


def _are_percentages(
    role: str, bare: Sequence[float], columns: Columns, findings: Findings
) -> bool:
    """Whether the numbers that have no percent sign are percentages all the same."""
    header = columns.header(role)
    if role == "detection_sd":
        is_declared = says_percent(header) or says_percent(columns.header("detection"))
        return is_declared and max(bare, default=0) >= 1
    if max(bare, default=0) <= 1:
        return False
    if says_percent(header):
        return sum(number > 1 for number in bare) >= len(bare) / 2
    # Under the role's own name the documented unit holds; an agency's header may have another.
    if compact(header) == role or min(bare) < _LEAST_PERCENTAGE:
        return False
    findings.warn(
        "columns of percentages",
        (),
        f"the column {quoted(header)} is read as percentages, since all its values are above 1. "
        "To confirm it, add % to the header.",
    )
    return True
