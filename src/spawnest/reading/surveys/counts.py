"""Read the count of live fish from each row, and leave out the rows that have none."""

import re
from collections.abc import Sequence

from spawnest.data.limits import MAX_COUNT
from spawnest.messages import quoted
from spawnest.reading.cells.numbers import decimal_mark, is_blank, read_number, unclear_mark
from spawnest.reading.cells.text import has_digit, plain
from spawnest.reading.findings import NO_COUNT, Findings
from spawnest.reading.options import NO_SURVEY
from spawnest.reading.questions.question import Question, answer
from spawnest.reading.surveys.selection import says_made_up
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.rows import Entry

_ANNOTATED = re.compile(
    r"(?:~|≈|about|approx\.?|approximately|ca?\.|est\.?)? ?(?P<number>[0-9](?:[0-9., ]*[0-9])?) ?"
    r"(?:[*+?]+|est\.?|approx\.?|fish|live|adults|\((?P<remark>[^0-9()]*)\))?"
)
_LONGEST_CODE = 4
"""A longer text in place of a count is a remark, and a shorter one may be a code for zero."""
_OTHER_FISH = re.compile("dead|carcass|jack|redd|mort|no survey|not ")


def read_counts(
    entries: Sequence[Entry], columns: Columns, delimiter: str, findings: Findings
) -> list[tuple[Entry, float | None]]:
    """Return the rows that are surveys, each with its count.

    The count is None if it is invalid, and an error is recorded. A row whose count is blank, is in
    words or is marked as made up is left out.
    """
    at = columns.positions["count"]
    thousands = _thousands_marks(entries, columns, delimiter, findings)
    counted: list[tuple[Entry, float | None]] = []
    for entry in entries:
        text = entry.cells[at]
        count = read_number(text, thousands)
        if count is not None and re.fullmatch(r"-9{2,}", f"{count:.10g}"):
            findings.leave_out(entry.row, f"the code {text} for no survey")
            problem = f"the count {text} is taken as a code for no survey, so the row is left out."
            findings.warn("codes for no survey", [entry.row], problem)
        elif count is not None:
            counted.append((entry, _checked(count, text, entry.row, findings)))
        elif reason := _why_no_survey(text, entry.row, findings):
            findings.leave_out(entry.row, reason)
        else:
            counted.append((entry, _annotated_count(text, entry.row, findings)))
    return counted


def _thousands_marks(
    entries: Sequence[Entry], columns: Columns, delimiter: str, findings: Findings
) -> str:
    """Return the marks (comma, point or both) that are thousands separators in the counts.

    The decimal marks of the file's other numbers decide. If a count such as `1.234` remains
    ambiguous, an error or a warning is recorded.
    """
    at = columns.positions["count"]
    unclear: dict[str, Entry] = {}
    for entry in entries:
        if mark := unclear_mark(entry.cells[at]):
            unclear.setdefault(mark, entry)
    if not unclear:
        return ""
    shown = {
        role: {decimal_mark(entry.cells[position]) for entry in entries} - {""}
        for role, position in columns.positions.items()
        if role in ("count", "detection", "detection_sd", "coverage", "survey_life")
    }
    decimal = shown["count"] or set().union(*shown.values())
    thousands = ""
    for mark, entry in unclear.items():
        text = entry.cells[at]
        if shown["count"] == {mark}:
            continue
        thousands += mark
        if mark in decimal or (not decimal and mark == "." and delimiter != ";"):
            findings.error(
                "unclear numbers",
                [entry.row],
                f"the count {quoted(text)} could be {text.replace(mark, '')} fish or a decimal "
                "number. Write the counts without thousands separators, or round them.",
            )
        elif not decimal and delimiter == ";":
            findings.warn(
                "unclear numbers",
                [entry.row],
                f"the count {quoted(text)} is read as {text.replace(mark, '')} fish, and others "
                "like it in the same way. If they are decimal numbers, round them.",
            )
    return thousands


def _checked(count: float, text: str, row: int, findings: Findings) -> float | None:
    """Return the count, or record an error and return None if it is negative or too large."""
    if count < 0:
        findings.error(
            "negative counts",
            [row],
            f"the count {text} is negative. Correct it, or leave it blank if there was no survey.",
        )
    elif count > MAX_COUNT:
        findings.error(
            "counts above the limit",
            [row],
            f"the count {text} is above the limit of {MAX_COUNT:,}. Correct it.",
        )
    else:
        return abs(count)
    return None


def _why_no_survey(text: str, row: int, findings: Findings) -> str | None:
    """Return why a count cell that is not a number means "no survey", or None if it does not."""
    if is_blank(text):
        return NO_COUNT
    annotated = _ANNOTATED.fullmatch(plain(text[:200]))
    if annotated and says_made_up(annotated["remark"] or ""):
        return f"not a survey: marked {quoted(text)}"
    # `l2` is a typing error in a number, but `river up 2 m` is a note.
    is_words = not has_digit(text) or re.match(r"#|[^\W\d]{2}", text)
    if annotated or text.startswith("=") or not is_words:
        return None
    problem = (
        f"the count {quoted(text)} is not a number, so the row is taken as no survey. "
        "If fish were counted, write the number alone, and 0 for none."
    )
    if len(text) > _LONGEST_CODE:
        findings.warn("counts in words", [row], problem)
    else:
        answers = (
            answer("it means no survey", codes={text: NO_SURVEY}),
            answer("it means that there were none", codes={text: "0"}),
        )
        findings.ask(Question(problem, answers, change=0.1), [row])
    return f"words in place of a count: {quoted(text)}"


def annotated_number(text: str) -> float | None:
    """Return the number in a cell such as `~50` or `50 (poor light)`, or None if it has none."""
    annotated = _ANNOTATED.fullmatch(plain(text[:200]))
    if not annotated or _OTHER_FISH.search(annotated["remark"] or ""):
        return None
    number = annotated["number"]
    return None if unclear_mark(number) == "." else read_number(number, thousands=",")


def _annotated_count(text: str, row: int, findings: Findings) -> float | None:
    """Return the number in a count such as `~50` or `50 (poor light)`, with a warning.

    If the cell does not hold one number of live fish, record an error and return None.
    """
    if (count := annotated_number(text)) is not None:
        findings.warn(
            "counts with a remark",
            [row],
            f"the count {quoted(text)} is read as {count:.10g}. "
            "If that is wrong, write the number alone.",
        )
        return _checked(count, text, row, findings)
    if text.startswith("="):
        problem = "is a formula with no saved result. Open and save the file in a spreadsheet"
    else:
        problem = "is not one number. Write the number alone"
    findings.error(
        "unreadable counts",
        [row],
        f"the count {quoted(text)} {problem}, or leave the cell blank if there was no survey.",
    )
    return None
