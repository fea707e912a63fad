import os
import re
import shutil
import signal
import subprocess
import sys

import pytest

from spawnest.data.stated import Assumptions
from spawnest.errors import InputError
from spawnest.evidence.filling import fill_blanks
from spawnest.pipeline.published import published_file
from spawnest.reading.drafting import read_surveys


@pytest.fixture(scope="session")
def published():
    """Finds a published file. Without it a test fails in CI, and is skipped elsewhere."""

    def find(name):
        try:
            return published_file(name)
        except InputError as error:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(str(error))

    return find


@pytest.fixture(scope="session")
def weir_data(published):
    published("spwnr/SPAWNER_COUNTS.csv")
    published("spwnr/Pink_Tb2_Millar.csv")


@pytest.fixture(scope="session")
def irish_creek(published):
    (season,) = read_surveys(published("spawnest-2017/auto_load.csv")).seasons
    return fill_blanks(
        season,
        Assumptions.of(survey_life=18.1, survey_life_sd=1.8, detection=0.499, detection_sd=0.05),
    )


@pytest.fixture(scope="session")
def spawnest():
    """Runs the command line as a user would, and checks its exit status."""

    def run(*words, status=0, cwd=None):
        command = [sys.executable, "-m", "spawnest", *map(str, words)]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", cwd=cwd, check=False)
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        # Whichever test first needs a kernel gets this line.
        done.stderr = re.sub("(?m)^Compiling the model.*\n", "", done.stderr)
        return done

    return run


@pytest.fixture(scope="session")
def pages_of(tmp_path_factory):
    """Returns the text of each page of a Word summary, after a check that it has no code."""
    if not (shutil.which("soffice") and shutil.which("pdftotext")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Needs LibreOffice and pdftotext.")
    folder = tmp_path_factory.mktemp("office")

    def convert(document):
        office = ["soffice", f"-env:UserInstallation={folder.as_uri()}", "--headless"]
        to_pdf = [*office, "--convert-to", "pdf", "--outdir", folder, document]
        subprocess.run(to_pdf, check=True, capture_output=True)
        text = subprocess.check_output(
            ["pdftotext", folder / f"{document.stem}.pdf", "-"], text=True
        )
        assert not re.findall(r"\w+_\w+|--\w+|`|by the method", text)
        return [" ".join(page.split()) for page in text.split("\f")[:-1]]

    return convert


@pytest.fixture(scope="session", autouse=True)
def commands_receive_signals():
    """A command inherits an ignored signal, as under `nohup` or `&`, but not a handler."""
    for number in (signal.SIGINT, getattr(signal, "SIGHUP", None)):
        if number and signal.getsignal(number) is signal.SIG_IGN:
            signal.signal(number, lambda *_: None)
