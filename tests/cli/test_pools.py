"""Pooling, totals and trends in the pipeline, and the forecast."""

import csv
import json
import shutil

import numpy as np
import pytest
import yaml
from scipy.stats import norm

from spawnest.models.curves import normal_run

pytestmark = pytest.mark.xdist_group("pools")

ODD_NAME = "=<b>Birch"
DAYS = np.arange(255, 330, 9)
KNOWN = ["--survey-life", 12, "--effort", "quick"]


def write_counts(folder, chum_years):
    rng = np.random.default_rng(1)
    series = [("Alder", "coho", year, 3000 * 0.8 ** (year - 2001)) for year in range(2001, 2007)]
    series += [(ODD_NAME, "coho", year, 900 * 0.8 ** (year - 2001)) for year in range(2001, 2006)]
    series += [("Alder", "chum", year, 500) for year in chum_years]
    with (folder / "counts.csv").open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["stream", "species", "year", "day of year", "count", "clarity"])
        for *key, fish in series:
            clarity = rng.normal(0, 1, DAYS.size).round(2)
            counts = rng.poisson(fish * normal_run(DAYS, 285, 10, 12) * np.exp(0.3 * clarity))
            table.writerows([*key, *row] for row in zip(DAYS, counts, clarity, strict=True))


def table(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.slow
def test_pools_totals_and_trends(spawnest, tmp_path, tmp_path_factory):
    write_counts(tmp_path, [2001, 2002])
    visibility = {"file": "counts.csv", "column": "clarity", "affects": "detection"}
    config = {
        "surveys": [{"file": "counts.csv", "survey_life": 12}],
        "methods": ["trapezoid", "pooled"],
        "covariates": [visibility | {"file": "clarity.csv", "species": "coho"}],
        "goals": [{"stream": "alder", "species": "coho", "fish": 1800}],
        "effort": "quick",
        "detail": "brief",
    }
    config["covariates"][0]["where"] = ["species=coho"]
    (tmp_path / "clarity.csv").write_bytes((tmp_path / "counts.csv").read_bytes())
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text(yaml.safe_dump(config))
    spawnest("run", "default", "trends", cwd=tmp_path)
    results = tmp_path / "results"

    trends = {(row["stream"], row["species"]): row for row in table(results / "trends.csv")}
    assert float(trends["All streams", "coho"]["rate"]) == pytest.approx(-0.2, abs=0.05)
    assert trends["Alder", "chum"]["flags"] == "few_seasons"
    last = table(results / "totals.csv")[-1]
    assert (last["unsurveyed"], last["flags"]) == (f"'{ODD_NAME}", "streams_filled")
    assert float(last["lower"]) < 3900 * 0.8**5 < float(last["upper"])
    first, *_, last = table(results / "goals.csv")
    assert float(first["chance"]) > 0.9
    assert float(last["estimate"]) == pytest.approx(3000 * 0.8**5, rel=0.15)
    sd = np.log(float(last["upper"]) / float(last["lower"])) / (2 * norm.ppf(0.95))
    expected = norm.sf(np.log(1800 / float(last["estimate"])) / sd)
    assert float(last["chance"]) == pytest.approx(expected, abs=0.03)
    (effect,) = table(results / "effects.csv")
    assert float(effect["effect"]) == pytest.approx(0.3, abs=0.08)
    for page in ("full-report.html", "trends/report.html"):
        text = (results / page).read_text(encoding="utf-8")
        assert "Better with it" in text
        assert "&lt;b&gt;Birch" in text
        assert ODD_NAME not in text

    direct = ["estimate", "counts.csv", "--where", "species=chum", "--method", "pooled", *KNOWN]
    rows = spawnest(*direct, "--format", "csv", cwd=tmp_path).stdout.splitlines()
    assert len(rows) == 1 + 2
    assert set(rows) < set((results / "escapement.csv").read_text("utf-8").splitlines())

    before = {path: path.stat().st_mtime_ns for path in results.rglob("*.npz")}
    write_counts(tmp_path, [2001, 2002, 2003])
    spawnest("run", "trends", cwd=tmp_path)
    assert "Alder, chum: 2003" in (results / "full-report.html").read_text(encoding="utf-8")
    redone = [p for p in results.rglob("*.npz") if before.get(p) != p.stat().st_mtime_ns]
    assert sorted(path.name for path in redone) == ["draws.npz", "log_fish.npz"]
    assert all("chum" in str(path.relative_to(results)) for path in redone)

    # Without `pooled`, trends are still made on request. A truncated file of draws is made again.
    draws = max(redone, key=lambda path: path.name == "draws.npz")
    whole = draws.read_bytes()
    draws.write_bytes(whole[:1000])
    config["methods"] = ["trapezoid"]
    (tmp_path / "config/config.yaml").write_text(yaml.safe_dump(config))
    dropped = shutil.copytree(tmp_path, tmp_path_factory.mktemp("dropped") / "project")
    spawnest("run", "results/trends.csv", cwd=tmp_path)
    assert draws.read_bytes() == whole
    assert (
        "trends.csv"
        not in spawnest("run", "results/clean/surveys.csv", "--", "--force", cwd=tmp_path).stderr
    )
    assert draws.exists()
    assert (results / "trends.csv").exists()

    # If nobody asks for them, they are moved aside with everything else that pooling made.
    old_population = dropped / "results/population/alder-0123456789ab"
    old_population.mkdir(parents=True)
    (old_population / "years.csv").touch()
    assert "trends.csv" in spawnest("run", "results/clean/surveys.csv", cwd=dropped).stderr
    (moved,) = (path for path in dropped.glob("results/outdated/*") if path.is_dir())
    for name in ("trends.csv", "totals.csv", "trends/report.html", "pools", "population"):
        assert (moved / name).exists()
        assert not (dropped / "results" / name).exists()
    assert not list(dropped.glob("results/seasons/*/pooled"))


@pytest.mark.slow
def test_a_forecast_narrows_as_the_run_goes_on(spawnest, tmp_path):
    write_counts(tmp_path, [])
    ask = ["forecast", tmp_path / "counts.csv", "--where", "stream=Alder", *KNOWN, "--goal", 3000]
    early, late = (
        json.loads(spawnest(*ask, "--as-of", day, "--format", "json").stdout)[0]
        for day in ("2006-10-01", "2006-10-28")
    )
    assert "early_in_run" in early["flags"]
    assert early["arrived"] < 0.25 < 0.75 < late["arrived"]
    assert early["upper"] / early["lower"] > late["upper"] / late["lower"]
    assert late["lower"] < 3000 * 0.8**5 < late["upper"]
    assert late["chance"] < 0.05
    assert "no survey by 1990-01-01" in spawnest(*ask, "--as-of", "1990-01-01", status=2).stderr
