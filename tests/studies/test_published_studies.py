"""The studies of Holt (2006) and of Szerlong and Rundio (2008), and their reports."""

import re

import numpy as np
import pandas as pd
import pytest
from seasons import ROOT, make_season

from spawnest.analysis.estimating import estimate_season
from spawnest.design.simulated_surveys import Runs, Stream
from spawnest.evidence.estimator import FitOptions
from spawnest.reports.notebook import render
from spawnest.studies.frames import write_frame
from spawnest.studies.holt import trials
from spawnest.studies.holt.published import BASELINE, PublishedPower
from spawnest.studies.holt.scenarios import SCENARIOS
from spawnest.studies.holt.table import PowerTable
from spawnest.studies.szerlong import study as szerlong


def page_of(study, folder):
    render(ROOT / f"workflow/notebooks/{study}.py", folder / "report.html", "Title")
    return re.sub('"data:[^"]*"', "", (folder / "report.html").read_text(encoding="utf-8"))


@pytest.mark.slow
def test_holts_baseline_is_reproduced():
    batches = [name for name in trials.batches("standard") if name.startswith("baseline")]
    figures = trials.summarise(pd.concat(trials.run_batch(name, 1) for name in batches))
    table = PowerTable(figures)
    assert set(figures.trials) == {1000}
    for claim in BASELINE:
        power, se = table.power(*claim[:3])
        shortfall = claim.power / 100 - power
        assert (shortfall if claim.relation == "over" else abs(shortfall)) < 0.07 + 2 * se, claim
    assert not table.agrees_with(PublishedPower("baseline", "peak", 1, "over", 60))
    assert (figures.rate_bias.abs() < 0.03 + 3 * figures.rate_bias_se).all()
    false_alarms = figures.groupby("test").false_alarms.mean()
    assert false_alarms.to_dict() == pytest.approx(
        {"calibrated": 0.2, "published": 0.29}, abs=0.025
    )


@pytest.mark.parametrize("method", ["peak", "mean", "trapezoid", "hilborn"])
def test_the_studys_indices_are_the_estimators_that_users_run(method):
    rng, scenario = np.random.default_rng(1), SCENARIOS["baseline"]
    runs = Runs.draw(Stream(survey_life_cv=0), 1, 1, rng)
    days = trials.survey_days(scenario, 8, (1, 1), rng).round()
    counts = runs.count(days, rng)
    season = make_season(days[0, 0], counts[0, 0], detection=0.865, survey_life_sd=1.28)
    theirs = estimate_season(season, method, FitOptions(hilborn_errors="poisson")).estimate
    if method == "hilborn":
        assert trials._hilborn(scenario, days[0], counts[0])[0] == pytest.approx(theirs)
    else:
        assert runs.index(method, days, counts)[0, 0] == pytest.approx(theirs)


def test_a_failed_fit_is_counted_and_its_trial_goes_on():
    index = np.exp(-0.1 * np.arange(10.0))[None].repeat(2, 0)
    index[0, 4] = np.nan
    tally, _ = trials._tallies(index, -0.1)
    assert (tally["trials"], tally["alarms"], tally["years_without_index"]) == (2, 2, 1)


@pytest.mark.slow
def test_holts_report_has_figures_4_to_12(monkeypatch, tmp_path):
    monkeypatch.setattr(trials, "_TRIALS", 4)
    monkeypatch.setattr(trials, "_STATE_SPACE_TRIALS", 1)
    tallies = pd.concat(trials.run_batch(name, 1) for name in trials.batches("quick"))
    write_frame(tmp_path / "figures.csv", trials.summarise(tallies))
    write_frame(tmp_path / "examples.csv", trials.example_trends(1))
    page = page_of("holt", tmp_path)
    assert re.findall(r"<figcaption>Figure (\d+)", page) == list(map(str, (5, 4, *range(6, 13))))
    assert "<td>State-space</td>" in page
    assert not re.search(r"\bnan\b", page)


def test_szerlongs_table_2_is_reproduced_with_theta0_fixed():
    table = szerlong.summarise_table(szerlong.run_batch("table-pinned", 1, "quick"))
    row = table.set_index("parameter").loc["escapement"]
    assert row.p50 == pytest.approx(szerlong.PUBLISHED_TABLE["escapement"][1], rel=0.07)
    assert row.with_theta1 > 0.95


@pytest.mark.slow
def test_szerlongs_report_has_the_grid_of_sixty(monkeypatch, tmp_path):
    monkeypatch.setitem(szerlong._SERIES, "quick", 4)
    fits = pd.concat(szerlong.run_batch(name, 1, "quick") for name in szerlong.batches())
    grid = szerlong.summarise_grid(fits)
    assert (grid.choice == "main").sum() == 60
    write_frame(tmp_path / "grid.csv", grid)
    table = szerlong.summarise_table(fits)
    write_frame(tmp_path / "table.csv", table)
    page = page_of("szerlong", tmp_path)
    ours = table.set_index(["choice", "parameter"]).loc["main", "escapement"]
    assert all(f">{fish:,.0f}" in page for fish in (ours.p5, ours.p50, ours.p95))
    assert not re.search(r"\b(nan|inf)\b", page)
