"""The app's main path in Firefox, which is driven by its own Marionette protocol."""

import json
import os
import shutil
import socket
import subprocess
import time

import pytest
from documents import text_of

pytestmark = [pytest.mark.xdist_group("app"), pytest.mark.slow]


def until(find, seconds=120):
    """Return the first result of `find` that is not empty."""
    end = time.monotonic() + seconds
    while not (found := find()):
        assert time.monotonic() < end, "Firefox did not get there in time."
        time.sleep(0.2)
    return found


class Firefox:
    """Each message is JSON, after its length in bytes and a colon."""

    def __init__(self, connection):
        self.stream = connection.makefile("rwb")
        self._read()
        self.do("NewSession", capabilities={})

    def _read(self):
        size = b"".join(iter(lambda: self.stream.read(1) or b":", b":"))
        return json.loads(self.stream.read(int(size)))

    def do(self, command, **parameters):
        message = json.dumps([0, 1, f"WebDriver:{command}", parameters]).encode()
        self.stream.write(b"%d:%b" % (len(message), message))
        self.stream.flush()
        _, _, error, result = self._read()
        assert not error, error
        return result

    def script(self, script, *arguments):
        return self.do("ExecuteScript", script=script, args=arguments)["value"]

    def element(self, selector):
        found = until(lambda: self.script("return document.querySelector(arguments[0])", selector))
        return next(iter(found.values()))

    def type(self, selector, text):
        self.do("ElementSendKeys", id=self.element(selector), text=text)

    def click(self, selector):
        self.do("ElementClick", id=self.element(selector))

    def shows(self, selector, words):
        read = "return document.querySelector(arguments[0])?.innerText ?? ''"
        return until(lambda: words in self.script(read, selector))


@pytest.fixture
def firefox(tmp_path):
    if not (program := shutil.which("firefox-esr") or shutil.which("firefox")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Install Debian's firefox-esr.")
    (profile := tmp_path / "profile").mkdir()
    settings = {
        "marionette.port": 0,
        "browser.download.folderList": 2,
        "browser.download.dir": str(tmp_path),
    }
    lines = (f"user_pref({json.dumps(name)}, {json.dumps(x)});" for name, x in settings.items())
    (profile / "user.js").write_text("\n".join(lines))
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", profile]
    with subprocess.Popen(command, env=os.environ | {"HOME": str(tmp_path)}) as process:
        try:
            file = profile / "MarionetteActivePort"
            port = int(until(lambda: file.exists() and file.read_text()))
            with socket.create_connection(("127.0.0.1", port), timeout=120) as connection:
                yield Firefox(connection)
        finally:
            process.terminate()


def test_from_an_upload_to_a_word_summary(firefox, address, tmp_path):
    counts = (("01", 0), (11, 100), (21, 50), (31, 0))
    rows = [f"Alder Creek,{year}-10-{day},{n}" for year in (2020, 2021) for day, n in counts]
    (tmp_path / "counts.csv").write_text("\n".join(["stream,date,count", *rows]))
    firefox.do("Navigate", url=address)
    firefox.shows("#trapezoid", "5,543")
    firefox.type("#file", str(tmp_path / "counts.csv"))
    firefox.shows("#how_read", "Surveys: 8.")
    firefox.type('[aria-label="Row 7, column 3"]', "0")
    firefox.click('[data-value="estimate"]')
    firefox.type("#survey_life", "12,5")
    firefox.shows("#answer", "(trapezoid) gives 840")
    firefox.type("#season", "2020")
    firefox.shows("#answer", "(trapezoid) gives 120")
    firefox.do("Refresh")
    firefox.shows("#trapezoid", "120")
    firefox.click('[data-value="downloads"]')
    firefox.click('#get_docx[href*="session"]')
    report = tmp_path / "report.docx"
    until(lambda: report.exists() and report.stat().st_size and not [*tmp_path.glob("*.part")])
    assert "Alder Creek" in text_of(report)
    assert "840" in text_of(report)
