"""Reshape a table with several columns of counts to one with a row for each count."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise

from spawnest.data.limits import FIRST_YEAR, LAST_YEAR
from spawnest.reading.cells.date_formats import in_usual_calendar
from spawnest.reading.cells.numbers import is_blank, read_number
from spawnest.reading.cells.text import compact, has_digit, identity
from spawnest.reading.formats.sheet import Row, Uncalculated, tidy
from spawnest.reading.layouts.column_keys import KEY_OF, Keyed, any_key, counts_live_fish, is_total
from spawnest.reading.layouts.labels import year_of
from spawnest.reading.options import LAYOUTS, ReadOptions
from spawnest.reading.tables.columns import Columns, Settled
from spawnest.reading.tables.contents import Sample, is_written_date, numbers_rows
from spawnest.reading.tables.headers import (
    Mapped,
    count_header,
    counts_other_fish,
    describes_fish,
    holds_remarks,
    measures_other_thing,
    role_rank,
    says_live,
)
from spawnest.reading.tables.table import Gathered, Table

ROLE_OF = {
    "dates": "date",
    "weeks": "date",
    "years": "year",
    "streams": "stream",
    "reaches": "reach",
    "species": "species",
}
"""For each layout, the role that the headers' keys take."""

BARE_WEEK = re.compile("(?:5[23][-/])?([0-5]?[0-9])")
"""The number of a week. The one over New Year may be written as 53-1."""
_LONGEST_NAME = 5
_LONGEST_USUAL_GAP = 45
"""Most surveys follow the one before within this number of days."""
_SUMMARY_ROW = re.compile("(?:grand|sub|daily|weekly)?(?:totals?|sum|mean|average|avg|peak|max)")


def keyed_columns(
    table: Table, sample: Sample, layout: str, is_asked: bool, options: ReadOptions
) -> dict[int, Keyed]:
    """Return the key and the measure of each column of counts, or {} if this is not the layout.

    If the user asked for the layout, a column of numbers needs no header that shows it.
    """
    columns = table.columns
    others = {at for role, at in columns.positions.items() if role != "count"}
    keyed: dict[int, Keyed] = {}
    for at, header in enumerate(columns.headers):
        is_mapped = isinstance(header, Mapped) and (header.role != "count" or not is_asked)
        if not header or len(header) > 80 or at in others or is_total(header) or is_mapped:
            continue
        found = KEY_OF[layout](in_usual_calendar(header) if layout == "dates" else header)
        if not (found or is_asked):
            continue
        cells = [row[at] for row in sample if not is_blank(row[at])]
        if not found and is_asked and cells:
            found = _asked_key(header, cells, layout)
        # A few words, such as "flood", do not stop a column from being one of counts.
        numbers = sum(_stands_for_number(cell) or cell in options.codes for cell in cells)
        is_dates = bool(cells) and is_written_date(cells[0])
        if found and not is_dates and (numbers >= len(cells) / 2 or layout in ("dates", "weeks")):
            keyed[at] = found
    if layout == "dates" and not is_asked and _are_other_numbers(columns.headers, keyed):
        return {}
    live = {identity(each.key) for each in keyed.values() if counts_live_fish(each.measure)}
    has_numbers = any(_stands_for_number(row[at]) for row in sample for at in keyed)
    return keyed if has_numbers and len(live) >= (1 if is_asked else 2) else {}


def _stands_for_number(cell: str) -> bool:
    return read_number(cell) is not None or isinstance(cell, Uncalculated)


def _are_other_numbers(headers: Sequence[str], keyed: dict[int, Keyed]) -> bool:
    """Return whether the keys are numbers that do not follow one another as survey days do.

    Large counts in a row of data could otherwise be taken for a spreadsheet's day numbers.
    """
    numbers = [read_number(each.key) for each in keyed.values()]
    days = list(dict.fromkeys(n for n in numbers if n is not None and n < 100_000))
    gaps = [later - earlier for earlier, later in pairwise(days)]
    usual = sum(0 < gap <= _LONGEST_USUAL_GAP for gap in gaps)
    others = sum(
        read_number(text) is not None for at, text in enumerate(headers) if at not in keyed
    )
    is_unlike_surveys = 2 * usual <= len(gaps) or others >= usual
    return bool(days) and None not in numbers and is_unlike_surveys


def _asked_key(header: str, cells: Sequence[str], layout: str) -> Keyed | None:
    """Return the key of a column whose header does not show the layout that the user asked for."""
    found = any_key(header)
    if layout in ("dates", "weeks", "years"):
        week = BARE_WEEK.fullmatch(found.key)
        return found._replace(key=week[1]) if layout == "weeks" and week else None
    is_other = holds_remarks(header) or measures_other_thing(found.key)
    return None if not found.key or is_other or numbers_rows(header, cells) else found


