"""Ask how the sheets and headers of a file fit together. This needs no survey to have been read."""

import difflib
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise, permutations

from spawnest.messages import listing, quoted
from spawnest.reading.cells.names import SPECIES, is_species_code, is_species_name, words_of
from spawnest.reading.cells.numbers import read_number
from spawnest.reading.cells.text import compact, identity
from spawnest.reading.formats.sheet import Sheet, tidy
from spawnest.reading.layouts.labels import year_of
from spawnest.reading.layouts.wide import BARE_WEEK
from spawnest.reading.mapping.joins import first_row_as_header
from spawnest.reading.options import COUNT_ROLES, LIVE, ReadOptions
from spawnest.reading.questions.question import YEAR, Question, Until, answer
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.contents import (
    cells_by_column,
    is_whole_number,
    is_written_date,
    mostly,
)
from spawnest.reading.tables.header_row import cleaned
from spawnest.reading.tables.headers import ADULT, COUNT, FILLER, role_rank
from spawnest.reading.tables.headers import LIVE as LIVE_WORDS
from spawnest.reading.tables.table import Table
from spawnest.reading.trace import Trace

_FEWEST_WEEKS, _FIRST_ROWS, _MOST_SHEETS = 4, 20, 12
_MEASURE = re.compile(f"{LIVE_WORDS}|{ADULT}|{COUNT}|{FILLER}|dead|carcass(?:es)?|new")


def about_weeks(sheets: Sequence[Sheet], options: ReadOptions) -> Question | None:
    """Ask about a row of numbers that follow one another as the weeks of a year do."""
    for sheet in () if options.layout else (one for one in sheets if not one.hidden):
        for number, cells in map(cleaned, islice(sheet.rows(), _FIRST_ROWS)):
            weeks = [int(found[1]) for cell in cells if (found := BARE_WEEK.fullmatch(cell))]
            steps = [(later - earlier - 1) % 52 + 1 for earlier, later in pairwise(weeks)]
            if len(weeks) < _FEWEST_WEEKS or set(steps) - {1, 2} or 2 * steps.count(1) < len(steps):
                continue
            table = Table(sheet, number, Columns(cells))
            has_year = (
                options.season
                or year_of(table)
                or any(role_rank("year", x) is not None for x in cells)
            )
            year = {} if has_year else {"season": YEAR}
            return Question(
                f"row {number} has the numbers {weeks[0]} to {weeks[-1]} as headers, which may be "
                "weeks of the year."
                + " No year is given: give it with --season YEAR."
                * bool(year),
                [answer("they are weeks", layout="weeks", header_row=number, **year)],
                Until.ASSUMED if has_year and weeks[0] > 1 else Until.STOP,
            )
    return None


def _links(child: Table, parent: Table) -> Iterator[tuple[int, int]]:
    """Yield each column of the child that refers to a column of the parent's own keys."""
    first = cells_by_column(parent.columns, parent.first_rows())
    if not any(mostly(is_written_date, cells) for cells in first):
        return
    below, above = (cells_by_column(x.columns, [*map(x.cells, x.body())]) for x in (child, parent))
    rows = max(map(len, above))
    for key, values in enumerate(above):
        keys = set(map(identity, values))
        if not 2 < len(keys) == rows or mostly(is_written_date, values[:50]):
            continue
        for at, cells in enumerate(below):
            # Small numbers can match by chance, so their headers must match too.
            own, other = compact(child.columns.headers[at]), compact(parent.columns.headers[key])
            is_clear = read_number(values[0]) is None or (
                other in own and len(set(cells)) < len(cells)
            )
            if is_clear and len(set(cells)) > 1 and all(identity(cell) in keys for cell in cells):
                yield at, key


def about_join(sheets: Sequence[Sheet], trace: Trace, options: ReadOptions) -> Question | None:
    """Ask about a sheet without a date of its own, whose rows refer to those of another sheet."""
    named = [t for t in trace.tables if t.columns.reasons.get("date") == "its header names it"]
    if options.join or not 1 < len(sheets) <= _MOST_SHEETS or any(t.is_complete() for t in named):
        return None
    tables = [first_row_as_header(sheet) for sheet in sheets if not sheet.delimiter]
    for child, parent in permutations(tables, 2):
        if any(role_rank("date", header) == 0 for header in child.columns.headers):
            continue
        for at, key in _links(child, parent):
            column = child.columns.name_of(at)
            join = {
                "sheet": parent.sheet.name,
                "key": parent.columns.name_of(key),
                "column": column,
            }
            return Question(
                f"the column {quoted(column)} of the sheet {quoted(child.sheet.name)} refers to "
                f"the rows of the sheet {quoted(parent.sheet.name)}.",
                (
                    answer(
                        "those rows are the surveys, and the sightings of each add up",
                        join=join,
                        same_day="add",
                    ),
                    answer("the sheets have nothing to do with each other", confirmed=["no join"]),
                ),
                Until.ASSUMED,
            )
    return None


