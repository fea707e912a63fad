"""The form in which the user corrects how the counts are read."""

import re
from collections.abc import Iterable, Mapping, Sequence

from htmltools import Tag
from shiny import Inputs, ui

from spawnest.app.forms import fields
from spawnest.reading.options import LAYOUTS, ROLES, SAME_DAY, ReadOptions

TITLE = "Correct how it is read"
_AUTOMATIC, _NONE, _COLUMN = {"auto": "Automatic"}, "none", "column "
_DAY_FIRST = {"auto": None, "day": True, "month": False}
_LABELS = {
    "--layout": "Layout",
    "--same-day": "Rows that share a day",
    "--day-first": "Order of dates",
    "--month-first": "Order of dates",
    "--sheet": "Sheets to read",
    "--where": "Keep only rows that match",
    "--no-carcasses": "Ignore the carcasses",
    "--column": "The column for each role",
}
"""The field of the form that stands for each option of the command line."""


def role_label(role: str) -> str:
    """Return the name of a role as the app shows it."""
    return role.replace("_", " ").capitalize()


def _label(option: str) -> str:
    return f"{_LABELS[option]} ({option})"


def _menu(name: str, option: str, meanings: Mapping[str, str]) -> Tag:
    """Return a menu whose choices start with the words that the warnings use for them."""
    choices = {word: f"{word}: {meaning}" for word, meaning in meanings.items()}
    return ui.input_select(name, _label(option), _AUTOMATIC | choices, width="100%")


def form() -> Tag:
    """Return the form, which has a field for each option for reading a file."""
    orders = _AUTOMATIC | {"day": "Day first", "month": "Month first"}
    return ui.tags.details(
        ui.tags.summary(TITLE),
        _menu("layout", "--layout", LAYOUTS),
        _menu("same_day", "--same-day", SAME_DAY),
        ui.input_checkbox_group(
            "sheets",
            f"{_label('--sheet')}. If none is ticked, those that hold surveys are read.",
            [],
            inline=True,
            width="100%",
        ),
        ui.input_select("order", _label("--day-first"), orders, width="100%"),
        ui.input_text_area(
            "where", f"{_label('--where')}, one to a line", placeholder="Species=Coho", width="100%"
        ),
        ui.input_checkbox("no_carcasses", _label("--no-carcasses"), width="100%"),
        ui.p(f"{_label('--column')}:"),
        fields(*(ui.input_select(f"role_{role}", role_label(role), _AUTOMATIC) for role in ROLES)),
        id="corrections",
    )


def chosen_options(inputs: Inputs) -> ReadOptions:
    """Return the reading options that the form now holds."""
    chosen = {role: inputs[f"role_{role}"]() or "auto" for role in ROLES}
    return ReadOptions(
        columns={
            role: "" if value == _NONE else value.removeprefix(_COLUMN)
            for role, value in chosen.items()
            if value not in _AUTOMATIC
        },
        where=tuple(line for line in inputs.where().splitlines() if line.strip()),
        sheets=tuple(inputs.sheets() or ()),
        day_first=_DAY_FIRST[inputs.order()],
        carcasses=not inputs.no_carcasses(),
        layout=inputs.layout() if inputs.layout() in LAYOUTS else None,
        same_day=inputs.same_day() if inputs.same_day() in SAME_DAY else None,
    )


def offer_columns(columns: Mapping[str, str], options: ReadOptions) -> None:
    """List the columns in the menu of each role. `columns` comes from `Outline.columns`.

    A role whose column is gone becomes automatic again.
    """
    named = {_COLUMN + name: label for name, label in columns.items()}
    choices = _AUTOMATIC | named | {_NONE: "None"}
    for role in ROLES:
        name = options.columns.get(role)
        selected = _NONE if name == "" else _COLUMN + name if name and name in columns else "auto"
        ui.update_select(f"role_{role}", choices=choices, selected=selected)


def show_options(sheets: Sequence[str], options: ReadOptions) -> None:
    """Set all the fields except the roles to match `options`."""
    order = next(name for name, day_first in _DAY_FIRST.items() if day_first is options.day_first)
    ui.update_select("layout", selected=options.layout or "auto")
    ui.update_select("same_day", selected=options.same_day or "auto")
    ui.update_checkbox_group(
        "sheets", choices=list(sheets), selected=list(options.sheets), inline=True
    )
    ui.update_select("order", selected=order)
    ui.update_text_area("where", value="\n".join(options.where))
    ui.update_checkbox("no_carcasses", value=not options.carcasses)


def where_to_choose(messages: Iterable[str]) -> list[str]:
    """Return a sentence that says where the form has each option that the messages name."""
    text = " ".join(messages)
    named = dict.fromkeys(word for word in re.findall("--[a-z-]+", text) if word in _LABELS)
    if not named:
        return []
    places = [f"For {option}, use '{_LABELS[option]}'." for option in named]
    if re.search(r"--column \w+=(?:[.,]?\s|\.?$)", text):
        places.append("Where nothing follows the = sign, choose None.")
    return [" ".join([f"In this app, open '{TITLE}', under the table.", *places])]
