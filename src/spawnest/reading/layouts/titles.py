"""Give tables the columns that their tabs and titles stand for."""

from collections.abc import Sequence

from spawnest.messages import quoted
from spawnest.reading.cells.date_formats import read_date
from spawnest.reading.cells.text import compact
from spawnest.reading.findings import Findings
from spawnest.reading.layouts.derived_columns import with_column
from spawnest.reading.layouts.labels import names_from_labels, year_of
from spawnest.reading.options import ReadOptions
from spawnest.reading.tables.contents import find_roles
from spawnest.reading.tables.headers import Mapped
from spawnest.reading.tables.table import Table

GIVEN_SEASON = "you gave the season"
_TAB = "Sheet"
"""The name by which `--column` can give the sheets' tabs a role."""


def with_labels(tables: Sequence[Table], options: ReadOptions, findings: Findings) -> list[Table]:
    """Return the tables with a column for each name or year that only their labels give.

    A single table takes only a year from its label, and only if its dates have none.
    """
    added: list[list[tuple[str, str, dict[str, str]]]] = [[] for _ in tables]
    named = {compact(name): role for role, name in {**options.roles, **options.columns}.items()}
    tabs_are_chosen = compact(_TAB) in named
    for role in ("stream", "species", "survey_type", "reach"):
        if len(tables) > 1 and _may_be_in_a_label(role, options) and not tabs_are_chosen:
            names, source = names_from_labels(tables, role)
            for columns, name in zip(added, names, strict=True):
                if name:
                    header = role.replace("_", " ").capitalize()
                    columns.append((header, name, {role: f"{source} name it"}))
    result = []
    for table, columns in zip(tables, added, strict=True):
        if tabs_are_chosen and not table.columns.named(_TAB):
            columns.append((Mapped.of(_TAB, named[compact(_TAB)]), table.sheet.name, {}))
        if options.season and _lacks_year(table):
            columns.append(("Season", str(options.season), {"year": GIVEN_SEASON}))
        elif (
            _may_be_in_a_label("year", options) and (year := year_of(table)) and _lacks_year(table)
        ):
            columns.append(("Year", year, {"year": "the dates have no year, and a label names it"}))
            if year in table.title:
                findings.warn(
                    "years from titles",
                    (),
                    f"the dates have no year, so {year} is taken from the title "
                    f"{quoted(table.title)}. If that is wrong, write whole dates.",
                )
        longer = table
        for column in columns:
            longer = with_column(longer, *column)
        if columns:
            longer = longer._replace(
                columns=find_roles(longer.columns, longer.first_rows(), options)
            )
        result.append(longer)
    return result


def _may_be_in_a_label(role: str, options: ReadOptions) -> bool:
    return role not in options.columns and (options.guess_the_rest or role in options.labels)


def _lacks_year(table: Table) -> bool:
    columns = table.columns
    if "year" in columns.positions or not columns.positions.keys() & {"date", "day", "day_of_year"}:
        return False
    at = columns.positions[columns.date_role()]
    dates = (read_date(row[at], 2000) for row in table.first_rows())
    return any(each.lacks_year and any(each[:3]) for each in dates)
