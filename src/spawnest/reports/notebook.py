"""Run a jupytext notebook with papermill, and keep its output as one page that opens offline."""

import os
import tempfile
from pathlib import Path

import jupytext
import papermill
from markupsafe import Markup
from nbconvert import HTMLExporter
from traitlets.config import Config

from spawnest.reports.markup import write_page

_LONGEST_SOCKET_PATH = 95


def _private_sockets(scratch: Path) -> Config:
    """Talk to the kernel through files where possible, as a node's ports are open to others."""
    socket = str(scratch / "kernel")
    fits = os.name == "posix" and len(socket.encode()) < _LONGEST_SOCKET_PATH
    return Config({"KernelManager": {"transport": "ipc", "ip": socket}} if fits else {})


def render(notebook: Path, page: Path, title: str) -> None:
    """The notebook's parameter `folder` is set to the folder of the page."""
    source = jupytext.read(notebook, fmt="py:percent")
    source.metadata.kernelspec = {"name": "python3", "display_name": "Python", "language": "python"}
    with tempfile.TemporaryDirectory() as scratch:
        jupytext.write(source, Path(scratch) / "report.ipynb")
        finished = papermill.execute_notebook(
            Path(scratch) / "report.ipynb",
            None,
            parameters={"folder": str(page.parent)},
            progress_bar=False,
            # A graceful shutdown interrupts the kernel first, which sometimes prints an error.
            shutdown_kernel="immediate",
            config=_private_sockets(Path(scratch)),
        )
    for cell in finished.cells:
        if cell.cell_type == "code":
            # Stray warnings belong in the log, not in the report.
            print(*(out.text for out in cell.outputs if out.output_type == "stream"), end="")
            cell.outputs = [out for out in cell.outputs if out.output_type != "stream"]
    # The other templates load scripts from the network.
    exporter = HTMLExporter(template_name="basic", exclude_input=True, exclude_output_prompt=True)
    exporter.exclude_input_prompt = True
    write_page(page, title, Markup(exporter.from_notebook_node(finished)[0]))
