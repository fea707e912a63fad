"""Find the tables of surveys in a file: their sheets or delimiter, and their header rows."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, islice
from typing import NamedTuple

from spawnest.data.limits import HEADER_SEARCH_ROWS
from spawnest.errors import InputError
from spawnest.messages import listing, quoted
from spawnest.reading.cells.text import compact, has_digit
from spawnest.reading.findings import Findings
from spawnest.reading.formats.delimited import split_text
from spawnest.reading.formats.edits import Edits, with_edits
from spawnest.reading.formats.sheet import Row, Sheet, tidy
from spawnest.reading.formats.workbook import is_workbook, open_workbook
from spawnest.reading.mapping.joins import with_join
from spawnest.reading.mapping.regions import cropped
from spawnest.reading.options import ReadOptions
from spawnest.reading.questions.question import Question, answer
from spawnest.reading.tables.columns import Columns, assign_roles
from spawnest.reading.tables.header_row import cleaned, find_header, header_score
from spawnest.reading.tables.splitting import is_summary_label, split_below, split_beside
from spawnest.reading.tables.table import Table


class Found(NamedTuple):
    """The tables of a file, as they are written."""

    surveys: list[Table]
    """There is at least one. It may lack a date or a count, which is reported later."""
    others: list[Table]
    """The tables that share a sheet with the surveys and hold something else."""


def sheets_of(content: bytes, findings: Findings, edits: Edits | None = None) -> list[Sheet]:
    """Return the sheets of a workbook, or a text file as it is split at each delimiter."""
    if not is_workbook(content):
        return split_text(content, findings)
    return [*map(parsed_once, with_edits(open_workbook(content, findings), edits))]


def parsed_once(sheet: Sheet) -> Sheet:
    """Return the sheet with its rows kept, as far as they have been asked for."""
    source, kept, errors = sheet.rows(), list[Row](), list[InputError]()

    def rows() -> Iterator[Row]:
        for at in count():
            if at == len(kept) and not errors:
                try:
                    kept.extend(islice(source, HEADER_SEARCH_ROWS))
                except InputError as error:
                    errors.append(error)
            if at == len(kept) and errors:
                raise errors[0]
            if at == len(kept):
                return
            yield kept[at]

    return replace(sheet, rows=rows)


def find_tables(sheets: Sequence[Sheet], options: ReadOptions, findings: Findings) -> Found:
    """Return the tables of every sheet that holds surveys. Raises `InputError` if it is empty."""
    firsts = first_table_of_each_sheet(sheets, options, findings)
    if not firsts and (options.header_row or options.range):
        findings.refuse((), "it has no cells there. Check the mapping's `header_row` and `range`.")
    if not firsts:
        findings.refuse((), "it is empty. It needs a header, then a date and a count on each row.")
    found = Found([], [])
    for first in firsts:
        if first.sheet.merges:
            # The merged cells are filled in only once.
            first = first.with_rows(list(first.body()))
        blocks, beside = split_beside(first, options)
        found.others.extend(beside)
        for block in blocks:
            surveys, below = split_below(block, options)
            found.surveys.extend(surveys)
            found.others.extend(below)
    filled = [table for table in found.surveys if next(table.body(), None)]
    return Found(filled or found.surveys[:1], found.others)


def named_sheet(sheets: Sequence[Sheet], wanted: str, findings: Findings) -> Sheet:
    """Return the sheet named `wanted`, ignoring case if needed, or raise `InputError`."""
    named = [sheet for sheet in sheets if sheet.name == wanted] or [
        sheet for sheet in sheets if tidy(sheet.name).casefold() == tidy(wanted).casefold()
    ]
    if not named:
        names = listing([quoted(sheet.name) for sheet in sheets])
        option = findings.wording.named("sheet")
        findings.refuse((), f"it has no sheet {quoted(wanted)}. Give {option} one of {names}.")
    return named[0]


def late_header_row(sheet: Sheet) -> int | None:
    """Return the number of a header that lies below the rows that are searched, or else None."""
    for row in islice(sheet.rows(), HEADER_SEARCH_ROWS, None):
        if len(row.cells) > 1 and not any(map(has_digit, row.cells)):
            columns = assign_roles(Columns(cleaned(row).cells), {})
            if columns.has_date() and columns.has_count():
                return row.number
    return None


def first_table_of_each_sheet(
    sheets: Sequence[Sheet], options: ReadOptions, findings: Findings
) -> list[Table]:
    """Return the first table of each sheet that is read. It may lack a date or a count."""
    sheets = [cropped(sheet, options) for sheet in with_join(sheets, options, findings)]
    if any(sheet.delimiter for sheet in sheets):
        return _in_text(sheets, options)
    if not options.sheets:
        return _in_workbook([sheet for sheet in sheets if not sheet.hidden], options, findings)
    named = {(one := named_sheet(sheets, name, findings)).name: one for name in options.sheets}
    return [pair[0] for sheet in named.values() if (pair := find_header(sheet, options))]


def _in_text(sheets_by_delimiter: Sequence[Sheet], options: ReadOptions) -> list[Table]:
    """Return the table under the first delimiter that gives a full header, or else the closest."""
    pairs: list[tuple[Table, Table]] = []
    for split in sheets_by_delimiter:
        # Spaces also separate the words of a title, so they are used as the delimiter only if no
        # other delimiter gives several columns.
        if split.delimiter == " " and any(table.columns.width > 1 for table, _ in pairs):
            break
        if pair := find_header(split, options):
            if pair[1].is_complete():
                return [pair[0]]
            pairs.append(pair)
    return _closest(pairs)


def _closest(pairs: Sequence[tuple[Table, Table]]) -> list[Table]:
    return [max(pairs, key=lambda pair: header_score(pair[1]))[0]] if pairs else []


def _in_workbook(sheets: Sequence[Sheet], options: ReadOptions, findings: Findings) -> list[Table]:
    """Return the tables of the sheets that hold surveys, and say which sheets are not read.

    Summaries are not read. Nor are columns of bare numbers beside a sheet that has a column of
    counts, because they may be temperatures, flows or the same counts again.
    """
    pairs = [pair for sheet in sheets if (pair := find_header(sheet, options))]
    filled = [pair for pair in pairs if pair[1].is_complete() and next(pair[1].body(), None)]
    if not filled:
        return _closest(pairs)
    read = [pair for pair in filled if not is_summary_label(pair[0].sheet.name)] or filled
    if not options.layout:
        has_plain = {long.kind for _, long in read if not long.layouts}
        read = [pair for pair in read if not (pair[1].layouts and pair[1].kind in has_plain)]
    headers = {compact(header) for table, _ in read for header in table.columns.headers}
    for table, long in pairs:
        if any(table is each for each, _ in read) or not next(long.body(), None):
            continue
        name, own = quoted(table.sheet.name), set(map(compact, table.columns.headers))
        has_part = long.columns.has_date() or long.columns.has_count()
        is_alike = has_part and len(own & headers) > len(own) / 2
        if (long.is_complete() or is_alike) and not is_summary_label(table.sheet.name):
            names = [*dict.fromkeys(each.sheet.name for each, _ in read)]
            question = Question(
                f"the sheet {name} is not read, because its header does not clearly name a date "
                "and a count. If it holds surveys, name each sheet to read with --sheet NAME.",
                (
                    answer("it holds no surveys", confirmed=[f"{table.sheet.name} is not read"]),
                    answer("it holds surveys", sheets=[*names, table.sheet.name]),
                ),
            )
            findings.ask(question)
        findings.layout.append(f"The sheet {name} is not read.")
    return [table for table, _ in read]
