"""How the counts were read, and the form that corrects it."""

from collections.abc import Sequence
from itertools import groupby

from htmltools import Tag
from shiny import Inputs, ui

from spawnest.app.forms import fields
from spawnest.app.source import Grid
from spawnest.reading.findings import name_rows
from spawnest.reading.options import ROLES, ReadOptions
from spawnest.reading.surveys.reader import Reading
from spawnest.reports.markup import bullets, join, table, tag

_AUTOMATIC, _NONE = {"auto": "Automatic"}, "none"
_DAY_FIRST = {"auto": None, "day": True, "month": False}


def _words(role: str) -> str:
    return role.replace("_", " ").capitalize()


def form() -> Tag:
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
        fields(*(ui.input_select(f"role_{role}", _words(role), _AUTOMATIC) for role in ROLES)),
        id="corrections",
    )


def chosen_options(inputs: Inputs) -> ReadOptions:
    chosen = {role: inputs[f"role_{role}"]() for role in ROLES}
    return ReadOptions(
        {role: "" if at == _NONE else at for role, at in chosen.items() if at not in _AUTOMATIC},
        tuple(line for line in inputs.where().splitlines() if line.strip()),
        None if inputs.sheet() in _AUTOMATIC else inputs.sheet().removeprefix("sheet "),
        _DAY_FIRST[inputs.order()],
    )


def offer_columns(grid: Grid, options: ReadOptions) -> None:
    columns = {f"#{at}": header or f"Column {at}" for at, header in enumerate(grid.headers, 1)}
    choices = _AUTOMATIC | columns | {_NONE: "None"}
    for role in ROLES:
        selected = options.columns.get(role, "auto") or _NONE
        ui.update_select(f"role_{role}", choices=choices, selected=selected)


def show_options(sheets: Sequence[str], options: ReadOptions) -> None:
    choices = _AUTOMATIC | {f"sheet {name}": name for name in sheets}
    sheet = "auto" if options.sheet is None else f"sheet {options.sheet}"
    order = next(name for name, day_first in _DAY_FIRST.items() if day_first is options.day_first)
    ui.update_select("sheet", choices=choices, selected=sheet)
    ui.update_select("order", selected=order)
    ui.update_text_area("where", value="\n".join(options.where))


def how_it_was_read(reading: Reading) -> str:
    surveys, seasons = sum(len(season.surveys) for season in reading.seasons), len(reading.seasons)
    by_reason = groupby(
        sorted(reading.left_out, key=lambda one: one.reason), lambda one: one.reason
    )
    left_out = (f"Left out, {name_rows(r.row for r in rows)}: {why}." for why, rows in by_reason)
    found = f"Surveys: {surveys:,}. Seasons: {seasons:,}. The columns that were used:"
    roles = table(list(map(_words, reading.columns)), [list(reading.columns.values())], range(0))
    return join([tag("p", found), roles, bullets(left_out)])
