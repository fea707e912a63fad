"""Tests of the study of what carcasses, known seasons and usual timing add."""

import math

import numpy as np
import pandas as pd
import pytest
from seasons import ROOT

from spawnest.analysis.estimating import estimate_season
from spawnest.data.estimate import Result
from spawnest.data.season import SeasonKey
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.live.trapezoid import trapezoid_escapement
from spawnest.reports.notebook import render
from spawnest.studies.frames import write_frame
from spawnest.studies.validation.evidence import batches, borrowed_series, trials
from spawnest.studies.validation.evidence.summary import TRIALS, summarise_evidence
from spawnest.studies.validation.real_runs import PASSAGE_ARCHIVE


def test_borrowed_values_agree_with_the_published_ones(weir_data):
    """Bue and others (1998) give detections on foot of 0.49 to 0.97, with a median of 0.72."""
    on_foot = list(borrowed_series._measured()[2].values())
    assert np.quantile(on_foot, [0, 0.5, 1]) == pytest.approx([0.49, 0.72, 0.97], abs=0.005)
    aerial = borrowed_series.aerial_pinks()
    errors = np.log([trapezoid_escapement(known.season) / known.truth for known in aerial])
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(0.49, abs=0.005)
    assert len(borrowed_series.pinks_on_foot()) == 14


def test_weekly_walks_skip_interpolated_days_and_sum_the_carcasses():
    days, key = np.arange(15.0), SeasonKey("Irish", "pink", "foot", 1990)
    daily = borrowed_series.DailyWalks(key, days, 10 * days, np.ones(15), days != 7, 100)
    summed, one_day = (borrowed_series.weekly_walks(daily, 0, s).season for s in (True, False))
    assert list(summed.counts) == [0, 60, 140]
    assert (list(summed.new_dead), list(one_day.new_dead)) == ([1, 6, 8], [1, 1, 1])


def rows(trial, case, trapezoid, model, flags=""):
    shared = {"trial": trial, "case": case, "stream": case, "species": "", "season": 2001}
    shared |= {"surveys": 5, "truth": 100.0, "saw_fish": trapezoid > 0, "level": 0.9}
    return [
        shared
        | {"method": method, "estimate": fish, "lower": fish / 1.5, "upper": fish * 1.5}
        | {"flags": flags}
        for method, fish in (("trapezoid", trapezoid), ("state-space", model))
    ]


def test_the_summary_matches_a_calculation_by_hand():
    estimates = [
        *rows("weekly", "a", 400, 200),
        *rows("weekly", "b", 25, 100),
        *rows("weekly", "blank", 1, math.nan),
        *rows("weekly", "no fish", 0, math.nan),
        *rows("tenfold", "a", 900, 220, "odd_count"),
        *rows("tenfold", "b", 900, 70),
    ]
    weekly, tenfold = summarise_evidence(pd.DataFrame(estimates), 1).itertuples()
    assert (weekly.seasons, weekly.blank, weekly.no_fish, weekly.coverage) == (2, 1, 1, 0.5)
    assert weekly.rmse_ratio == pytest.approx(math.sqrt(0.5) / 2)
    assert weekly.bias_log == pytest.approx(math.log(2) / 2)
    moves = (tenfold.median_move, tenfold.median_absolute_move)
    assert (tenfold.odd_count, *moves) == pytest.approx((0.5, -0.1, 0.2))


@pytest.fixture
def without_fits(weir_data, published, monkeypatch):
    """Replace each fit by the trapezoid, and return the list of the pools that were asked for."""
    published(PASSAGE_ARCHIVE)
    pools = []

    def alone(season, method, options):
        found = estimate_season(season, "trapezoid", options)
        return type(found)(**vars(found) | {"method": method})

    def pool(seasons, options, stored):
        pools.append(seasons)
        # A known season is given its own total, so scoring one would show as an error of zero.
        fish = {s.key: s.known.escapement if s.known else trapezoid_escapement(s) for s in seasons}
        return {k: Result(*k, "pooled", x, x / 2, x * 2, 0.9, 1, ()) for k, x in fish.items()}

    monkeypatch.setattr(trials, "estimate_season", alone)
    monkeypatch.setattr(trials, "pooled_results", pool)
    return pools


@pytest.mark.parametrize(("batch", "revealed"), [("known-0", 2), ("kokanee-0", 5)])
def test_a_season_is_never_scored_in_a_pool_that_knows_its_total(without_fits, batch, revealed):
    estimates = batches.estimate_evidence_batch(batch, FitOptions())
    assert {sum(bool(season.known) for season in pool) for pool in without_fits} == {revealed}
    assert (estimates.estimate != estimates.truth).all()


@pytest.mark.slow
def test_the_report_has_every_trial_and_the_main_ones_have_200_seasons(without_fits, tmp_path):
    names = batches.evidence_batches("standard")
    estimates = pd.concat(batches.estimate_evidence_batch(name, FitOptions()) for name in names)
    summary = summarise_evidence(estimates, 1)
    assert list(summary.trial) == list(TRIALS)
    main = ["weekly", "stopped", "stopped_peak", "stopped_pooled", "sparse_peak", "carcasses"]
    assert summary.set_index("trial").seasons[[*main, "known"]].min() >= 200
    write_frame(tmp_path / "summary.csv", summary)
    render(ROOT / "workflow/notebooks/evidence.py", tmp_path / "report.html", "Title", 1, "quick")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(f"<td>{trial.seasons}</td>" in page for trial in TRIALS.values())
    assert "Coverage, narrow CVs" in page
