"""Ask if there is any sign that the things counted are not live fish."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, takewhile
from pathlib import PurePath

from spawnest.data.season import CARCASS_COUNTS
from spawnest.messages import quoted
from spawnest.reading.cells.names import is_species_name, words_of
from spawnest.reading.cells.numbers import read_number
from spawnest.reading.cells.text import plain
from spawnest.reading.findings import Findings
from spawnest.reading.formats.sheet import Sheet, tidy
from spawnest.reading.only_carcasses import about_carcasses
from spawnest.reading.options import EVIDENCE_ROLES, LIVE, ReadOptions
from spawnest.reading.questions.question import Answer, Question, Until, answer
from spawnest.reading.surveys.selection import is_passage
from spawnest.reading.tables.carcass_headers import carcass_columns
from spawnest.reading.tables.contents import cells_by_column, mostly
from spawnest.reading.tables.headers import Mapped, holds_remarks, role_rank, says_live
from spawnest.reading.tables.table import Table

_SIGNS = {
    "redds": re.compile(r"\bredds?\b|\bnests?\b"),
    "carcasses": re.compile(
        r"\b(?:carcass(?:es)?|dead ?(?:pitch)?|morts?|decay(?:ed)?|skeletons?)\b"
    ),
    "young fish": re.compile(r"\b(?:juveniles?|smolts?|fry|parr)\b"),
}
_PASSAGE = "fish that passed"
_FEWEST_SINGLE, _NOTES_READ = 8, 50


def _notes(table: Table, sheets: Sequence[Sheet], name: str) -> Iterator[str]:
    """Yield the titles and notes around a table, its tab, and the name of its file."""
    above = takewhile(lambda row: row.number < table.header_row, table.sheet.rows())
    yield from (" ".join(filter(None, map(tidy, row.cells))) for row in above)
    others = (one for one in sheets if one.name not in ("", table.sheet.name) and not one.hidden)
    for rows in (table.body(), *(islice(one.rows(), _NOTES_READ) for one in others)):
        for _, cells in rows:
            if cells.count("") >= len(cells) - 1 and " " in (text := tidy("".join(cells))):
                yield text
    yield table.sheet.name
    yield PurePath(name).stem


def _words_in_columns(table: Table) -> Iterator[str]:
    """Yield the header and the usual cells of each column of words that has no role."""
    columns = table.columns
    for at, cells in enumerate(cells_by_column(columns, table.first_rows())):
        header = columns.headers[at]
        is_free = at not in (*columns.positions.values(), *columns.unasked.values())
        is_free = (
            is_free
            and not any(carcass_columns(r, [header], "") for r in CARCASS_COUNTS)
            and all(role_rank(r, header) is None for r in EVIDENCE_ROLES)
        )
        if (
            is_free
            and not holds_remarks(header)
            and mostly(lambda x: read_number(x) is None, cells)
        ):
            yield header
            yield from (cell for cell in set(cells) if 3 * cells.count(cell) > len(cells))


def _sign_in(text: str, is_daily: bool) -> str:
    words = re.sub("[-.]", " ", plain(words_of(text)))
    found = next((thing for thing, pattern in _SIGNS.items() if pattern.search(words)), "")
    if re.search(r"\ba?live\b", words):
        return ""
    return found or _PASSAGE * (is_daily and is_passage(words))


def _answers(thing: str, are_single: bool) -> list[Answer]:
    layout = {"layout": "fish"} if are_single else {}
    live = answer(
        "each row is one live fish" if are_single else "they are live adults", cells=LIVE, **layout
    )
    if thing == "redds":
        return [
            live,
            answer("they are new redds", cells="new_redds", **layout),
            answer("they are all the redds that were visible", cells="visible_redds"),
        ]
    return [
        live,
        *[answer("they passed a weir or a camera", cells="passage")] * (thing == _PASSAGE),
    ]


def ask_what_was_counted(
    sheets: Sequence[Sheet], name: str, options: ReadOptions, findings: Findings
) -> None:
    """Ask about the first table of live fish that seems to count something else."""
    trace = findings.trace
    assert trace.rows
    counts = [(s, o) for s, own in trace.rows.observations.items() for o in own]
    days = {(series, one.reach, one.date) for series, one in counts}
    are_single = len(counts) >= max(_FEWEST_SINGLE, 1.5 * len(days)) and sum(
        one.count == 1 for _, one in counts
    ) >= 0.8 * len(counts)
    dates = {day.toordinal() for _, _, day in days}
    is_daily = 2 * sum(day + 1 in dates for day in dates) > len(dates)
    has_dead = any(trace.rows.of_carcasses.values())
    for written, table in zip(trace.written, trace.tables, strict=True):
        header = table.columns.header("count")
        is_stated = options.cells or isinstance(header, Mapped) or "count" in options.columns
        if is_stated or says_live(header):
            continue
        # A file that has a column for redds or carcasses has other reasons to speak of them.
        roles = " ".join(table.columns.unasked) + " dead" * has_dead
        absent = {
            "redds": "redds" not in roles and not re.search("fish|adult|spawn", header.lower()),
            "carcasses": "dead" not in roles,
        }
        for text in (*_words_in_columns(table), *_notes(written, sheets, name)):
            thing = _sign_in(text, is_daily)
            if (
                not thing
                or not absent.get(thing, True)
                or (thing == "young fish" and "adult" in header.lower())
            ):
                continue
            answers, until = (
                _answers(thing, are_single),
                Until.STOP if are_single else Until.AS_READ,
            )
            is_grid = not table.columns.file_numbers()[table.columns.positions["count"]]
            if (
                is_grid
                and not is_species_name(header)
                and re.search(r"\bnew redds\b", plain(words_of(text)))
            ):
                answers, until = [answers[1], answers[0], *answers[2:]], Until.ASSUMED
            way_out = {
                "redds": "",
                "carcasses": f" {about_carcasses(sum(one.count for _, one in counts))}",
                _PASSAGE: " To use them as passage, give --column passage=NAME.",
            }
            problem = f"{quoted(text)} suggests that the counts are of {thing}, not of spawners."
            findings.ask(Question(problem + way_out.get(thing, ""), answers, until, 10))
            return
    if are_single and not (trace.are_added or options.same_day):
        answers = [
            answer("each row is one fish", same_day="add"),
            answer("they are repeat counts", same_day="repeats"),
        ]
        findings.ask(
            Question(
                "nearly every count is 1, and most days have several rows.",
                answers,
                Until.ASSUMED,
                10,
            )
        )
