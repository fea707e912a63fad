import csv
import io
import json

import pytest
from seasons import EXAMPLE, PLAIN

FEW = ("--surveys", 1, "--surveys", 6, "--spacing", 10)


def test_power_gives_a_table_a_plot_and_the_cheapest_design(spawnest, tmp_path):
    done = spawnest("power", *FEW, cwd=tmp_path)
    assert "cheapest design that reaches 80% is 6 surveys a year, 10 days apart" in done.stdout
    assert "--run-cv" in done.stderr
    assert (tmp_path / "power.png").read_bytes().startswith(b"\x89PNG")
    as_csv = spawnest("power", *FEW, "--run-cv", 1, "--format", "csv", cwd=tmp_path)
    rows = list(csv.DictReader(io.StringIO(as_csv.stdout)))
    assert [row["method"] for row in rows] == ["peak", "peak", "mean", "trapezoid", "census"]
    assert all(0.2 < float(row["power"]) < 0.6 for row in rows)


@pytest.mark.slow
def test_power_takes_the_run_from_a_file_and_options_win(spawnest, tmp_path):
    words = (EXAMPLE, "--survey-life", 15.5, "--spread", 9, *FEW, "--format", "json")
    found = json.loads(spawnest("power", *words, cwd=tmp_path).stdout)
    assert (found["question"]["spread"], found["question"]["survey_life"]) == (9, 15.5)
    assert 10_000 < found["question"]["escapement"] < 20_000
    assert found["cheapest"] is None


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (("--surveys", 30, "--spacing", 14), "--spacing 14"),
        (("--decline", 40), "--decline"),
        (("--decline", 0.2, "--threshold", 0.3), "--threshold 0.3"),
        (("--years", 2), "--years"),
        (("--detection", "nan"), "--detection"),
        (("--plot", "counts.csv"), "--plot"),
        ((EXAMPLE,), "--survey-life"),
        ((PLAIN, "--survey-life", 12), "three seasons"),
    ],
)
def test_an_impossible_design_names_its_setting(spawnest, tmp_path, words, named):
    assert named in spawnest("power", *words, status=2, cwd=tmp_path).stderr
    assert not list(tmp_path.iterdir())


def test_timing_ranks_five_models(spawnest):
    done = spawnest("timing", PLAIN, "--format", "csv")
    rows = list(csv.DictReader(io.StringIO(done.stdout)))
    behind = [float(row["delta_aicc"]) for row in rows]
    assert (len(rows), behind[0], behind) == (5, 0, sorted(behind))
    assert "--survey-life" in done.stderr
    assert "mixture-0.7" in spawnest("timing", PLAIN, "--as-published").stdout
