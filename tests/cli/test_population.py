"""From survey counts, through escapements, to a population model."""

import csv
import sys

import numpy as np
import pytest
import yaml

from spawnest import extras
from spawnest.cli import main
from spawnest.models.curves import normal_run
from spawnest.models.default.simulation import simulate_counts
from spawnest.population.simulation import TRUTH, simulate_population

DAYS, NAME = np.arange(262, 325, 10), "=<b>Alder {coho}"


def write(path, header, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header, *rows])


def table(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.slow
def test_from_survey_counts_to_a_population(spawnest, tmp_path, monkeypatch):
    monkeypatch.setitem(TRUTH, "gamma", 0)
    rng = np.random.default_rng(1)
    known = simulate_population(24, "ar1", rng)
    years, surveys = known.returns.years, []
    for year, fish in zip(years, known.spawners, strict=True):
        counts = simulate_counts(fish * normal_run(DAYS, rng.normal(285, 3), 9, 12), 0.15, rng)
        surveys += [("Alder", year, *row) for row in zip(DAYS, counts, strict=True) if year != 2003]
    write(tmp_path / "counts.csv", ["stream", "year", "day of year", "count"], surveys)
    write(tmp_path / "ages.csv", ["year", 3, 4, 5], np.column_stack([years, known.returns.ages]))
    write(
        tmp_path / "catch.csv",
        ["year", "catch"],
        zip(years, known.returns.harvest.round(), strict=True),
    )
    files = {"ages": {"file": "ages.csv"}, "harvest": {"file": "catch.csv"}}
    sure = {"survey_life": 12, "survey_life_sd": 0.6, "detection": 1, "detection_sd": 0.05}
    config = {
        "surveys": [{"file": "counts.csv", **sure}],
        "populations": [{"name": NAME, "escapement": {"stream": "Alder"}, **files}],
        "effort": "quick",
    }
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text(yaml.safe_dump(config))
    assert "population/report.html" in spawnest("run", "population", cwd=tmp_path).stdout

    (folder,) = tmp_path.glob("results/population/b-alder-coho-*")
    found = {row["parameter"]: row for row in table(folder / "parameters.csv")}
    assert "observation_sd" not in found
    for name in ("alpha", "beta"):
        assert float(found[name]["lower"]) < TRUTH[name] < float(found[name]["upper"])
    spawners = [row for row in table(folder / "years.csv") if row["quantity"] == "spawners"]
    errors = np.log([float(row["median"]) for row in spawners] / known.spawners)
    assert np.sqrt(np.mean(errors**2)) < 0.2
    for page in (folder / "report.html", folder.parent / "report.html"):
        text = page.read_text(encoding="utf-8")
        assert "&lt;b&gt;Alder" in text
        assert NAME not in text


def test_without_the_extra_the_target_says_what_to_install(spawnest, tmp_path, monkeypatch, capsys):
    spawnest("init", tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    for words, extra in ((["run", "willamette"], "population"), (["app"], "app")):
        monkeypatch.setattr(sys, "argv", ["spawnest", *words])
        with pytest.raises(SystemExit, match="2"):
            main()
        assert f"pip install '.[{extra}]'" in capsys.readouterr().err
