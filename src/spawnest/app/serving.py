"""The layout of the whole app, and the server that makes it available to this computer only."""

import asyncio
import os
import socket
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import uvicorn
from htmltools import Tag
from shiny import App, Inputs, Outputs, Session, reactive, ui
from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from spawnest.app import (
    counts,
    counts_view,
    downloads,
    estimate,
    explore,
    fitting,
    forecast,
    index,
    plan,
    status,
)
from spawnest.app.editor import Editor
from spawnest.app.entered import document_of
from spawnest.app.source import MOST_MEGABYTES, clemens_creek
from spawnest.app.work import Tabs
from spawnest.app.workers import Workers
from spawnest.errors import InputError
from spawnest.reports.assembler import style_sheet

HOST = "127.0.0.1"
_STOPPED = (
    "This page has lost its connection to SpawnEst, so nothing on it changes now. If the app still "
    "runs in your terminal, reload the page to get your work back. If it was stopped, copy what "
    "you need from this page, and then start the app again."
)


def _page() -> Tag:
    """Return the page, with one tab for each view."""
    names = ("app.css", "fields.js", "grid.js", "reload.js")
    style, *scripts = (Path(__file__).with_name(name).read_text("utf-8") for name in names)
    views = ui.navset_tab(
        ui.nav_panel("Counts", counts_view.view(), value="counts"),
        ui.nav_panel("Estimate", estimate.view(), value="estimate"),
        ui.nav_panel("Status", status.view(), value="status"),
        ui.nav_panel("Forecast", forecast.view(), value="forecast"),
        ui.nav_panel("Index table", index.view(), value="index"),
        ui.nav_panel("Downloads", downloads.view(), value="downloads"),
        ui.nav_panel("Explore the model", explore.view(), value="explore"),
        ui.nav_panel("Plan surveys", plan.view(), value="plan"),
        id="view",
        header=fitting.progress_bar(),
    )
    return ui.page_fluid(
        ui.tags.style(ui.HTML(f"{style_sheet()}{style}")),
        ui.head_content(ui.tags.link(rel="icon", href="data:,")),
        ui.tags.header(ui.h1("SpawnEst"), counts.pickers()),
        ui.p(_STOPPED, id="stopped", role="alert", class_="warnings", hidden=True),
        ui.tags.main(views),
        ui.div(ui.input_text("tab_name", "The name of this tab"), hidden=True),
        *(ui.tags.script(ui.HTML(script)) for script in scripts),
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


def make_app(workers: Workers) -> ASGIApp:
    """Return the app, whose fits run on the `workers`."""

    tabs = Tabs(document_of(clemens_creek()))

    def tab(inputs: Inputs, outputs: Outputs, session: Session) -> None:
        with reactive.isolate():
            name, work = tabs.open(inputs.tab_name())
        session.on_ended(lambda: tabs.touch(name, work))

        @reactive.effect
        async def name_the_tab() -> None:
            await session.send_custom_message("tab_name", {"name": name})

        editor = Editor(inputs, work)
        tab_counts = counts.Counts(inputs, session, editor)
        counts_view.serve(inputs, session, editor, tab_counts)
        estimates = fitting.Estimates(inputs, session, tab_counts, editor, work, workers)
        estimate.serve(inputs, tab_counts, editor, estimates)
        status.serve(tab_counts, editor, estimates)
        forecast.serve(tab_counts, estimates)
        index.serve(session, tab_counts, editor)
        downloads.serve(session, tab_counts, editor, estimates)
        explore.serve(inputs, editor, estimates)
        plan.serve(inputs, session, editor, estimates, work, workers)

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
    workers = Workers(cores)
    config = uvicorn.Config(
        make_app(workers), log_level="warning", ws_max_size=limit, ws_ping_timeout=None
    )
    print(f"SpawnEst is at http://{HOST}:{listener.getsockname()[1]} (Ctrl+C stops it)", flush=True)

    async def run() -> None:
        warming = asyncio.create_task(workers.warm_up())
        try:
            await uvicorn.Server(config).serve([listener])
        finally:
            warming.cancel()
            await workers.close()

    with suppress(KeyboardInterrupt):
        asyncio.run(run())
