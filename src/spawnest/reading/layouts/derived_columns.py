"""Add or rewrite a column where a table gives a date, a count or a status in another form."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from spawnest.messages import listing, quoted
from spawnest.reading.cells.numbers import is_blank, read_number
from spawnest.reading.cells.text import compact
from spawnest.reading.formats.sheet import Row, tidy
from spawnest.reading.layouts.wide import week_dates
from spawnest.reading.mapping.editing import column_of
from spawnest.reading.options import ReadOptions
from spawnest.reading.tables.columns import Columns, Settled
from spawnest.reading.tables.contents import (
    Sample,
    cells_by_column,
    is_whole_number,
    mostly,
    says_live_or_dead,
)
from spawnest.reading.tables.headers import (
    CountRank,
    count_header,
    describes_fish,
    holds_remarks,
    is_measurement,
    qualifiers_of,
)
from spawnest.reading.tables.table import Gathered, Table

_WEEK = re.compile("(?:stat(?:istical)?|iso|julian|survey)?(?:week|wk)(?:no|num|number)?")
_WEEKS_APART = 6
"""A survey in January continues a run if it is within this many weeks of the one before."""
_YES = {"y", "yes", "true", "t"}
_NO = {"n", "no", "false", "f"}
_BEHAVIOUR = re.compile("holding|spawning|migrating|staging|onredds?|offredds?")
_PARTS = (
    re.compile("(?:fe)?males?|(?:sex)?(?:unknown|unk|undetermined|notdetermined)(?:sex)?|unsexed"),
    _BEHAVIOUR,
    re.compile("hatchery|wild|natural|(?:un|ad|not|non)?(?:clipped|marked)|unknown|unk"),
    re.compile("(?:left|right)bank"),
)
"""The ways in which crews divide the live fish of one count."""


def with_column(
    table: Table, header: str, cell: str | Callable[[Sequence[str]], str], reasons: dict[str, str]
) -> Table:
    """Return the table with a last column that holds `cell`, or its result for each row's cells.

    The column is settled for the role in `reasons`, if there is one. The other roles are still to
    be found.
    """
    old = table.columns

    def rows() -> Iterator[Row]:
        for number, cells in table.body():
            own = [*cells[: old.width], *[""] * (old.width - len(cells))]
            added = cell if isinstance(cell, str) else cell(own)
            yield Row(number, [*own, added, *cells[old.width :]])

    settled = {role: Settled(old.width, reason) for role, reason in reasons.items()}
    columns = Columns([*old.headers, header], numbers=[*old.file_numbers(), 0])
    return table._replace(
        columns=replace(columns, settled={**old.settled, **settled}), own_rows=rows
    )


def with_dates_of_weeks(table: Table, sample: Sample, options: ReadOptions) -> Table | None:
    """Return the table with a date for each row, if it has only a year and a week."""
    columns = table.columns
    weeks = [at for at, header in enumerate(columns.headers) if _WEEK.fullmatch(compact(header))]
    has_year = "year" in columns.positions or options.season
    if columns.has_date() or not has_year or len(weeks) != 1:
        return None
    # Weeks that are numbered from the start of the surveys say nothing of the date.
    numbers = [read_number(cell) for cell in cells_by_column(columns, sample)[weeks[0]]]
    if not numbers or numbers[0] == 1:
        return None
    dates = {str(week): week_dates(table, [str(week)], options) for week in range(1, 54)}
    next_year = {str(week): week_dates(table, ["52", str(week)], options) for week in range(1, 26)}
    carried = _weeks_after_new_year(table, weeks[0])

    def date(cells: Sequence[str]) -> str:
        week = tidy(cells[weeks[0]])
        own = next_year if tuple(map(tidy, cells)) in carried else dates
        found = own.get(week.lstrip("0").removesuffix(".0"))
        return found(cells)[-1] if found else f"week {week}" * bool(week)

    reason = f"it is the Wednesday of the ISO week under {quoted(columns.headers[weeks[0]])}"
    gathered = {**table.gathered, columns.file_numbers()[weeks[0]]: Gathered({}, "Date")}
    return with_column(table, "Date", date, {"date": reason})._replace(gathered=gathered)


def _weeks_after_new_year(table: Table, at: int) -> set[tuple[str, ...]]:
    """Return the rows whose week follows on from December, although their year stays the same."""
    year_at = table.columns.positions.get("year", -1)
    carried, latest = set(), dict[str, float]()
    for cells in map(table.cells, table.body()):
        year, week = cells[year_at] if year_at >= 0 else "", read_number(cells[at])
        if week is not None:
            before = latest.get(year, 0)
            is_carried = week < 26 and (before > 53 or week + 52 - before <= _WEEKS_APART)
            latest[year] = week + 52 * is_carried
            carried |= {tuple(cells)} if is_carried else set()
    return carried


def with_parts_added(table: Table, sample: Sample, options: ReadOptions) -> Table | None:
    """Return the table with the sum of its columns for kinds of live fish, such as the sexes."""
    columns = table.columns
    if "count" in (*columns.positions, *options.columns) or not columns.has_date():
        return None
    words = [compact(header) for header in columns.headers]
    candidates = {
        at
        for at, header in enumerate(columns.headers)
        if (found := count_header(header)) and found.rank < CountRank.GENERIC
    }
    for kind in _PARTS:
        parts = [at for at, word in enumerate(words) if _is_part(word, kind)]
        is_one_count = len({kind.sub("", words[at]) for at in parts}) == 1
        are_distinct = len({words[at] for at in parts}) == len(parts) > 1
        if is_one_count and are_distinct and candidates <= set(parts):
            break
    else:
        return None

    def total(cells: Sequence[str]) -> str:
        texts = (tidy(cells[at]).removesuffix(".0") for at in parts)
        filled = [text for text in texts if not is_blank(text)]
        if all(text.isdecimal() and len(text) < 10 for text in filled):
            return str(sum(map(int, filled))) if filled else ""
        return " + ".join(filled)

    names = listing([quoted(columns.headers[at]) for at in parts])
    header = " ".join([*sorted(qualifiers_of(words[parts[0]])), "live"]).capitalize()
    gathered = {columns.file_numbers()[at]: Gathered({}, header) for at in parts}
    table = table._replace(gathered={**table.gathered, **gathered})
    return with_column(table, header, total, {"count": f"it is the sum of {names}"})


def _is_part(word: str, kind: re.Pattern[str]) -> bool:
    """Return whether a header in `compact` form names live fish of one of these kinds."""
    rest, found = kind.subn("", word)
    count = count_header(rest)
    # A bare `Males` may count carcasses, but only live fish hold or spawn.
    is_live = bool(count and count.rank != CountRank.PARTLY_KNOWN) if rest else kind is _BEHAVIOUR
    return found == 1 and is_live


def with_plain_status(table: Table, sample: Sample, options: ReadOptions) -> Table | None:
    """Return the table with the words Live and Dead under `Status`, if a column means these.

    A column that the user names in an option is left as it is.
    """
    old, cells = table.columns, cells_by_column(table.columns, sample)
    if not old.has_date():
        return None
    days = cells[old.positions[old.date_role()]] if "date" not in old.ambiguous_roles else []
    named = [*options.columns.values(), *map(column_of, options.where)]
    taken = {*old.positions.values(), *(at for name in named for at in old.named(name))}
    for at, header in enumerate(old.headers):
        words = _status_words(header, cells[at], len(set(days)) < len(days))
        if at not in taken and words is not None and (words or not describes_fish(header)):
            break
    else:
        return None

    def rows() -> Iterator[Row]:
        for number, typed in table.body():
            word = words.get(compact(typed[at])) if words and at < len(typed) else None
            yield Row(number, [*typed[:at], word, *typed[at + 1 :]] if word else typed)

    headers = [*old.headers[:at], "Status", *old.headers[at + 1 :]]
    columns = Columns(headers, settled=old.settled, numbers=old.numbers)
    return table._replace(columns=columns, own_rows=rows)


def _status_words(header: str, cells: Sequence[str], shares_days: bool) -> dict[str, str] | None:
    """Return the meaning of a status column's codes, {} if it has words, or None if it is none."""
    codes, name = {compact(cell) for cell in cells}, compact(header)
    if holds_remarks(header) or not codes:
        return None
    if any(map(says_live_or_dead, cells)) and mostly(_names_what_was_counted, cells):
        return {}
    if shares_days and codes - {"r"} == {"l", "d"} and not is_measurement(header):
        return {"l": "Live", "d": "Dead", "r": "Redd"}
    asks = re.fullmatch("(?:is|fish)?(?:(a?live)|dead|carcass)(?:yn)?", name)
    if shares_days and asks and codes <= _YES | _NO:
        yes, no = ("Live", "Dead") if asks[1] else ("Dead", "Live")
        return dict.fromkeys(_YES, yes) | dict.fromkeys(_NO, no)
    return None


def _names_what_was_counted(text: str) -> bool:
    return says_live_or_dead(text) or bool(re.fullmatch("(?:new)?redds?|jacks?", compact(text)))


def with_value_as_count(table: Table, sample: Sample, options: ReadOptions) -> Table | None:
    """Return the table with `Value` as the count, if another column says what each value is."""
    columns, cells = table.columns, cells_by_column(table.columns, sample)
    found = [at for at, header in enumerate(columns.headers) if compact(header) == "value"]
    if columns.has_count() or len(found) != 1 or not mostly(is_whole_number, cells[found[0]]):
        return None
    if not any(mostly(_names_what_was_counted, column) for column in cells):
        return None
    reason = "another column says which of its values count live fish"
    return table._replace(columns=columns.with_settled({"count": Settled(found[0], reason)}))
