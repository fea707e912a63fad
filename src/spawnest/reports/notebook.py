"""Run a study's jupytext notebook with papermill, and write its text and output as one page."""

import os
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import jupytext
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from markupsafe import Markup
from nbconvert.filters.markdown_mistune import markdown2html_mistune
from traitlets.config import Config

from spawnest.reports.assembler import Page, write_page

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


def render(notebook: Path, page: Path, title: str) -> None:
    """Run the notebook and write the result to `page`, without the notebook's code.

    The notebook's parameter `folder` is set to the folder that holds the page.
    """
    source = jupytext.read(notebook, fmt="py:percent")
    source.metadata.kernelspec = {"name": "python3", "display_name": "Python", "language": "python"}
    with tempfile.TemporaryDirectory() as scratch:
        finished = papermill.execute_notebook(
            source,
            None,
            parameters={"folder": str(page.parent)},
            progress_bar=False,
            kernel_manager_class=_OwnKernelManager,
            extra_arguments=[f"--ipython-dir={scratch}"],
            # A graceful shutdown interrupts the kernel first, which sometimes prints an error.
            shutdown_kernel="immediate",
            config=_private_sockets(Path(scratch)),
        )
    write_page(page, Page(title, [NotebookSection(list(_cells_as_html(finished.cells)))]))
