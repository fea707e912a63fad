"""The studies of Holt (2006), Szerlong and Rundio (2008) and Scheuerell (2019)."""

import re

import numpy as np
import pandas as pd
import pytest
from markupsafe import escape
from seasons import ROOT, make_season

from spawnest.analysis.estimating import estimate_season
from spawnest.design.simulated_surveys import Runs, Stream
from spawnest.evidence.estimator import FitOptions
from spawnest.pipeline.published import is_at_hand
from spawnest.pipeline.store.populations import write_fit
from spawnest.population.fit import Checks, Fit, Loo, Mixing
from spawnest.reports.notebook import render
from spawnest.studies.claims import Claim
from spawnest.studies.frames import write_frame
from spawnest.studies.holt import trials
from spawnest.studies.holt.published import BASELINE_POWER
from spawnest.studies.holt.readings import READINGS
from spawnest.studies.holt.scenarios import SCENARIOS, YEARS, Scenario
from spawnest.studies.holt.table import PowerTable
from spawnest.studies.szerlong import study as szerlong
from spawnest.studies.willamette import study as willamette


def page_of(study, folder):
    render(ROOT / f"workflow/notebooks/{study}.py", folder / "report.html", "Title", 1, "quick")
    return re.sub('"data:[^"]*"', "", (folder / "report.html").read_text(encoding="utf-8"))


@pytest.mark.slow
def test_holts_baseline_is_reproduced():
    batches = [name for name in trials.batches("standard") if name.startswith("baseline")]
    figures = trials.summarise(pd.concat(trials.run_batch(name, 1) for name in batches))
    table = PowerTable(figures)
    assert set(figures.trials) == {1000}
    for method, surveys, stated in BASELINE_POWER:
        assert Claim("", "", str(stated), table.power("baseline", method, surveys)).agrees()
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


@pytest.mark.parametrize(
    ("scenario", "gap"),
    [
        (Scenario(), 84 / 5),
        (READINGS["span_77"].baseline, 77 / 5),
        (READINGS["short_gaps"].baseline, 84 / 6),
    ],
)
def test_six_surveys_have_the_gaps_that_a_reading_names(scenario, gap):
    days = trials.survey_days(scenario, 6, (20, 10), np.random.default_rng(1))
    assert np.diff(days) == pytest.approx(gap)


def test_random_weeks_have_one_survey_each():
    days = trials.survey_days(Scenario(spacing="weeks"), 8, (20, 10), np.random.default_rng(1))
    assert (np.diff(days) > 0).all()
    assert (days[..., 2:] - days[..., :-2] > 7).all()
    assert np.ptp(days, axis=-1).max() < 77


def test_independent_priors_give_the_posterior_of_a_bayesian_regression():
    design = np.column_stack([np.ones(10), np.arange(10)])
    covariance = np.linalg.inv(design.T @ design)
    posterior = np.linalg.inv(design.T @ design + np.diag(1 / np.diag(covariance)))
    expected = np.sqrt(posterior[1, 1] / (covariance[1, 1] / 2))
    assert trials.separate_priors_factor(10) == pytest.approx(expected)


def test_the_error_of_the_fewest_years_is_the_error_of_power_over_its_slope():
    case = {"method": "mean", "test": "published", "surveys": 8, "power_se": 0.02}
    rows = [case | {"scenario": f"years_{n}", "power": 0.805 + 0.01 * (n - 12)} for n in YEARS]
    years, se = PowerTable(pd.DataFrame(rows)).least("years", "mean")[8]
    assert (years, se) == (12, pytest.approx(2, abs=0.1))


@pytest.mark.slow
def test_holts_report_has_its_claims_and_figures(monkeypatch, tmp_path):
    monkeypatch.setattr(trials, "_TRIALS", 4)
    monkeypatch.setattr(trials, "_STATE_SPACE_TRIALS", 1)
    tallies = pd.concat(trials.run_batch(name, 1) for name in trials.batches("quick"))
    write_frame(tmp_path / "figures.csv", trials.summarise(tallies))
    write_frame(tmp_path / "examples.csv", trials.example_trends(1))
    page = page_of("holt", tmp_path)
    assert re.findall(r"<figcaption>Figure (\d+)", page) == list(map(str, (5, 4, *range(6, 13), 1)))
    assert page.index("claims that we can check") < page.index("<figure>")
    assert page.count("<td>Table 8") == 25 + 26 + 1  # Its two halves, and the list of tables.
    assert all(str(escape(reading.label)) in page for reading in READINGS.values())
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
    assert page.count("<td>Table 2</td>") == 25 + 10 + 2  # Its two parts, its input, and the list.
    assert not re.search(r"\b(nan|inf)\b", page)


def made_up_fit(returns, rng):
    """Return a fit whose draws lie around the published values and the observed counts."""
    centres = {"alpha": 1.6, "beta": 5e-5, "capacity": 9000, "gamma": -0.0095, "phi": 0.1}
    centres |= {"process_sd": 0.3, "observation_sd": 0.2}
    parameters = {name: at * rng.lognormal(0, 0.2, (4, 100)) for name, at in centres.items()}
    fish = returns.escapement * rng.lognormal(0, 0.1, (400, returns.years.size))
    series = {
        "spawners": fish,
        "recruits": 0.9 * fish[:, : returns.broods],
        "forecast": fish[:, :3],
    }
    series["process_errors"] = rng.normal(0, 0.3, (400, returns.broods))
    loo = Loo(rng.normal(340, 3), 60, 50, rng.random(35).tolist())
    mixing = dict.fromkeys(parameters, Mixing(1, 1000))
    return Fit(parameters, series, Checks(mixing, 0, loo, rng.normal(size=(5, 3)).tolist()))


@pytest.mark.slow
@pytest.mark.skipif(not all(map(is_at_hand, willamette.FILES.values())), reason="needs the data")
def test_the_willamette_report_judges_each_claim_by_its_fits(tmp_path):
    returns, rng = willamette.returns_of("25"), np.random.default_rng(1)
    for model in willamette.MODELS:
        for suffix in willamette.SUFFIXES.values():
            write_fit(tmp_path / f"fits/{model}{suffix}.npz", made_up_fit(returns, rng))
    page = page_of("willamette", tmp_path)
    misses, hits, unchecked = re.split("<h3[^>]*>Claims that", page)[1:]
    assert "Broods of 2005 to 2007" in misses
    assert "Productivity, recruits per spawner: median" in hits
    assert "Years whose count lies" in hits
    assert unchecked.count("its excess over the best") == 33
    assert not re.search(r"\bnan\b", page)
