"""`spawnest app`: serve the app in a web browser."""

from typing import Annotated

from typer import Option

from spawnest.cli import options as shared
from spawnest.extras import require
from spawnest.parallel import all_cores


def app(
    port: Annotated[
        int, Option(metavar="N", min=0, max=65535, help="The port to serve on. 0 picks a free one.")
    ] = 8000,
    cores: shared.Cores = None,
) -> None:
    """Serve a page, on this computer only, for typing or pasting counts and seeing the run."""
    require("app")
    from spawnest.app.serving import serve

    serve(port, cores or all_cores())