def about_repeated_sheets(written: Sequence[Table]) -> Question | None:
    """Ask about a sheet that holds all the rows of two or more others again."""
    if not 2 < len(written) == len({table.sheet.name for table in written}):
        return None
    shared = set.intersection(*({*map(compact, table.columns.headers)} for table in written)) - {""}

    def rows_of(table: Table) -> Counter[tuple[str, ...]]:
        places = [[*map(compact, table.columns.headers)].index(name) for name in sorted(shared)]
        return Counter(
            tuple(cells[at] for at in places) for cells in map(table.cells, table.body())
        )

    rows = {table.sheet.name: rows_of(table) for table in written} if len(shared) > 1 else {}
    whole = max(rows, key=lambda name: rows[name].total(), default="")
    parts = [
        x
        for x, own in rows.items()
        if own.total() < rows[whole].total() and 2 * (own & rows[whole]).total() > own.total()
    ]
    if len(parts) < 2:
        return None
    is_exact = sum((rows[name] for name in parts), Counter()) == rows[whole]
    return Question(
        f"the sheet {quoted(whole)} repeats the rows of {listing([*map(quoted, parts)], 4)}.",
        (
            answer("only that sheet is to be read", sheets=[x for x in rows if x not in parts]),
            answer("only the others are to be read", sheets=[x for x in rows if x != whole]),
            answer("they are different counts", sheets=[*rows]),
        ),
        Until.SETTLED if is_exact else Until.ASSUMED,
    )


def _split(header: str) -> tuple[str, list[str]]:
    """Return the words of a header that say whose count it is, and the other words."""
    words = re.findall(r"[^\W_]+", words_of(header))
    measure = [word.lower() for word in words if _MEASURE.fullmatch(word.lower())]
    return " ".join(word for word in words if word.lower() not in measure), measure


def _is_species(key: str) -> bool:
    is_misspelt = difflib.get_close_matches(key.lower(), SPECIES.split("|"), 1, 0.8)
    return is_species_name(key) or is_species_code(key) or bool(is_misspelt)


def about_species_columns(trace: Trace, options: ReadOptions) -> Question | None:
    """Ask about headers that each join a species' name or code to a word such as Live."""
    # To name one species' carcasses as new says the same of the other species' carcasses.
    are_new, roles = bool(options.columns.get("new_dead")), options.columns.keys() - {"new_dead"}
    is_stated = options.counts or options.layout or roles & {"species", *COUNT_ROLES}
    if is_stated or not options.guess_the_rest or len(trace.written) != 1:
        return None
    (written,), uses = trace.written, trace.uses(0)
    layouts = set(trace.tables[0].layouts)
    if (
        "species" in uses.values()
        or layouts - {"species"}
        or not trace.tables[0].columns.has_date()
    ):
        return None
    counts, has_species = dict[int, dict[str, str]](), False
    for at, cells in enumerate(cells_by_column(written.columns, written.first_rows())):
        key, measure = _split(tidy(written.columns.headers[at]))
        is_dead = not {"dead", "carcass", "carcasses"}.isdisjoint(measure)
        is_code = (
            len(key) <= 4
            and key.isalpha()
            and bool(re.search(f"{LIVE_WORDS}|{ADULT}|dead|carcass", " ".join(measure)))
        )
        if mostly(is_whole_number, cells) and ((is_named := _is_species(key)) or is_code):
            quantity = ("new_dead" if are_new or "new" in measure else "dead") if is_dead else LIVE
            counts[at] = {
                "column": written.columns.name_of(at),
                "species": key,
                "quantity": quantity,
            }
            has_species |= is_named
    live = {at: identity(one["species"]) for at, one in counts.items() if one["quantity"] == LIVE}
    kinds = [(identity(one["species"]), one["quantity"]) for one in counts.values()]
    if (
        not has_species
        or len(live) < 2
        or len(set(kinds)) < len(kinds)
        or all(at + 1 in uses for at in live)
    ):
        return None
    listed = [one for one in counts.values() if identity(one["species"]) in live.values()]
    text = f"{listing([quoted(written.columns.headers[at]) for at in live], 4)} name species."
    edit = {"counts": listed} | ({"columns": {"new_dead": "New dead"}} if are_new else {})
    return Question(text, [answer("each is a series of its own", **edit)], Until.SETTLED)
