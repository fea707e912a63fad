"""`spawnest check`: how a file was read."""

import json
import sys
import textwrap
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from spawnest.cli import groups, questions
from spawnest.cli import options as shared
from spawnest.cli.terminal import explain_flags, print_table, print_wrapped, progress
from spawnest.messages import quoted
from spawnest.tables import print_csv

if TYPE_CHECKING:
    from spawnest.reading.surveys.reader import Reading


def check(
    file: shared.File,
    *,
    output: shared.OutputFormat = shared.Format.table,
    save_mapping: Annotated[
        Path | None, Option(metavar="FILE", help="Write the mapping, with any open questions.")
    ] = None,
    ask: shared.Ask = False,
    options: groups.Reading,
) -> None:
    """Show how a file is read: its layout, columns and seasons, and all that is not used."""
    from spawnest.api.checking import account_of, rows_left_out
    from spawnest.api.sources import content_of, mapped, read
    from spawnest.reading.mapping.writing import mapping_text
    from spawnest.reading.surveys.tidy_tables import SURVEY_COLUMNS, survey_rows

    options = questions.answered(file, mapped(file, options), not save_mapping) if ask else options
    if save_mapping:
        text = mapping_text(content_of(file, "surveys"), str(file), mapped(file, options))
        questions.save_mapping(save_mapping, text)
    with progress("Reading"):
        reading = read(file, options)
    if reading.questions:
        print(questions.HOW_TO_ANSWER, file=sys.stderr)
    rows = survey_rows(reading.seasons)
    if output is shared.Format.csv:
        print_csv(sys.stdout, SURVEY_COLUMNS, rows)
        for line in rows_left_out(reading):
            print(f"Left out: {line}", file=sys.stderr)
        roles = (
            f"{role}: {name}" + (f" ({why})" if why else "") for role, name, why in _roles(reading)
        )
        for note in (*reading.layout, *roles, *reading.same_day, *reading.notes):
            print(note, file=sys.stderr)
    elif output is shared.Format.json:
        record = {
            "columns": reading.columns,
            "surveys": [dict(zip(SURVEY_COLUMNS, row, strict=True)) for row in rows],
            "left_out": [each._asdict() for each in reading.left_out],
            "warnings": reading.warnings,
            "notes": reading.notes,
            "layout": reading.layout,
            "reasons": reading.reasons,
            "same_day": reading.same_day,
            "blank_seasons": [season.key._asdict() for season in reading.blank],
            **account_of(reading),
        }
        print(json.dumps(record, indent=1, ensure_ascii=False))
    else:
        _print_for_people(reading)


def _roles(reading: "Reading") -> list[tuple[str, str, str]]:
    """Return each role, its column, and why that column was chosen."""
    return [(role, name, reading.reasons.get(role, "")) for role, name in reading.columns.items()]


def _print_for_people(reading: "Reading") -> None:
    from spawnest.api.checking import flags_of_surveys
    from spawnest.reading.account import sums_of

    if reading.layout:
        print(textwrap.fill(" ".join(reading.layout), 100, break_on_hyphens=False), end="\n\n")
    print_table(["role", "column", "why"], _roles(reading), set())
    if reading.same_day or reading.notes:
        print()
    for note in (*reading.same_day, *reading.notes):
        print(textwrap.fill(note, 100, break_on_hyphens=False))
    rows, found = [], set[str]()
    for season in reading.every_season:
        flags = flags_of_surveys(season)
        found.update(flags)
        visits = season.surveys or season.visits
        surveys = len(season.surveys) or len({one.date for one in visits})
        cells = (*season.key, surveys, "", "", "")
        if not season.bad_days:
            top = max(visits, key=lambda one: one.count)
            highest = f"{top.count:,.10g} {getattr(top, 'kind', '')}".strip()
            cells = (*season.key, surveys, str(visits[0].date), str(visits[-1].date), highest)
        sums = ", ".join(f"{x:,.10g} {name}" for name, x in sums_of([season]).items())
        rows.append([*map(str, cells), "" if season.bad_days else sums, " ".join(flags)])
    print()
    headers = ["stream", "species", "survey type", "season", "surveys", "first", "last"]
    print_table(
        [*headers, "highest count", "sum of the counts", "flags"],
        rows,
        {"surveys", "highest count"},
    )
    explain_flags(found)
    _print_account(reading)


def _print_account(reading: "Reading") -> None:
    from spawnest.api.checking import ranges, rows_left_out

    assert reading.account
    cells = reading.account.cells
    print(f"\n{reading.account.summary(reading.seasons)}.")
    print(f"Of {cells.used + cells.unused:,} filled cells, {cells.unused:,} are not used.\n")
    is_book = len({one.sheet for one in cells.columns} | {one.sheet for one in cells.rows}) > 1
    rows = [
        [
            one.sheet * is_book,
            one.header,
            one.role or f"not used: {one.reason}",
            f"{one.cells:,}",
            "" if one.total is None else f"{one.total:,.10g}",
        ]
        for one in cells.columns
        if one.header or one.cells
    ]
    print_table(
        ["sheet", "column", "use", "cells in used rows", "their sum"],
        rows,
        {"cells in used rows", "their sum"},
    )
    print(f"\nRows left out: {len({(x.sheet, row) for x in cells.rows for row in x.rows}):,}")
    for one in cells.rows:
        sheet = f" (sheet {quoted(one.sheet)})" * is_book
        print_wrapped(f"{one.reason}: {ranges(one.rows)}{sheet}", "  ")
    whole = {row for one in cells.rows for row in one.rows}
    in_grid = [x for x in reading.left_out if "column '" in x.table and x.row not in whole]
    for line in rows_left_out(replace(reading, left_out=tuple(in_grid))):
        print_wrapped(line, "  ")
