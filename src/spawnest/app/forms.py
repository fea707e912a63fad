"""The pieces that the views share."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

from htmltools import HTML, Tag, TagChild
from shiny import Inputs, ui
from shiny.types import SilentException

from spawnest.data.limits import Quantity
from spawnest.errors import InputError
from spawnest.reports.markup import bullets, join, tag

T = TypeVar("T")


def present(value: T | None) -> T:
    """With no value, the output that asks for it stays empty."""
    if not value:
        raise SilentException
    return value


def shown(*parts: str) -> HTML:
    """Plain strings are escaped; what the reports' functions built is kept."""
    return HTML(str(join(parts)))


def notice(lines: Iterable[str], role: str = "alert") -> str:
    listed = list(lines)
    return tag("div", bullets(listed), class_="warnings", role=role) if listed else ""


def number_field(name: str, quantity: Quantity, value: float | None) -> Tag:
    step = 1 if quantity.high > 5 else 0.05
    field = ui.input_numeric(name, quantity.label, value, step=step, width="100%")  # type: ignore[arg-type]
    return ui.div(field, ui.p(quantity.about, class_="quiet"), class_="field")


def fields(*parts: TagChild) -> Tag:
    return ui.div(*parts, class_="fields")


def read_numbers(
    inputs: Inputs, quantities: Mapping[str, Quantity], prefix: str = "", needed: bool = False
) -> dict[str, float]:
    """Blank fields are left out, unless all are `needed`."""
    values, faults = {}, []
    for name, quantity in quantities.items():
        if (value := inputs[prefix + name]()) is None:
            fault = f"it is blank. {quantity.advice}" if needed else ""
        else:
            values[name], fault = value, quantity.fault(value)
            if quantity.unit == "N" and value != int(value):
                fault = f"{value:g} is not a whole number. {quantity.advice}"
        faults += [f"{quantity.label}: {fault}"] if fault else []
    if faults:
        raise InputError("\n".join(faults))
    return values
