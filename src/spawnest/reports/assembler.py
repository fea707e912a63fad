"""Turn views into HTML with Jinja2 templates. Every report and the app use this module."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Protocol

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from spawnest.evidence.flags import FLAGS, by_rank
from spawnest.tables import write_text


class View(Protocol):
    """A dataclass that holds one part of a report. Its fields are its template's variables."""

    template: ClassVar[str]
    """The path of the template, inside the folder `templates`."""


@dataclass(frozen=True)
class Page:
    """A whole page. It contains its styles and pictures, so it opens without a network."""

    template: ClassVar[str] = "page.html"
    title: str
    sections: Sequence[View | None]
    """The sections in order. An entry that is None is left out."""


def to_html(*views: View | None) -> Markup:
    """Return the HTML of the views, one after another. A view that is None is left out.

    All text in a view is escaped, so a stream's name cannot add HTML or template code to a page.
    """
    rendered = (
        _TEMPLATES.get_template(view.template).render(vars(view), view=view)
        for view in views
        if view
    )
    return Markup("".join(rendered))


def write_page(path: Path, page: Page) -> None:
    """Write the page as an HTML file. The file appears complete or not at all."""
    write_text(path, str(to_html(page)))


def style_sheet() -> str:
    """Return the CSS that the reports and the app share."""
    return _TEMPLATES.get_template("page.css").render()


_TEMPLATES = Environment(
    loader=PackageLoader("spawnest.reports"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
    auto_reload=False,
)
_TEMPLATES.globals.update(show=to_html, flag_meanings=FLAGS, by_rank=by_rank)
_TEMPLATES.filters["base64"] = lambda content: base64.b64encode(content).decode()
