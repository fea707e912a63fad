"""Tests of the validation study's seasons, and of the validation and controls reports."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from seasons import ROOT

from spawnest.evidence.catalogue import METHODS
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.live.trapezoid import trapezoid_escapement
from spawnest.inference.effort import EFFORTS
from spawnest.reports.notebook import render
from spawnest.studies.controls import study as controls
from spawnest.studies.frames import write_frame
from spawnest.studies.validation import known_effects, scenarios
from spawnest.studies.validation import pooling as pooled_validation
from spawnest.studies.validation import study as validation
from spawnest.studies.validation.evidence.batches import estimate_evidence_batch
from spawnest.studies.validation.evidence.summary import summarise_evidence
from spawnest.studies.validation.incomplete import incomplete_versions
from spawnest.studies.validation.scoring import summarise
from spawnest.studies.validation.weir_series import pink_series

QUICK = FitOptions(effort="quick")


def trapezoid_errors(seasons):
    return np.log([trapezoid_escapement(known.season) / known.truth for known in seasons])


def test_the_trapezoid_has_its_reference_errors_on_the_pink_series(weir_data):
    cut = [version for known in pink_series() for version in incomplete_versions(known)]
    for seasons, reference in ((pink_series(), 0.208), (cut, 0.495)):
        assert np.sqrt(np.mean(trapezoid_errors(seasons) ** 2)) == pytest.approx(
            reference, abs=5e-4
        )


@pytest.mark.parametrize("scenario", scenarios.SCENARIOS)
def test_daily_surveys_miss_the_truth_by_just_the_stated_uncertainty(
    scenario, monkeypatch, published
):
    for name in scenarios.PASSAGE_FILES:
        published(name)
    monkeypatch.setitem(scenarios.SCHEDULES, "daily", lambda run, *_: run.days)
    errors = trapezoid_errors(
        scenarios.simulated_season(scenario, "daily", n, 1) for n in range(150)
    )
    assert errors.mean() == pytest.approx(0, abs=0.04)
    # Survey life and detection give 0.14. The noise of about forty counts adds a little.
    assert 0.12 < errors.std() < 0.18


def test_the_batches_of_a_scenario_hold_five_hundred_different_seasons():
    """Batches that repeated a season would make the standard errors too small."""
    numbers = [
        int(name.split("-")[-1])
        for name in validation.batches("standard")
        if name.startswith("pulses-whole-")
    ]
    seasons = [known for n in numbers for known in validation._seasons("pulses", "whole", n, 1)]
    different = {(known.truth, *known.season.counts) for known in seasons}
    assert len(different) == len(seasons) >= 500


@pytest.mark.slow
def test_the_default_beats_the_trapezoid_on_incomplete_runs(monkeypatch):
    monkeypatch.setattr(validation, "_BATCH_SIZE", 40)
    found = summarise(validation.estimate_batch("freshets-incomplete-0", QUICK), 1)
    default = found[found.method == "state-space"].iloc[0]
    assert default.rmse_ratio < 1
    assert default.interval_score_ratio < 1


@pytest.mark.slow
def test_the_validation_report_shows_every_method(weir_data, monkeypatch, tmp_path):
    shortest = min(pink_series(), key=lambda known: known.season.days.size)
    monkeypatch.setitem(validation.WEIRS, "pink", lambda: [shortest])
    monkeypatch.setattr(validation, "pink_series", lambda: [shortest])
    monkeypatch.setattr(pooled_validation, "_YEARS", 3)
    monkeypatch.setattr(pooled_validation, "_STREAMS_IN_BATCH", 1)
    monkeypatch.setattr(known_effects, "_STREAMS_IN_BATCH", 1)
    batches = [validation.estimate_batch(f"pink-{s}-0", QUICK) for s in ("whole", "incomplete")]
    estimates = pd.concat([*batches, pooled_validation.estimate_pool_batch("streams-0", QUICK)])
    decline = known_effects.estimate_effect_batch("decline-0", QUICK)
    write_frame(tmp_path / "effects.csv", known_effects.summarise_effects(decline))
    write_frame(tmp_path / "estimates.csv", estimates)
    write_frame(tmp_path / "figures.csv", summarise(estimates, 1))
    write_frame(tmp_path / "another_seed.csv", validation.pinks_with_another_seed(QUICK))
    kokanee = summarise_evidence(estimate_evidence_batch("kokanee-0", QUICK), 1)
    write_frame(tmp_path / "evidence/summary.csv", kokanee)
    render(ROOT / "workflow/notebooks/validation.py", tmp_path / "report.html", "Title", 1, "quick")
    page = re.sub('"data:[^"]*"', "", (tmp_path / "report.html").read_text(encoding="utf-8"))
    scored = (*validation.SCORED_METHODS, "pooled")
    assert all(f"<td>{METHODS[method].label}</td>" in page for method in scored)
    assert "<td>Five known seasons</td>" in page
    assert "another seed moved" in page
    assert "<td>mid-run</td>" in page
    assert "<td>Change in ten years</td>" in page


@pytest.mark.slow
def test_the_study_of_controls_finds_that_more_particles_help(monkeypatch, tmp_path):
    monkeypatch.setattr(controls, "VARIED", {"scoring_particles": (16, 1024)})
    monkeypatch.setattr(controls, "EFFORTS", {"quick": EFFORTS["quick"]})
    monkeypatch.setattr(controls, "_REFERENCE", replace(controls.BASE, scoring_particles=4096))
    summary = controls.summarise(controls.try_settings(controls.SEASONS[0], FitOptions()))
    few, many, _ = summary.limits_error
    assert many < few
    write_frame(tmp_path / "summary.csv", summary)
    render(ROOT / "workflow/notebooks/controls.py", tmp_path / "report.html", "Title", 1, "quick")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(f">{error:.1%}<" in page for error in (few, many))