def lengthened(
    table: Table, sample: Sample, keyed: dict[int, Keyed], layout: str, options: ReadOptions
) -> Table:
    """Return the table with a row for each key of each row. Its roles are still to be found.

    Columns that count the fish of all keys together are dropped.
    """
    old, role = table.columns, ROLE_OF[layout]
    kept = [at for at in range(old.width) if at not in keyed and not sums_keys(old, at)]
    measures: dict[str, str] = {}
    by_key: dict[tuple[str, int], dict[str, int]] = defaultdict(dict)
    for at, (key, measure) in keyed.items():
        measure = measure or "Count"
        measures.setdefault(compact(measure), measure)
        # A second column with the same key and measure is a second count, with a row of its own.
        repeat = 0
        while compact(measure) in by_key[key, repeat]:
            repeat += 1
        by_key[key, repeat][compact(measure)] = at
    keys = [key for key, _ in by_key]
    sources = [[found.get(name) for name in measures] for found in by_key.values()]
    key_cells = week_dates(table, keys, options) if layout == "weeks" else lambda _: keys
    # A table may have a row for live fish, one for dead fish, and others for such things as flow.
    status = next((at for at in kept if any(_is_live_row(row[at]) for row in sample)), None)

    def rows() -> Iterator[Row]:
        for number, typed in table.body():
            cells = typed + [""] * (old.width - len(typed))
            shared, label = [cells[at] for at in kept], tidy(next(filter(str.strip, cells), ""))
            if status is not None and not _is_row_of_fish(tidy(cells[status])):
                continue
            if role == "date" and _holds_only_words([cells[at] for at in keyed], label, options):
                continue
            # The label takes the place of the date, so that the row is left out as a summary.
            is_summary = role == "date" and _SUMMARY_ROW.fullmatch(compact(label))
            for part, (key, source) in enumerate(zip(key_cells(cells), sources, strict=True)):
                values = ["" if at is None else cells[at] for at in source]
                long_row = [*shared, label if is_summary else key, *values, *cells[old.width :]]
                yield Row(number * len(keys) + part, long_row)

    settled = {
        name: each._replace(position=kept.index(each.position))
        for name, each in old.settled.items()
        if each.position in kept
    }
    settled[role] = Settled(len(kept), f"the table has {LAYOUTS[layout]}")
    headers = [
        "Status" if at == status and not describes_fish(old.headers[at]) else old.headers[at]
        for at in kept
    ]
    if role == "date":
        # Where the header row starts with the word Date, the cells below that word are names.
        headers = ["Name" if _names_the_header_row(header) else header for header in headers]
    columns = Columns(
        [*headers, role.capitalize(), *measures.values()],
        settled=settled,
        numbers=[*(old.file_numbers()[at] for at in kept), *[0] * (1 + len(measures))],
    )
    names = [
        old.headers[ats[0]] if len(ats := list(found.values())) == 1 else key
        for (key, _), found in by_key.items()
    ]
    gathered = dict(table.gathered)
    for at, (key, measure) in keyed.items():
        # A column may already hold several of the file's, as `Chum` does for `Reach 1 Chum`.
        inner = {n: x.names for n, x in table.gathered.items() if x.header == old.headers[at]}
        for number, outer in (inner or {old.file_numbers()[at]: dict[str, str]()}).items():
            gathered[number] = Gathered({**outer, role: key}, measures[compact(measure or "Count")])
    gathered.pop(0, None)
    return table._replace(
        gathered=gathered,
        header_row=table.header_row * len(keys),
        columns=columns,
        own_rows=rows,
        parts=[f"{outer} {name}".strip() for outer in table.parts or [""] for name in names],
        layouts=(*table.layouts, layout),
    )


def _holds_only_words(cells: Sequence[str], label: str, options: ReadOptions) -> bool:
    """Return whether a row of a grid is a note, or a row of words such as the weather."""
    filled = [text for text in map(tidy, cells) if text]
    words = [x for x in filled if not (has_digit(x) or is_blank(x) or x in options.codes)]
    return len(words) == len(filled) > 2 or (not filled and len(label.split()) > _LONGEST_NAME)


def _is_live_row(label: str) -> bool:
    return bool(re.fullmatch("(?:no|number)?a?live(?:fish|adults?|count)?", compact(label)))


def _is_row_of_fish(label: str) -> bool:
    return not label or counts_other_fish(label) or says_live(label)


def _names_the_header_row(header: str) -> bool:
    if isinstance(header, Mapped):
        return False
    return not header or role_rank("date", header) is not None or compact(header) == "week"


def sums_keys(columns: Columns, at: int) -> bool:
    """Return whether a column without a key counts fish, and so is about all the keys together."""
    header = columns.headers[at]
    has_role = at in columns.positions.values() and at != columns.positions.get("count")
    has_role = has_role or isinstance(header, Mapped)
    counts_fish = count_header(header) or counts_other_fish(header) or is_total(header)
    return not has_role and bool(counts_fish) and header != "Fish"


def week_dates(
    table: Table, weeks: Sequence[str], options: ReadOptions
) -> Callable[[Sequence[str]], list[str]]:
    """Return a function that gives a row's date for each week: the Wednesday of that ISO week.

    A week number that is far below the one before it is in the next year. A row without a year
    gets dates that are reported as having none.
    """
    numbers: list[int] = []
    added = 0
    for index, week in enumerate(map(int, weeks)):
        if index and week < int(weeks[index - 1]) - 26:
            added += max(52, int(weeks[index - 1]))
        numbers.append(week + added)
    year_at, title_year = table.columns.positions.get("year"), str(options.season or year_of(table))
    above = [title_year]

    def dates(cells: Sequence[str]) -> list[str]:
        written = "" if year_at is None else tidy(cells[year_at])
        above[0] = written or above[0]
        year = int(above[0][:4]) if above[0][:4].isdecimal() else 0
        is_known = FIRST_YEAR <= year <= LAST_YEAR
        start = date.fromisocalendar(year if is_known else 2001, 1, 3)
        days = (start + timedelta(weeks=number - 1) for number in numbers)
        return [str(day) if is_known else f"{day:%d %b}" for day in days]

    return dates
