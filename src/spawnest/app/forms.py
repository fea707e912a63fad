"""The form fields and the small output functions that the app's views share."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from htmltools import HTML, Tag, TagChild
from shiny import Inputs, ui
from shiny.types import SilentException

from spawnest.data.limits import Quantity
from spawnest.errors import InputError
from spawnest.reports.assembler import View, to_html
from spawnest.reports.blocks import Warnings

T = TypeVar("T")


def required(value: T | None) -> T:
    """Return the value. If it is None or empty, stop and leave the calling output blank."""
    if not value:
        raise SilentException
    return value


def show(*views: View | None) -> HTML:
    """Return views from the reports as HTML that Shiny can put on the page."""
    return HTML(str(to_html(*views)))


def notice(lines: Iterable[str], role: str = "alert") -> HTML:
    """Return a box that lists warnings, or nothing if there are none. `role` is its ARIA role."""
    return show(Warnings(list(lines), role=role))


def number_field(name: str, quantity: Quantity, value: float | None) -> Tag:
    """Return a labelled field for one number, with the quantity's description below it."""
    step = 1 if quantity.high > 5 else 0.05
    field = ui.input_numeric(name, quantity.label, value, step=step, width="100%")  # type: ignore[arg-type]
    return ui.div(field, ui.p(quantity.about, class_="quiet"), class_="field")


def fields(*parts: TagChild) -> Tag:
    """Return the fields laid out in a grid that adapts to the width of the window."""
    return ui.div(*parts, class_="fields")


def read_numbers(
    inputs: Inputs, quantities: Mapping[str, Quantity], prefix: str = "", needed: bool = False
) -> dict[str, float]:
    """Return `checked_numbers` of the fields that are named `prefix` and a quantity's name."""
    return checked_numbers(
        {name: inputs[prefix + name]() for name in quantities}, quantities, needed
    )


def checked_numbers(
    typed: Mapping[str, Any], quantities: Mapping[str, Quantity], needed: bool = False
) -> dict[str, float]:
    """Return the number that was typed for each quantity, or raise `InputError` with the problems.

    A blank field is left out of the result. If `needed` is True, a blank field is an error.
    """
    values, problems = {}, []
    for name, quantity in quantities.items():
        if (value := typed[name]) is None:
            problem = f"it is blank. {quantity.advice}" if needed else ""
        else:
            values[name], problem = float(value), quantity.fault(value)
            if quantity.unit == "N" and value != int(value):
                problem = f"{value:g} is not a whole number. {quantity.advice}"
        problems += [f"{quantity.label}: {problem}"] if problem else []
    if problems:
        raise InputError("\n".join(problems))
    return values
