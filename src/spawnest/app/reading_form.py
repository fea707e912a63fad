"""The summary of how the counts were read, and the form in which the user corrects that."""

from collections.abc import Sequence
from itertools import groupby

from htmltools import HTML, Tag
from shiny import Inputs, ui

from spawnest.app.forms import fields, show
from spawnest.app.source import Grid
from spawnest.reading.findings import name_rows
from spawnest.reading.options import ROLES, ReadOptions
from spawnest.reading.surveys.reader import Reading
from spawnest.reports.blocks import Bullets, Paragraph, Table

_AUTOMATIC, _NONE = {"auto": "Automatic"}, "none"
_DAY_FIRST = {"auto": None, "day": True, "month": False}


def _label(role: str) -> str:
    return role.replace("_", " ").capitalize()


def form() -> Tag:
    """Return the form for the sheet, the order of dates, the row filters and the columns."""
    orders = _AUTOMATIC | {"day": "Day first", "month": "Month first"}
    return ui.tags.details(
        ui.tags.summary("Correct how it is read"),
        fields(
            ui.input_select("sheet", "Sheet (--sheet)", _AUTOMATIC),
            ui.input_select("order", "Dates (--day-first)", orders),
        ),
        ui.input_text_area(
            "where",
            "Keep only rows that match (--where), one to a line",
            placeholder="Species=Coho",
            width="100%",
        ),
        ui.p("The column for each role (--column):"),
        fields(*(ui.input_select(f"role_{role}", _label(role), _AUTOMATIC) for role in ROLES)),
        id="corrections",
    )


def chosen_options(inputs: Inputs) -> ReadOptions:
    """Return the reading options that the form now holds."""
    chosen = {role: inputs[f"role_{role}"]() for role in ROLES}
    return ReadOptions(
        {role: "" if at == _NONE else at for role, at in chosen.items() if at not in _AUTOMATIC},
        tuple(line for line in inputs.where().splitlines() if line.strip()),
        () if inputs.sheet() in _AUTOMATIC else (inputs.sheet().removeprefix("sheet "),),
        _DAY_FIRST[inputs.order()],
    )


def offer_columns(grid: Grid, options: ReadOptions) -> None:
    """List the table's columns in the menu of each role, such as date or count."""
    columns = {f"#{at}": header or f"Column {at}" for at, header in enumerate(grid.headers, 1)}
    choices = _AUTOMATIC | columns | {_NONE: "None"}
    for role in ROLES:
        selected = options.columns.get(role, "auto") or _NONE
        ui.update_select(f"role_{role}", choices=choices, selected=selected)


def show_options(sheets: Sequence[str], options: ReadOptions) -> None:
    """Set the form's sheet, order of dates and row filters to match `options`."""
    choices = _AUTOMATIC | {f"sheet {name}": name for name in sheets}
    sheet = f"sheet {options.sheets[0]}" if options.sheets else "auto"
    order = next(name for name, day_first in _DAY_FIRST.items() if day_first is options.day_first)
    ui.update_select("sheet", choices=choices, selected=sheet)
    ui.update_select("order", selected=order)
    ui.update_text_area("where", value="\n".join(options.where))


def how_it_was_read(reading: Reading) -> HTML:
    """Return a summary of the surveys found, the columns used and the rows left out."""
    surveys, seasons = sum(len(season.surveys) for season in reading.seasons), len(reading.seasons)
    by_reason = groupby(
        sorted(reading.left_out, key=lambda one: one.reason), lambda one: one.reason
    )
    left_out = [f"Left out, {name_rows(r.row for r in rows)}: {why}." for why, rows in by_reason]
    found = f"Surveys: {surveys:,}. Seasons: {seasons:,}. These columns were used:"
    roles = Table(list(map(_label, reading.columns)), [list(reading.columns.values())])
    return show(Paragraph(found), roles, Bullets([*reading.notes, *left_out]))
