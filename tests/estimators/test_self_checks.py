"""Test a fit's diagnostics: its flags, its difference from the trapezoid, and its variance."""

from dataclasses import replace

import numpy as np
import pytest
from seasons import make_season

from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.live.explanation import explain
from spawnest.evidence.live.state_space import state_space
from spawnest.evidence.live.trapezoid import trapezoid_escapement
from spawnest.inference.effort import EFFORTS
from spawnest.reports.explanation import explanation_section

QUICK = FitOptions(effort="quick")
DAYS = np.arange(270, 340, 3)
SMOOTH = np.round(3000 * np.exp(-0.5 * ((DAYS - 304) / 11) ** 2))


def test_a_count_with_lost_digits_fits_badly_and_the_flag_follows_the_p_value():
    # In a season with more surveys, the fit sees only the sums of groups of counts.
    days, counts = DAYS[5:19], SMOOTH[5:19]
    assert state_space(make_season(days, counts), QUICK).diagnostics["fit_p_value"] > 0.2
    # The p-value of this season is close to the flag's limit, so only some seeds are flagged.
    mistyped = replace(make_season(days, np.where(days == 303, 0, counts)), believe_counts=True)
    fits = [state_space(mistyped, replace(QUICK, seed=seed)) for seed in range(8)]
    values = np.array([fit.diagnostics["fit_p_value"] for fit in fits])
    assert values.mean() < 0.02
    assert ["poor_fit" in fit.flags for fit in fits] == list(values < 0.02)


def test_monte_carlo_error_that_remains_is_flagged(monkeypatch):
    assert "noisy_fit" not in state_space(make_season(), QUICK).flags
    monkeypatch.setitem(EFFORTS, "quick", replace(EFFORTS["quick"], tolerance=1e-4))
    assert "noisy_fit" in state_space(make_season(), QUICK).flags


def test_two_runs_months_apart_are_both_counted():
    days = [120, 136, 148, 163, 189, 203, 216, 229, 250, 267, 280, 294]
    season = make_season(days, [310, 130, 0, 0, 20, 20, 20, 40, 180, 1000, 360, 180])
    found = state_space(season, QUICK)
    assert found.estimate == pytest.approx(trapezoid_escapement(season), rel=0.35)


def test_smooth_counts_are_not_taken_as_evidence_of_long_lives():
    season = make_season(DAYS, SMOOTH, survey_life_sd=5)
    found = state_space(season, QUICK)
    assert found.estimate == pytest.approx(trapezoid_escapement(season), rel=0.05)


def test_many_surveys_give_a_steady_estimate_no_surer_than_life_and_detection():
    days, rng = np.arange(200, 347, 7), np.random.default_rng(1)
    counts = 1000 * np.exp(-0.5 * ((days - 273) / 28) ** 2) * rng.lognormal(0, 0.15, days.size)
    season = make_season(days, counts.round())
    one, other = (state_space(season, replace(QUICK, seed=seed)) for seed in (1, 2))
    assert one.estimate == pytest.approx(other.estimate, rel=0.05)
    assert np.log(one.upper / one.lower) > 0.95 * 2 * 1.645 * season.expansion_log_sd


@pytest.mark.parametrize("fish", [1, 500])
def test_a_lone_count_is_not_explained_away(fish):
    season = make_season(range(250, 290, 7), [0, 0, fish, 0, 0, 0], detection=1.0)
    assert state_space(season, QUICK).estimate > 0.7 * fish


def test_a_season_cut_short_is_explained_by_its_missing_end():
    season = make_season(DAYS[:11], SMOOTH[:11], survey_life_sd=0.6, detection_sd=0.03)
    found = explain(state_space.fit(season, QUICK))
    assert sum(found.trapezoid.values()) == pytest.approx(trapezoid_escapement(season))
    section = explanation_section(found)
    assert "above the trapezoid, mainly from after the last survey" in section.difference
    assert "Surveys that go on later" in section.uncertainty
    # The surveys are three days apart, so the fitted run must follow the counts between them.
    assert found.fitted["between"] == pytest.approx(found.trapezoid["between"], rel=0.1)
    assert found.fitted["after"] > found.trapezoid["after"]


@pytest.mark.parametrize(
    ("source", "known"), [("survey_life", "survey_life_sd"), ("detection", "detection_sd")]
)
def test_an_inputs_share_of_the_variance_is_what_knowing_it_would_remove(source, known):
    def fitted(**given):
        fit = state_space.fit(make_season(**given), FitOptions())
        return explain(fit).variance, np.log(fit.interval.upper / fit.interval.lower) ** 2

    (shares, unsure), (_, sure) = fitted(), fitted(**{known: 0})
    assert shares[source] == pytest.approx(1 - sure / unsure, abs=0.1)
