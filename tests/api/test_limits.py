"""A file, an option and a setting must accept and refuse the same values."""

import pandas as pd
import pytest
from pydantic import ValidationError
from seasons import PLAIN
from typer.testing import CliRunner

import spawnest
from spawnest.cli import app
from spawnest.pipeline.settings import AssumptionRule


def accepts(attempt):
    try:
        attempt()
    except (spawnest.InputError, ValidationError):
        return False
    return True


@pytest.mark.filterwarnings("ignore::spawnest.InputWarning")
@pytest.mark.parametrize(
    ("name", "value", "allowed"),
    [
        *[("survey_life", x, ok) for x, ok in [(0, False), (0.5, True), (400, True), (401, False)]],
        *[("survey_life_sd", x, ok) for x, ok in [(-1, False), (0, True), (400, True)]],
        *[("detection", x, ok) for x, ok in [(0, False), (1, True), (1.1, False)]],
        *[("detection_sd", x, ok) for x, ok in [(0, True), (0.8, True), (1.1, False)]],
        *[("carcass_recovery", x, ok) for x, ok in [(0, False), (1, True), (1.1, False)]],
        *[("usual_peak", x, ok) for x, ok in [("10-25", True), ("10-32", False), ("10/11", False)]],
        *[("usual_peak_sd", x, ok) for x, ok in [(0, False), (90, True)]],
        *[("residents", x, ok) for x, ok in [(-1, False), (0, True)]],
        *[("leave_alive", x, ok) for x, ok in [(0, True), (30, False)]],
    ],
)
def test_every_way_in_has_the_same_limits(name, value, allowed):
    counts, option = pd.read_csv(PLAIN), f"--{name.replace('_', '-')}={value}"
    found = {
        "file": accepts(
            lambda: spawnest.check(counts.assign(**{name: value}), column={name: name})
        ),
        "keyword": accepts(lambda: spawnest.estimate(counts, method="peak", **{name: value})),
        "setting": accepts(lambda: AssumptionRule(**{name: value})),
        "option": not CliRunner()
        .invoke(app, ["estimate", str(PLAIN), "--method=peak", option])
        .exit_code,
    }
    assert found == dict.fromkeys(found, allowed)


@pytest.mark.parametrize("keywords", [{"survey_life": 0.7}, {"detection_sd": 0.8}])
def test_a_value_that_is_probably_the_detection_gets_a_warning(keywords):
    with pytest.warns(spawnest.InputWarning, match="not the detection"):
        spawnest.estimate(PLAIN, method="peak", **keywords)
