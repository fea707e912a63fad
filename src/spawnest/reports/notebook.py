"""Run a study's jupytext notebook with papermill, and write its text and output as one page."""

import os
import re
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import jupytext
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from markupsafe import Markup
from nbconvert.filters.markdown_mistune import markdown2html_mistune
from traitlets.config import Config

from spawnest.inference.effort import Effort
from spawnest.reports.assembler import Page, write_page
from spawnest.reports.blocks import Paragraph
from spawnest.reports.notebook_files import write_figures, write_notebook

if TYPE_CHECKING:
    from nbformat import NotebookNode

_LONGEST_SOCKET_PATH = 95


@dataclass(frozen=True)
class NotebookSection:
    """The HTML of a notebook's cells. The notebooks' output is already escaped by `show`."""

    template: ClassVar[str] = "sections/notebook.html"
    cells: Sequence[Markup]


class _OwnKernelManager(AsyncKernelManager):
    """Starts the kernel with the Python that is running now, and ignores all installed kernels."""

    @property
    def kernel_spec(self) -> KernelSpec:
        # -P keeps the current folder off sys.path, so a user's random.py is not imported.
        command = [sys.executable, "-P", "-m", "spawnest.reports.kernel", "-f", "{connection_file}"]
        on_this_computer = {"kernel_provisioner": {"provisioner_name": "local-provisioner"}}
        return KernelSpec(argv=command, language="python", metadata=on_this_computer)


def _private_sockets(scratch: Path) -> Config:
    """Return settings that connect to the kernel through Unix sockets, where that is possible.

    The default is to use TCP ports, which other users of a shared computer can reach.
    """
    socket = str(scratch / "kernel")
    fits = os.name == "posix" and len(socket.encode()) < _LONGEST_SOCKET_PATH
    return Config({"KernelManager": {"transport": "ipc", "ip": socket}} if fits else {})


def _cells_as_html(cells: Sequence[Any]) -> Iterator[Markup]:
    """Yield the HTML of the text cells and of the output. Printed warnings go to the log."""
    for cell in cells:
        if cell.cell_type == "markdown":
            yield Markup(markdown2html_mistune(cell.source))
        for output in cell.get("outputs", ()):
            if output.output_type == "stream":
                print(output.text, end="")
            elif "text/html" in output.data:
                yield Markup(output.data["text/html"])


def _title_cell(text: str) -> "NotebookNode":
    cell: NotebookNode = jupytext.reads(text, fmt="md").cells[0]
    return cell


def _declared(notebook: "NotebookNode", parameters: dict[str, object]) -> dict[str, object]:
    """Return the parameters that the notebook's cell with the tag "parameters" names."""
    cells = (cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", ()))
    names = {name for cell in cells for name in re.findall(r"(?m)^(\w+) =", cell.source)}
    return {name: value for name, value in parameters.items() if name in names}


def render(notebook: Path, page: Path, title: str, seed: int, effort: Effort) -> None:
    """Run the notebook and write the result to `page`, without the notebook's code.

    The executed notebook and the folder `figures` are written beside the page. The notebook's
    parameter `folder` is set to the folder that holds the page, and it may also ask for `seed`.
    """
    source = jupytext.read(notebook, fmt="py:percent")
    source.metadata.kernelspec = {"name": "python3", "display_name": "Python", "language": "python"}
    with tempfile.TemporaryDirectory() as scratch:
        finished = papermill.execute_notebook(
            source,
            None,
            parameters=_declared(source, {"folder": str(page.parent), "seed": seed}),
            progress_bar=False,
            kernel_manager_class=_OwnKernelManager,
            extra_arguments=[f"--ipython-dir={scratch}"],
            # A graceful shutdown interrupts the kernel first, which sometimes prints an error.
            shutdown_kernel="immediate",
            config=_private_sockets(Path(scratch)),
        )
    cells, executed = list(_cells_as_html(finished.cells)), page.with_suffix(".ipynb")
    made = f"Made by SpawnEst {version('spawnest')}, with seed {seed}, at {effort} effort."
    beside = f"The notebook of this page is {executed.name}, in the same folder."
    if write_figures(page.parent / "figures", "".join(cells)):
        beside += " The folder figures holds each figure as a file."
    finished.cells.insert(0, _title_cell(f"# {title}\n\n{made}"))
    write_notebook(executed, finished)
    write_page(page, Page(title, [Paragraph(f"{made} {beside}"), NotebookSection(cells)]))
