"""`spawnest app`: the page for those who do not program."""

from typing import Annotated

from typer import Option

from spawnest.cli import options as shared
from spawnest.extras import require
from spawnest.parallel import all_cores


def app(
    port: Annotated[int, Option(metavar="N", min=0, max=65535, help="0 takes a free one.")] = 8000,
    cores: shared.Cores = None,
) -> None:
    """Serve a page, on this computer only, for typing or pasting counts and seeing the run."""
    require("app")
    from spawnest.app.serving import serve

    serve(port, cores or all_cores())
