"""Write an executed notebook, and each of its figures, beside the notebook's report."""

import base64
import html
import re
from pathlib import Path
from typing import TYPE_CHECKING

import jupytext

from spawnest.tables import write_bytes, write_text

if TYPE_CHECKING:
    from nbformat import NotebookNode

_PICTURE = re.compile(
    r'<img src="data:image/png;base64,(?P<png>[^"]*)" alt="(?P<description>[^"]*)"[^>]*>\s*'
    r"(?:<figcaption>(?P<number>Figure \d+)\b)?"
)


def write_figures(folder: Path, content: str) -> int:
    """Write each picture in the HTML `content` to `folder`, and return their number.

    A file is named by the number in its caption, as in figure-5.png, or else by its description.
    """
    names: list[str] = []
    for picture in _PICTURE.finditer(content):
        words = picture["number"] or html.unescape(picture["description"])
        name = "-".join(re.findall("[a-z0-9]+", words.lower())) or "figure"
        names.append(name)
        repeat = f"_{names.count(name)}" if names.count(name) > 1 else ""
        write_bytes(folder / f"{name}{repeat}.png", base64.b64decode(picture["png"]))
    return len(names)


def write_notebook(path: Path, notebook: "NotebookNode") -> None:
    """Write a notebook that papermill has run, so that Jupyter can run it again where it lies.

    Times and random cell names are removed, so the same results give the same file.
    """
    notebook.metadata = {key: notebook.metadata[key] for key in ("kernelspec", "language_info")}
    for number, cell in enumerate(notebook.cells):
        tags = cell.metadata.get("tags", [])
        cell.id, cell.metadata = f"cell-{number}", {"tags": tags} if tags else {}
        if "injected-parameters" in tags:
            # Jupyter runs a notebook in the folder that holds it.
            cell.source = re.sub("(?m)^folder = .*$", 'folder = "."', cell.source)
    write_text(path, jupytext.writes(notebook, fmt="ipynb") + "\n")
