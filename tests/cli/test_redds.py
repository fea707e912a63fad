"""Redds go all the way through a project: the record, the reports, the exports and the trends."""

import csv
import io
import math

import numpy as np
import pytest
from scipy import stats


def write_redds(path, years, species="steelhead", with_live=False):
    rows = [
        ["stream", "species", "reach", "year", "day of year", "new redds", *["live"] * with_live]
    ]
    for year in years:
        days = np.arange(60, 150, 7)
        new = np.round(
            200 * 0.8 ** (year - 2015) * np.diff(stats.norm.cdf(days, 100, 12), prepend=0)
        )
        for day, count in zip(days, new, strict=True):
            rows.append(["Alder", species, "=<b>1", year, day, count, *[3 * count] * with_live])
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.slow
def test_a_project_of_redds(spawnest, tmp_path):
    spawnest("init", "--empty", project := tmp_path / "project")
    config = project / "config/config.yaml"
    config.write_text(config.read_text().replace("effort: standard", "effort: quick"))
    write_redds(file := tmp_path / "redds.csv", range(2015, 2021))
    given = ["--redd-detection=0.8", "--fish-per-redd=2", "--hatchery-share=0.25"]
    spawnest("add", file, *given, "--hatchery-share-sd=0.1", cwd=project)
    spawnest("run", "trends", cwd=project)
    results = project / "results"
    first, *_ = record = table((results / "record.csv").read_text())
    assert (first["basis"], first["usual_method"]) == ("redds", "redd-sum")
    assert float(first["estimate"]) == pytest.approx(500, rel=0.03)
    direct = spawnest("estimate", file, *given, "--effort=quick", "--method=redds", "--format=csv")
    assert [row["estimate"] for row in table(direct.stdout)] == [row["estimate"] for row in record]
    assert float(table((results / "trends.csv").read_text())[0]["rate"]) == pytest.approx(
        -0.2, abs=0.03
    )
    page = (results / "full-report.html").read_text(encoding="utf-8")
    assert "=&lt;b&gt;1" in page
    assert "=<b>1" not in page
    exported = table(spawnest("export", "streamnet", cwd=project).stdout)[0]
    assert int(exported["NOSAEJ"]) == round(0.75 * float(first["estimate"]))
    below = math.hypot(
        math.log(float(first["estimate"]) / float(first["lower"])), 1.645 * 0.1 / 0.75
    )
    lower = 0.75 * float(first["estimate"]) * math.exp(-below)
    assert int(exported["NOSAEJLowerLimit"]) == pytest.approx(lower, abs=1)
    assert float(exported["pHOSejUpperLimit"]) == pytest.approx(0.25 + 1.645 * 0.1, abs=0.001)

    spawnest("finalize", "--season", 2015, cwd=project)
    file.write_text(file.read_text().replace("2015,102,", "2015,102,1"))
    assert "new_redds" in spawnest("update", file, cwd=project).stdout
    write_redds(both := tmp_path / "both.csv", [2020], "chinook", with_live=True)
    spawnest("add", both, "--survey-life=10", "--fish-per-redd=2.2", cwd=project)
    spawnest("run", cwd=project)
    chinook, final, *_ = table((results / "record.csv").read_text())
    assert (chinook["basis"], final["estimate"]) == ("combined", first["estimate"])
    assert "counts of redds" in (results / "changes.csv").read_text()


def test_the_methods_give_the_uncertainty_that_made_the_interval(spawnest, tmp_path):
    rows = [f"2021-10-{day:02},{new}" for day, new in ((1, 1), (8, 12), (15, 30), (22, 7), (29, 0))]
    (tmp_path / "redds.csv").write_text("\n".join(["Date,New redds", *rows]))
    options = ["--fish-per-redd=2", "--effort=quick", "--output=report.html"]
    spawnest("estimate", "redds.csv", *options, cwd=tmp_path)
    text = " ".join((tmp_path / "report.html").read_text(encoding="utf-8").split())
    assert "per redd was 2. Where its uncertainty was not measured" in text
    assert "a factor of 1.9" in text
