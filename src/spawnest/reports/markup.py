"""Build HTML in which every plain string is escaped, so that users' text stays text."""

import base64
from collections.abc import Iterable, Sequence
from pathlib import Path

from markupsafe import Markup

from spawnest.tables import write_text

_HEAD = Markup('<meta charset="utf-8"><meta name="viewport" content="width=device-width">')


def join(parts: Iterable[str]) -> Markup:
    return Markup("").join(parts)


def tag(name: str, *content: str, **attributes: str) -> Markup:
    """An element. Write `class_` for the attribute `class`."""
    written = join(Markup(' {}="{}"').format(k.rstrip("_"), v) for k, v in attributes.items())
    return Markup("<{0}{1}>{2}</{0}>").format(name, written, join(content))


def table(headers: Sequence[str], rows: Iterable[Sequence[str]], numeric: range) -> Markup:
    """`numeric` holds the columns to set flush right."""

    def line(kind: str, cells: Sequence[str]) -> Markup:
        styles = ({"class_": "number"} if n in numeric else {} for n in range(len(cells)))
        return tag("tr", *(tag(kind, c, **style) for c, style in zip(cells, styles, strict=True)))

    head, body = tag("thead", line("th", headers)), tag("tbody", *(line("td", r) for r in rows))
    return tag("div", tag("table", head, body), class_="table")


def with_error(value: str, error: str) -> Markup:
    return join([value, tag("span", f" ± {error}", class_="quiet")])


def bullets(items: Iterable[str]) -> Markup:
    return tag("ul", *(tag("li", item) for item in items))


def picture(png: bytes, description: str, caption: str = "") -> Markup:
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    image = Markup('<img src="{}" alt="{}">').format(source, description)
    return tag("figure", image, tag("figcaption", caption) if caption else "")


def asset(name: str) -> Markup:
    return Markup(Path(__file__).with_name(name).read_text(encoding="utf-8"))


def page(title: str, *body: str) -> str:
    head = tag("head", _HEAD, tag("title", title), tag("style", asset("page.css")))
    html = tag("html", head, tag("body", tag("h1", title), *body), lang="en")
    return f"<!DOCTYPE html>\n{html}\n"


def write_page(path: Path, title: str, *body: str) -> None:
    write_text(path, page(title, *body))


def show(content: str) -> None:
    """In a notebook. IPython is slow to import, and nothing else needs it."""
    from IPython.display import HTML, display

    display(HTML(join([content])))
