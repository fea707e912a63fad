"""Put the reports' views and the program's messages on the page, in the words of the app."""

import re
from collections.abc import Iterable
from typing import TypeVar

from htmltools import HTML
from shiny.types import SilentException

from spawnest.app.reading_form import LABELS, role_label
from spawnest.data.limits import EXPANSION, LEVEL, SEED, STATUS
from spawnest.evidence.catalogue import STATED
from spawnest.reports.assembler import View, to_html
from spawnest.reports.blocks import Warnings

T = TypeVar("T")

_QUANTITIES = {name: value.quantity for name, value in STATED.items()} | STATUS
_FIELDS = {
    **{name: one.label for name, one in _QUANTITIES.items()},
    **{"expansion": EXPANSION.label, "level": LEVEL.label, "seed": SEED.label},
    **{"effort": "Effort", "known": "Known total", "usual_method": "Usual method"},
    "believe_counts": "Use even a count that looks mistyped",
    **LABELS,
}
"""The label of the field that stands for each option of the command line."""
_OPTION = re.compile(
    r"(?<![\w-])--(?:column (?:'|&#39;)?(?P<role>\w+)="
    r"(?P<header>[^\s']*?(?:'|&#39;)?(?=[.,;]?(?:\s|$)))"
    r"|(?P<name>[a-z][a-z-]*)(?: [A-Z]{2}[A-Z=_]*\b)?)"
)


def required(value: T | None) -> T:
    """Return the value. If it is None or empty, stop and leave the calling output blank."""
    if not value:
        raise SilentException
    return value


def _as_field(option: re.Match[str]) -> str:
    if option["role"]:
        return f"{'' if option['header'] else 'None in '}the menu “{role_label(option['role'])}”"
    label = _FIELDS.get(option["name"].replace("-", "_"))
    return f"“{label}”" if label else option[0]


def in_app_words(message: str) -> str:
    """Return a message with fields in the place of options, and no advice that has no field."""
    message = re.sub(r",? or in a project set \S+?(?=\.)", "", message)
    message = re.sub("(?<=[Gg])ive(?= the menu “)", "o to", _OPTION.sub(_as_field, message))
    first, *others = re.split(r"(?<=\.) (?=[A-Z])", message)
    return " ".join([first, *(one for one in others if not _OPTION.search(one))])


def show(*views: View | None) -> HTML:
    """Return views from the reports as HTML that Shiny can put on the page."""
    # The templates escape every > in a text, so this finds the texts between the tags.
    html = str(to_html(*views))
    return HTML(
        re.sub(r"(?<=>)[^<]+", lambda x: in_app_words(x[0]) if "--" in x[0] else x[0], html)
    )


def notice(lines: Iterable[str], role: str = "alert") -> HTML:
    """Return a box that lists warnings, or nothing if there are none. `role` is its ARIA role."""
    return show(Warnings([*map(in_app_words, lines)], role=role))
