"""Give columns their roles by what they hold, where their headers are not enough."""

import math
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import filterfalse, islice, pairwise

from spawnest.messages import listing, quoted
from spawnest.reading.cells.date_formats import looks_like_date
from spawnest.reading.cells.names import is_species_code, is_species_name, is_stream_name
from spawnest.reading.cells.numbers import is_blank, read_number
from spawnest.reading.cells.text import compact, has_digit
from spawnest.reading.options import ReadOptions
from spawnest.reading.tables.columns import Columns, Settled, assign_roles
from spawnest.reading.tables.headers import (
    Mapped,
    count_header,
    holds_remarks,
    measures_other_thing,
)

Sample = Sequence[Sequence[str]]
"""Some rows of a table, each with one cleaned cell for each header."""

# A column is judged by most of its cells, because notes, totals and typing errors are common.
_MOST = 0.8
_OTHER_DATES = re.compile(
    "creat|modif|enter|entry|edit|updat|upload|load|export|review|qa|end|last"
)
_PEOPLE_OR_COLOURS = re.compile(
    "observ|crew|surveyor|initial|staff|pilot|person|record|lead|by$|who|state|colou?r|flag|tag"
)
_PLAIN_COUNT = re.compile("live|count|adult|spawner")


def find_roles(
    columns: Columns, sample: Sample, options: ReadOptions, is_alone: bool = True
) -> Columns:
    """Return the columns with the roles that their headers and their cells give them.

    A column with one value throughout may still tell a table from others, unless it `is_alone`.
    """
    fewest = 2 if is_alone else 1
    cells = cells_by_column(columns, sample)
    never_count = {
        at: reason
        for at, header in enumerate(columns.headers)
        if count_header(header)
        and not isinstance(header, Mapped)
        and (reason := _why_no_count(header, cells[at]))
    }
    by_header = assign_roles(columns, options.columns, never_count)
    found = {
        "date": _date_column(by_header, cells),
        "species": _species_column(by_header, cells, options.species, fewest),
        "stream": None if options.stream else _stream_column(by_header, cells, fewest),
    }
    taken = {at for role, at in by_header.positions.items() if role in options.columns}
    taken |= {at for at, header in enumerate(columns.headers) if isinstance(header, Mapped)}
    if not options.guess_the_rest:
        found.clear()
    settled = {
        role: each
        for role, each in found.items()
        if each and each.position not in taken and role not in (*options.columns, *columns.settled)
    }
    if any(options.columns.get(part) for part in ("month", "day", "day_of_year")):
        settled.pop("date", None)
    result = by_header
    if settled:
        result = assign_roles(columns.with_settled(settled), options.columns, never_count)
    _add_advice(result, cells, never_count)
    return result


def cells_by_column(columns: Columns, sample: Sample) -> list[list[str]]:
    """Return the cells of each column that are not blank."""
    return [[row[at] for row in sample if not is_blank(row[at])] for at in range(columns.width)]


def mostly(test: Callable[[str], object], cells: Sequence[str]) -> bool:
    """Return whether there are cells, and most of them pass the test."""
    failed = filterfalse(test, cells)
    allowed = len(cells) - math.ceil(_MOST * len(cells))
    return bool(cells) and next(islice(failed, allowed, None), None) is None


@lru_cache(maxsize=10_000)
def is_written_date(text: str) -> bool:
    """Return whether the text is a date, and is not also an ordinary number or a range."""
    is_other = read_number(text) is not None or re.fullmatch(r"[\d.]+ ?- ?[\d.]+", text)
    return not is_other and looks_like_date(text)


def is_whole_number(text: str) -> bool:
    number = read_number(text, thousands=",")
    return number is not None and number >= 0 and number == int(number)


def numbers_rows(header: str, cells: Sequence[str]) -> bool:
    """Return whether the cells run 1, 2, 3, and so on. They may start again from 1.

    A small run can really be counted as 1, 2, 3, so a header such as `Live` needs more rows.
    """
    numbers = [read_number(cell) for cell in cells if has_digit(cell)]
    if None in numbers or not numbers:
        return False
    steps = list(pairwise(number or 0 for number in numbers))
    rises = sum(late == early + 1 for early, late in steps)
    if rises < (5 if _PLAIN_COUNT.search(compact(header)) else 2) or rises < len(steps) * 0.6:
        return False
    is_unbroken = rises == len(steps) and (numbers[0] == 1 or rises >= 5)
    restarts = numbers[0] == 1 and rises >= 6 and all(b in (1, a + 1) for a, b in steps)
    return is_unbroken or restarts


def _why_no_count(header: str, cells: Sequence[str]) -> str:
    """Return why a column is not the count although its header could name it, or else ""."""
    if numbers_rows(header, cells):
        return "only numbers the rows"
    labels = (is_species_name, is_species_code, is_stream_name, _is_yes_or_no, says_live_or_dead)
    return "holds no numbers" if any(mostly(test, cells) for test in labels) else ""


def _is_yes_or_no(text: str) -> bool:
    return compact(text) in ("y", "n", "yes", "no", "true", "false")


