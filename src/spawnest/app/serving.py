"""The layout of the whole app, and the server that makes it available to this computer only."""

import os
import socket
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import uvicorn
from htmltools import Tag
from shiny import App, Inputs, Outputs, Session, ui
from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from spawnest.app import counts, downloads, estimate, explore, plan
from spawnest.app.source import MOST_MEGABYTES
from spawnest.errors import InputError
from spawnest.reports.assembler import style_sheet

HOST = "127.0.0.1"


def _page() -> Tag:
    """Return the page, with one tab for each view."""
    style, script = (Path(__file__).with_name(n).read_text("utf-8") for n in ("app.css", "grid.js"))
    views = ui.navset_tab(
        ui.nav_panel("Counts", counts.view(), value="counts"),
        ui.nav_panel("Estimate", estimate.view(), value="estimate"),
        ui.nav_panel("Explore the model", explore.view(), value="explore"),
        ui.nav_panel("Plan surveys", plan.view(), value="plan"),
        ui.nav_panel("Downloads", downloads.view(), value="downloads"),
        id="view",
        header=estimate.progress_bar(),
    )
    return ui.page_fluid(
        ui.tags.style(ui.HTML(f"{style_sheet()}{style}")),
        ui.head_content(ui.tags.link(rel="icon", href="data:,")),
        ui.tags.header(ui.h1("SpawnEst"), counts.pickers()),
        ui.tags.main(views),
        ui.tags.script(ui.HTML(script)),
        title="SpawnEst",
        lang="en",
    )


def _for_this_computer(app: ASGIApp) -> ASGIApp:
    """Wrap the app so that it refuses requests that do not come from its own page.

    Any web site can make a browser send requests to 127.0.0.1, so the Host and Origin headers are
    checked.
    """

    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "lifespan":
            headers = Headers(scope=scope)
            own = f"http://{headers.get('host', '')}"
            if (
                urlsplit(own).hostname not in {HOST, "localhost"}
                or headers.get("origin", own) != own
            ):
                await PlainTextResponse(f"Open the app at {HOST}.", 403)(scope, receive, send)
                return
        await app(scope, receive, send)

    return guarded


def make_app(cores: int) -> ASGIApp:
    """Return the app. Its fits may use up to `cores` processor cores."""

    def tab(inputs: Inputs, outputs: Outputs, session: Session) -> None:
        tab_counts = counts.Counts(inputs, session)
        estimates = estimate.Estimates(inputs, session, tab_counts, cores)
        explore.serve(inputs, tab_counts, estimates)
        plan.serve(inputs, session, estimates)
        downloads.serve(session, tab_counts, estimates)

    return _for_this_computer(App(_page(), tab))


def serve(port: int, cores: int) -> None:
    """Serve the app on `port` until the user presses Ctrl+C. Port 0 picks a free port."""
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise InputError(f"--port {port}: {cause}. Give another, such as {port + 1}.") from None
    # An upload is sent as base64 text, which is one third larger than the file.
    limit = 2 * MOST_MEGABYTES * 10**6
    config = uvicorn.Config(
        make_app(cores), log_level="warning", ws_max_size=limit, ws_ping_timeout=None
    )
    print(f"SpawnEst is at http://{HOST}:{listener.getsockname()[1]} (Ctrl+C stops it)", flush=True)
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])
