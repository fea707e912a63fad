import os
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
        return done

    return run