def says_live_or_dead(text: str) -> bool:
    return bool(
        re.fullmatch("(?:a?live|(?:new|fresh)?(?:dead|carcass))(?:fish|adult)?", compact(text))
    )


def _free(columns: Columns) -> list[int]:
    """Return the positions of the columns that have no role and hold no remarks."""
    used = set(columns.positions.values())
    return [
        at
        for at, header in enumerate(columns.headers)
        if at not in used and not (holds_remarks(header) or isinstance(header, Mapped))
    ]


def _date_column(columns: Columns, cells: Sequence[Sequence[str]]) -> Settled | None:
    """Return the only column of dates, if the headers name no column that holds dates."""
    named = columns.positions.get("date")
    if named is not None and (not cells[named] or any(map(is_written_date, cells[named]))):
        return None
    if columns.has_date() and named is None and "year" in columns.positions:
        return None

    def holds_dates(at: int) -> bool:
        # A day number of a spreadsheet is taken for a date only if the header says so.
        test = looks_like_date if "date" in compact(columns.headers[at]) else is_written_date
        return mostly(test, cells[at]) and bool(test(cells[at][0])) and len(cells[at][0]) > 3

    if named is not None and mostly(
        lambda cell: len(cell) > 3 and looks_like_date(cell), cells[named]
    ):
        return None
    found = [at for at in _free(columns) if holds_dates(at)]
    if len(found) == 1:
        return Settled(found[0], "it is the only column of dates")
    found = [at for at in found if not _OTHER_DATES.search(compact(columns.headers[at]))]
    if len(found) == 1:
        return Settled(found[0], "it holds dates, and the other dates are not those of the survey")
    return None


def _species_column(
    columns: Columns, cells: Sequence[Sequence[str]], given: str, fewest: int
) -> Settled | None:
    """Return the column of species' names or codes, if no header names one."""
    if "species" in columns.positions or "species" in columns.ambiguous_roles:
        return None
    vague = [at for at in columns.positions.values() if compact(columns.headers[at]) in _VAGUE]
    found = []
    for at in (*_free(columns), *vague):
        header, names = compact(columns.headers[at]), set(cells[at])
        if not names or (given and len(names) == 1) or _PEOPLE_OR_COLOURS.search(header):
            continue
        says_species = "species" in header and not any(map(has_digit, names))
        allows_codes = len(names) >= fewest or re.search("^sp|fish|salmon|tax", header)
        if (says_species and not any(map(_is_yes_or_no, names))) or mostly(
            is_species_name, cells[at]
        ):
            found.append((0, at))
        elif allows_codes and mostly(lambda x: is_species_code(x) or is_species_name(x), cells[at]):
            found.append((1, at))
    return Settled(min(found)[1], "it holds the names or codes of species") if found else None


_VAGUE = ("type", "name", "stock", "population", "pop")


def _stream_column(columns: Columns, cells: Sequence[Sequence[str]], fewest: int) -> Settled | None:
    """Return the only column of streams' names, if no header names the stream."""
    if "stream" in columns.positions or "stream" in columns.ambiguous_roles:
        return None
    found = [
        at
        for at in _free(columns)
        if len(set(cells[at])) >= fewest and mostly(is_stream_name, cells[at])
    ]
    return Settled(found[0], "it holds the names of streams") if len(found) == 1 else None


def possible_counts(columns: Columns, cells: Sequence[Sequence[str]]) -> list[int]:
    """Return the positions of the columns that have no role and could hold counts of live fish."""
    return [
        at
        for at in _free(columns)
        if mostly(is_whole_number, cells[at])
        and not measures_other_thing(columns.headers[at])
        and not numbers_rows(columns.headers[at], cells[at])
    ]


def _add_advice(
    columns: Columns, cells: Sequence[Sequence[str]], never_count: dict[int, str]
) -> None:
    """Add what the cells show to the message about a missing date or count."""

    def names(positions: Sequence[int]) -> str:
        return listing([quoted(columns.headers[at]) for at in positions], most=6)

    dates = [at for at in _free(columns) if mostly(is_written_date, cells[at])]
    if dates and not columns.has_date():
        columns.advice.append(f"There are dates under {names(dates)}.")
    if columns.has_count():
        return
    for at, reason in never_count.items():
        if at not in columns.positions.values():
            columns.advice.append(f"The column {names([at])} {reason}.")
    if any("redd" in header.lower() for header in columns.headers):
        columns.advice.append(
            "For redds, give --column new_redds=NAME or --column visible_redds=NAME. "
            "If each row is one redd, give --layout redds."
        )
    numbers = possible_counts(columns, cells)
    if len(numbers) == 1:
        columns.advice.append(f"There are whole numbers under {names(numbers)}.")
    elif numbers and columns.has_date():
        columns.advice.append(
            f"If {names(numbers)} each hold the counts of one reach, stream or species, give "
            "--layout reaches, --layout streams or --layout species."
        )
    if columns.has_date() and any(mostly(says_live_or_dead, column) for column in cells):
        columns.advice.append("If each row is one fish, give --layout fish.")
