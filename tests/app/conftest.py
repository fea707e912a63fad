import os
import re
import shutil
import signal
import subprocess
import sys

import pytest
from playwright.sync_api import expect, sync_playwright

# The timeout is long because the first fit compiles code, and other tests share the cores.
expect.set_options(timeout=120_000)


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    log = tmp_path_factory.mktemp("app") / "log"
    command = [sys.executable, "-m", "spawnest", "app", "--port", "0", "--cores", "1"]
    with (
        log.open("w") as errors,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, text=True) as server,
    ):
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]
        finally:
            server.send_signal(signal.SIGINT)
    assert "Traceback" not in log.read_text()


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Install Debian's chromium.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def open_tab(browser, address):
    """Open the app at a tablet's width. Fail on a script error or a request to another site."""
    context, faults = browser.new_context(viewport={"width": 768, "height": 1024}), []
    context.set_default_timeout(120_000)
    context.on("weberror", lambda error: faults.append(error.error))
    context.route(
        lambda url: not url.startswith(address), lambda r: (faults.append(r.request.url), r.abort())
    )

    def tab():
        page = context.new_page()
        page.goto(address)
        expect(page.locator("#trapezoid")).to_have_text("5,543")
        return page

    yield tab
    context.close()
    assert not faults


@pytest.fixture
def page(open_tab):
    return open_tab()
