"""The form in which the user corrects how the counts are read."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from htmltools import Tag, TagList
from shiny import ui

from spawnest.app.forms import (
    Texts,
    bound,
    fields,
    labelled,
    menu,
    number_field,
    read_field,
    text_field,
    tick_box,
)
from spawnest.data.limits import FIRST_YEAR, LAST_YEAR, SEED
from spawnest.errors import InputError
from spawnest.evidence.catalogue import CHOICES
from spawnest.reading.options import LAYOUTS, ROLES, SAME_DAY, ReadOptions

FORM, TITLE = "reading", "Correct how it is read"
_AUTOMATIC, _NONE, _COLUMN, _SHEET = {"": "Automatic"}, "none", "column ", "sheet "
LABELS = {
    "season": "Year of the dates",
    "stream": "Name of the stream",
    "species": "Name of the species",
    "layout": "Layout",
    "same_day": "Rows that share a day",
    "day_first": "Order of dates",
    "month_first": "Order of dates",
    "sheet": "Sheets to read",
    "where": "Keep only rows that match",
    "no_carcasses": "Ignore the carcasses",
    "column": "The column for each role",
    **{name: one.label for name, one in CHOICES.items()},
}
"""The field of the form that stands for each option of the command line."""
YEAR = SEED._replace(label=LABELS["season"], about="", low=FIRST_YEAR, high=LAST_YEAR)


def role_label(role: str) -> str:
    """Return the name of a role as the app shows it."""
    return role.replace("_", " ").capitalize()


def _menu(name: str, meanings: Texts) -> Tag:
    """Return a menu whose choices start with the words that the warnings use for them."""
    choices = {word: f"{word}: {meaning}" for word, meaning in meanings.items()}
    return menu(FORM, name, LABELS[name], _AUTOMATIC | choices)


def form() -> TagList:
    """Return the form, which has a field for each option for reading a file."""
    orders = _AUTOMATIC | {"day": "Day first", "month": "Month first"}
    where = ui.tags.textarea(
        bound(FORM), id="where", placeholder="Species=Coho", class_="form-control"
    )
    return TagList(
        ui.p("Give these if the table does not say them:", class_="quiet"),
        fields(
            number_field(FORM, "year", YEAR),
            *(text_field(FORM, f"{x}_name", LABELS[x]) for x in ("stream", "species")),
        ),
        ui.tags.details(
            ui.tags.summary(TITLE),
            _menu("layout", LAYOUTS),
            _menu("same_day", SAME_DAY),
            menu(FORM, "order", LABELS["day_first"], orders),
            *(
                _menu(name, one.words)
                if one.words
                else text_field(FORM, name, one.label, "1,1,2", "One number for each, with commas.")
                for name, one in CHOICES.items()
            ),
            labelled(f"{LABELS['where']}, one to a line", where),
            tick_box(FORM, "no_carcasses", LABELS["no_carcasses"]),
            ui.output_ui("sheets_and_roles"),
            id="corrections",
        ),
    )


def sheets_and_roles(sheets: Sequence[str], columns: Mapping[str, str]) -> Tag:
    """Return the fields that depend on the file. `columns` comes from `Outline.columns`."""
    named = {_COLUMN + name: label for name, label in columns.items()}
    choices = _AUTOMATIC | named | {_NONE: "None"}
    ticks = ui.tags.fieldset(
        ui.tags.legend(f"{LABELS['sheet']}. If none is ticked, those that hold surveys are read."),
        *(tick_box(FORM, _SHEET + name, name) for name in sheets),
    )
    return ui.div(
        ticks if sheets[1:] else None,
        ui.p(f"{LABELS['column']}:"),
        fields(*(menu(FORM, f"role_{role}", role_label(role), choices) for role in ROLES)),
    )


def chosen_options(typed: Texts) -> ReadOptions:
    """Return the reading options that the form holds. A wrong year is marked in its field."""
    chosen, year = {role: typed.get(f"role_{role}") for role in ROLES}, None
    with suppress(InputError):
        year = int(read_field(typed.get("year", ""), YEAR))
    choices: dict[str, Any] = {
        name: ",".join(typed.get(name, "").replace(",", " ").split()) for name in CHOICES
    }
    return ReadOptions(
        columns={
            role: "" if value == _NONE else value.removeprefix(_COLUMN)
            for role, value in chosen.items()
            if value
        },
        where=tuple(line for line in typed.get("where", "").splitlines() if line.strip()),
        sheets=tuple(x.removeprefix(_SHEET) for x in typed if x.startswith(_SHEET) and typed[x]),
        day_first={"day": True, "month": False}.get(typed.get("order", "")),
        stream=typed.get("stream_name", ""),
        species=typed.get("species_name", ""),
        carcasses=not typed.get("no_carcasses"),
        layout=typed.get("layout") or None,
        same_day=typed.get("same_day") or None,
        season=year,
        **choices,
    )
