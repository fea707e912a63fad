"""The fields that the app's views share, and how their text is read."""

import math
import re
from collections.abc import Mapping

from htmltools import Tag, TagAttrValue, TagChild
from shiny import ui

from spawnest.app.work import Entered
from spawnest.data.limits import Quantity
from spawnest.errors import InputError
from spawnest.messages import quoted

Texts = Mapping[str, str]
"""The text of some fields, by their names."""
NOT_FOR_SHINY: dict[str, TagAttrValue] = {"data-shiny-no-bind-input": ""}
FOR_THE_CHOICE = ("species", "series", "season")
"""The forms that have their own values for each species, stream or season."""


def bound(form: str, subject: str | None = None, **more: TagAttrValue) -> dict[str, TagAttrValue]:
    """Return the attributes by which `fields.js` ties a control to the document.

    A control without a `subject` follows the menus of streams and seasons.
    """
    subject = subject if form in FOR_THE_CHOICE or subject else ""
    own = {f"data-{name}": value for name, value in more.items()}
    return {"data-form": form, "data-subject": subject, **NOT_FOR_SHINY, **own}


def labelled(label: str, control: Tag, about: str = "") -> Tag:
    """Return a control with its label, its description, and a place for its error."""
    name = control.attrs["id"]
    control.attrs["aria-describedby"] = f"{name}_fault"
    return ui.div(
        ui.tags.label(label, for_=name),
        control,
        ui.p(id=f"{name}_fault", class_="fault"),
        ui.p(about, class_="quiet") if about else None,
        class_="field",
    )


def text_box(attributes: dict[str, TagAttrValue], **more: TagAttrValue) -> Tag:
    """Return a box for text. A box for numbers is one too, as browsers drop the comma of 12,5."""
    return ui.tags.input(attributes, type="text", class_="form-control", autocomplete="off", **more)


def text_field(form: str, name: str, label: str, example: str = "", about: str = "") -> Tag:
    return labelled(label, text_box(bound(form), id=name, placeholder=example or None), about)


def number_field(form: str, name: str, quantity: Quantity, first: str = "") -> Tag:
    """Return a field for one number. It shows `first` until the user changes it."""
    box = text_box(bound(form, first=first), id=name, inputmode="decimal")
    return labelled(quantity.label, box, quantity.about)


def menu(form: str, name: str, label: str, choices: Texts, first: str = "") -> Tag:
    options = (ui.tags.option(text, value=value) for value, text in choices.items())
    return labelled(
        label, ui.tags.select(bound(form, first=first), *options, id=name, class_="form-select")
    )


def tick_box(form: str, name: str, label: str) -> Tag:
    box = ui.tags.input(bound(form, name=name), type="checkbox")
    return ui.tags.label(box, " ", label, class_="tick")


def fields(*parts: TagChild) -> Tag:
    """Return the fields laid out in a grid that adapts to the width of the window."""
    return ui.div(*parts, class_="fields")


def texts_of(entered: Entered, form: str, subject: str = "") -> dict[str, str]:
    """Return the text of each field of a form that the user has touched."""
    return {
        place.name: text.strip() for place, text in entered.items() if place[:2] == (form, subject)
    }


def read_field(text: str, quantity: Quantity) -> float:
    """Return the number in a field, or raise `InputError` with what is wrong with it."""
    if not (text := text.strip()):
        raise InputError(f"it is blank. {quantity.advice}")
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        whole, decimal = text.replace(",", ""), text.replace(",", ".")
        raise InputError(f"{text} can mean two numbers. Write {whole} or {decimal}.")
    has_groups = re.fullmatch(r"\d{1,3}(,\d{3}){2,}|\d{1,3}(,\d{3})+\.\d*", text)
    try:
        value = float(text.replace(",", "" if has_groups else "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{quoted(text)} is not a number. {quantity.advice}")
    if quantity.unit == "N" and value != int(value):
        raise InputError(f"{value:g} is not a whole number. {quantity.advice}")
    if fault := quantity.fault(value):
        raise InputError(fault)
    return value


def checked_numbers(
    typed: Texts, quantities: Mapping[str, Quantity], needed: bool = False
) -> dict[str, float]:
    """Return the number that was typed for each quantity, or raise `InputError` with the problems.

    A blank field is left out of the result. If `needed` is True, a blank field is an error.
    """
    values, problems = {}, []
    for name, quantity in quantities.items():
        try:
            if needed or typed.get(name):
                values[name] = read_field(typed.get(name, ""), quantity)
        except InputError as error:
            problems.append(f"{quantity.label}: {error}")
    if problems:
        raise InputError("\n".join(problems))
    return values
