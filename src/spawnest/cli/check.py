"""`spawnest check`: how a file was read."""

import json
import sys
import textwrap
from typing import TYPE_CHECKING

from spawnest.cli import groups
from spawnest.cli import options as shared
from spawnest.cli.terminal import explain_flags, print_table
from spawnest.tables import print_csv

if TYPE_CHECKING:
    from spawnest.reading.surveys.reader import Reading


def check(
    file: shared.File,
    *,
    output: shared.OutputFormat = shared.Format.table,
    options: groups.Reading,
) -> None:
    """Show how a file is read: its layout, columns and seasons, and the rows left out."""
    from spawnest.api.checking import rows_left_out
    from spawnest.api.sources import read
    from spawnest.reading.surveys.tidy_tables import SURVEY_COLUMNS, survey_rows

    reading = read(file, options)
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
        }
        print(json.dumps(record, indent=1, ensure_ascii=False))
    else:
        _print_for_people(reading)


def _roles(reading: "Reading") -> list[tuple[str, str, str]]:
    """Return each role, its column, and why that column was chosen."""
    return [(role, name, reading.reasons.get(role, "")) for role, name in reading.columns.items()]


def _print_for_people(reading: "Reading") -> None:
    from spawnest.api.checking import flags_of_surveys, rows_left_out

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
        rows.append([*map(str, cells), " ".join(flags)])
    print()
    headers = ["stream", "species", "survey type", "season", "surveys", "first", "last"]
    print_table([*headers, "highest count", "flags"], rows, {"surveys", "highest count"})
    explain_flags(found)
    print(f"\nRows left out: {len(reading.left_out):,}")
    for line in rows_left_out(reading):
        print(
            textwrap.fill(
                line, 100, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False
            )
        )
