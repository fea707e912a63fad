import csv
import json
import math
import subprocess
import sys
from pathlib import Path

import pytest
from seasons import EXAMPLE, PLAIN

from spawnest.pipeline.settings import load_settings

TRAPEZOID = ["--method", "trapezoid", "--survey-life", 12.8, "--detection", 0.7]
SET = [
    f"--set={pair}"
    for pair in ["theta=0.8", "a0=-17.5", "a1=12.4", "a2=-15.3", "mu0=0.04", "mu1=0.06", "rho=0.7"]
]
LIKELIHOOD = ["likelihood", PLAIN, "--method", "state-space-2017", "--start", "2021-09-17", *SET]


def test_estimate_in_each_format(spawnest):
    header, row = spawnest("estimate", PLAIN, *TRAPEZOID, "--format", "csv").stdout.splitlines()
    assert header == (
        "stream,species,survey_type,season,method,estimate,lower,upper,level,surveys,flags,basis,"
        "redds,redds_se,natural_spawners,natural_cv,hatchery_spawners,hatchery_cv"
    )
    (record,) = json.loads(spawnest("estimate", PLAIN, *TRAPEZOID, "--format", "json").stdout)
    assert record["estimate"] == float(row.split(",")[5]) == pytest.approx(254.79, abs=0.005)
    assert record["flags"] == "detection_sd_assumed;survey_life_sd_assumed"
    table = spawnest("estimate", PLAIN, *TRAPEZOID).stdout
    assert " 255 " in table
    assert "no stated uncertainty" in table


def test_seasons_that_cannot_be_estimated_do_not_stop_the_rest(spawnest, tmp_path):
    file = tmp_path / "counts.csv"
    file.write_text(PLAIN.read_text() + "2022-10-07,0\n2022-10-17,0\n2023-10-20,14\n")
    done = spawnest("estimate", file, "--survey-life", 12.8, "--effort", "quick", "--format", "csv")
    rows = {(row["season"], row["method"]): row for row in csv.DictReader(done.stdout.splitlines())}
    assert float(rows["2021", "state-space"]["estimate"]) > 0
    assert float(rows["2023", "trapezoid"]["estimate"]) == pytest.approx(14)
    assert rows["2022", "state-space"]["estimate"] == ""
    assert "no_fish" in rows["2022", "state-space"]["flags"]
    assert float(rows["2023", "state-space"]["estimate"]) > 14
    assert "single_survey" in rows["2023", "state-space"]["flags"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("date,fog\n2021-10-07,yes\n", ["count", "--column"]),
        ("date,count\n2021-10-07,2\n2021-13-45,3\n", ["row 3", "2021-13-45"]),
        ("date,count\n2021-10-07,2\n2021-10-15,-3\n", ["row 3", "-3"]),
        ("date,count,detection\n2021-10-07,2,0.5\n2021-10-15,3,1.4\n", ["row 3", "1.4"]),
        ("date,count,detection\n2021-10-07,2,0\n2021-10-15,3,0.5\n", ["row 2", "detection"]),
    ],
)
def test_a_bad_file_is_named_with_its_row(spawnest, tmp_path, text, words):
    (tmp_path / "counts.csv").write_text(text)
    done = spawnest("estimate", tmp_path / "counts.csv", *TRAPEZOID, status=2)
    assert not done.stdout
    for word in ["counts.csv", *words]:
        assert word in done.stderr


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["estimate", PLAIN], "--survey-life"),
        (["estimate", PLAIN, "--survey-life", "nan"], "--survey-life"),
        (["estimate", PLAIN, *TRAPEZOID, "--detection", 70], "70% is 0.7"),
        (["estimate", PLAIN, *TRAPEZOID, "--level", 90], "--level"),
        (["estimate", PLAIN, "--method", "trapeze"], "trapezoid"),
        (LIKELIHOOD[:-1], "--set rho=VALUE"),
        ([*LIKELIHOOD, "--set", "mu0=-1"], "mu0"),
        ([*LIKELIHOOD, "--set", "a0=900"], "a0"),
        ([*LIKELIHOOD, "--start", "2021-11-01"], "--start"),
        (["run"], "spawnest init"),
        (["run", "everything"], "default"),
    ],
)
def test_bad_usage_names_the_way_out(spawnest, tmp_path, words, named):
    assert named in spawnest(*words, status=2, cwd=tmp_path).stderr


@pytest.mark.parametrize("chosen", ["auto", "bootstrap", "guided"])
def test_likelihood_gives_the_reference_value(spawnest, chosen):
    found = json.loads(spawnest(*LIKELIHOOD, "--filter", chosen, "--format", "json").stdout)
    assert found["loglik"] == pytest.approx(-34.1913, abs=1e-4 + 4 * found["se"])
    assert (found["se"] == 0) == (chosen == "auto")
    assert found["seconds"] > 0


def test_likelihood_is_never_floored(spawnest):
    done = spawnest(*LIKELIHOOD, "--set", "a0=-60", "--filter", "bootstrap", "--format", "json")
    assert json.loads(done.stdout)["loglik"] == -math.inf
    assert "2021-10-07" in done.stderr


def test_init_overwrites_nothing(spawnest, tmp_path):
    spawnest("init", tmp_path)
    assert "Patrick Thompson" in (tmp_path / "resources/example/README.md").read_text()
    (tmp_path / "config/config.yaml").write_text("seed: 7")
    assert "already exists" in spawnest("init", tmp_path, status=2).stderr
    assert (tmp_path / "config/config.yaml").read_text() == "seed: 7"


def test_a_name_is_written_as_utf8_whatever_the_locale(spawnest, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    (tmp_path / "counts.csv").write_text("stream,date,count\nŁosoś,2021-10-01,5\n", "utf-8")
    assert "Łosoś" in spawnest("check", tmp_path / "counts.csv", "--format", "csv").stdout


@pytest.mark.skipif(
    not Path("/dev/full").exists(), reason="There is no device that is always full."
)
@pytest.mark.parametrize(
    "words", [["check", PLAIN], ["check", EXAMPLE, "--format=json"], ["--help"]]
)
def test_a_full_disk_behind_standard_output_gives_a_message(words):
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "spawnest", *words]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert done.returncode == 2
    assert done.stderr.startswith("The output could not be written: No space left on device.")
    assert len(done.stderr.splitlines()) == 1


def test_an_empty_project_has_no_example(spawnest, tmp_path):
    assert "spawnest add" in spawnest("init", tmp_path, "--empty").stdout
    settings = load_settings(tmp_path)
    assert settings.surveys == settings.assumptions == []
    assert "recommended" in settings.methods
    assert not (tmp_path / "resources").exists()
