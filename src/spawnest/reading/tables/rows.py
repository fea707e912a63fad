"""Read the rows below the header, and separate surveys from totals, notes and broken lines."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from spawnest.messages import quoted
from spawnest.reading.cells.date_formats import looks_like_date
from spawnest.reading.cells.text import compact, has_digit, plain
from spawnest.reading.findings import Findings
from spawnest.reading.formats.delimited import has_unclosed_quote
from spawnest.reading.formats.sheet import Row, Uncalculated, tidy
from spawnest.reading.tables.table import Table

_SUMMARY = re.compile(
    r"\b(?:(?:sub|sous)?tota(?:ls?|ux)|sum|somme|mean|average|avg|moyenne|median|peak|max(?:imum)?"
    r"|min(?:imum)?|auc|escapement|fish.days|(?:survey|stream).life|residence)\b"
)
_NOTE = re.compile(r"[#*†]|(?:notes?|source|comments?|remarks?)\b|.*:$")
_REMARKS = re.compile("notes?|comments?|remarks?", re.IGNORECASE)
_WHOLE_DATE = re.compile(r"\d+[-/]\w+[-/]\d+")
_NUMBER = re.compile(r"[-+]?\d[\d.,' ]*%?")


class Entry(NamedTuple):
    """A row of the table that seems to be a survey. Its values have not been checked yet."""

    row: int
    cells: dict[int, str]
    """The cleaned text of the cells that are needed, by column position."""


def is_summary(label: str) -> bool:
    """Return whether a row with this label is a summary, such as a total, a mean or a peak."""
    return bool(_SUMMARY.search(plain(label)))


def read_body(table: Table, wanted: Collection[int], findings: Findings) -> list[Entry]:
    """Return the rows that seem to be surveys, with the cells of the `wanted` columns.

    Comments, totals, notes and repeated headers are recorded as left out. Broken rows are recorded
    as errors.
    """
    positions = table.columns.positions
    date_at = positions[table.columns.date_role()]
    count_at = positions["count"]
    width = len(table.columns.headers)
    # Names and dates repeat often, so caching them saves most of the time and memory.
    tidied = lru_cache(maxsize=50_000, typed=True)(tidy)
    is_dated = lru_cache(maxsize=50_000)(looks_like_date)
    entries: list[Entry] = []
    captions: list[Row] = []
    previous = table.header_row
    below_table = False
    for row in table.body():
        below_table = below_table or (row.number > previous + 1 and bool(entries))
        previous = row.number
        if table.sheet.delimiter and has_unclosed_quote(row, table.sheet.delimiter):
            findings.error(
                "open quotation marks",
                [row.number],
                'a quotation mark (") is not closed and hides the rows below. Close or remove it.',
            )
            continue
        cells = row.cells + [""] * (width - len(row.cells))
        entry = Entry(row.number, {at: tidied(cells[at]) for at in wanted})
        day, count = entry.cells[date_at], entry.cells[count_at]
        if cells[0].lstrip().startswith("#") and date_at == 0 and day.strip("#"):
            findings.leave_out(row.number, "a comment")
        elif is_dated(day) or not _set_aside(row, day, count, below_table, table, findings):
            if table.sheet.delimiter and not _check_cell_count(row, table, findings):
                continue
            if entries and captions:
                _warn_of_caption(captions[0], findings)
            entries.append(entry)
            captions.clear()
            below_table = False
        elif not count and (day or tidy(cells[0])) and entries:
            captions.append(row)
    return entries


def _set_aside(
    row: Row, day: str, count: str, below_table: bool, table: Table, findings: Findings
) -> bool:
    """Leave out a row with no valid date if it is a total, header or note, and return True if so.

    Any other row is later checked as a survey, so that its date is reported as an error.
    """
    cells = [tidy(cell) for cell in row.cells]
    label = plain(next(filter(None, cells), ""))
    has_count = bool(_NUMBER.match(count.lstrip("~<> "))) and not _WHOLE_DATE.match(count)
    has_count = has_count or (bool(day) and isinstance(count, Uncalculated))
    if has_count and day[:1].isdigit() and not is_summary(day):
        # The row has a count and a mistyped date. It must be reported, even if a name such as Peak
        # Creek makes it look like a summary.
        return False
    if is_summary(label) or is_summary(day) or "total" in map(plain, cells):
        reason = "a total or other summary"
    elif _is_header(cells, table):
        reason = "the header again"
    elif not has_count or _NOTE.match(label):
        reason = "a note, with no date or count" if day or not has_count else "a note"
    elif below_table and day and not has_digit(day):
        reason = "a note below the table"
        findings.warn(
            "rows below the table",
            [row.number],
            f"{quoted(day)} is not a date, so the row is left out. If it is a survey, add a date.",
        )
    else:
        return False
    findings.leave_out(row.number, reason)
    return True


def _is_header(cells: list[str], table: Table) -> bool:
    """Return whether the row repeats the header."""
    columns = table.columns
    padded, numbers = cells + [""] * columns.width, columns.file_numbers()
    written = [at for at in columns.positions.values() if numbers[at]]
    return bool(written) and all(
        compact(padded[at]) == compact(columns.headers[at]) for at in written
    )


def _check_cell_count(row: Row, table: Table, findings: Findings) -> bool:
    """Return whether the row's cells line up with the header, and record an error if not.

    An extra delimiter, such as the comma in 1,234, splits a value and shifts the cells after it.
    """
    width, positions = len(table.columns.headers), table.columns.positions
    named = max(at for at, header in enumerate(table.columns.headers) if header) + 1
    after_count = [*table.columns.headers, ""][positions["count"] + 1]
    # Digits under a heading such as `Notes` may be the end of a count like 1,234.
    holds_no_numbers = not after_count or _REMARKS.fullmatch(after_count) is not None
    if len(row.cells) <= named and not (after_count and holds_no_numbers):
        return True
    cells = [cell.strip() for cell in row.cells]
    count, after = [*cells[positions["count"] :], "", ""][:2]
    split_count = bool(re.fullmatch(r"[1-9]\d{0,2},\d{3}", f"{count},{after}"))
    if len(cells) > width and any(cells[width:]):
        # Extra cells with words are harmless: they are a remark, or part of a remark with a comma.
        extra_cells = cells[width - (width - 1 not in positions.values()) :]
        is_misaligned = any(map(_NUMBER.fullmatch, extra_cells))
    else:
        is_misaligned = (
            split_count
            and table.sheet.delimiter in ", "
            and (len(cells) > width or holds_no_numbers)
        )
    if is_misaligned:
        findings.error(
            "rows with too many cells",
            [row.number],
            f"it seems to have more cells than the header has names. Put quotation marks around "
            f"any value that holds {table.sheet.delimiter!r}, or give every column a header.",
        )
    return not is_misaligned


def _warn_of_caption(caption: Row, findings: Findings) -> None:
    """Warn of a line of text between surveys, because it may name the stream of the rows below."""
    text = " ".join(filter(None, map(tidy, caption.cells)))
    if not is_summary(text) and not text.startswith("#"):
        findings.warn(
            "notes among the surveys",
            [caption.number],
            f"{quoted(text)} is between the surveys and is ignored. "
            "If it names the stream or species of the rows below, give that a column.",
        )
