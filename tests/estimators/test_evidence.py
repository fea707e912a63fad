"""What the default model makes of carcasses, usual timing, thin seasons and dense ones."""

from dataclasses import replace

import numpy as np
import pytest
from seasons import make_season

from spawnest.analysis.estimating import estimate_season
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.live.trapezoid import trapezoid_escapement
from spawnest.models.curves import normal_run

QUICK = FitOptions(effort="quick")
FISH, PEAK, SPREAD, LIFE, DETECTION = 4000, 300.0, 9.0, 12.8, 0.7
WEEKLY = np.arange(272.0, 350.0, 7)


def fit(season):
    return estimate_season(season, "state-space", QUICK)


def smooth_season(days=WEEKLY, spread=SPREAD, residents=0, **given):
    """Return counts without noise of a run of `FISH`, whose fish all live for `LIFE` days."""
    present = FISH * normal_run(days, PEAK, spread, LIFE) + residents
    return make_season(days, np.round(DETECTION * present), **given)


def new_carcasses(recovery):
    died = FISH * normal_run(WEEKLY - LIFE, PEAK, SPREAD, 1e4)
    return np.round(recovery * np.diff(died, prepend=0))


def width(result):
    return np.log(result.upper / result.lower)


def test_a_measured_recovery_lets_carcasses_correct_a_wrong_survey_life():
    wrong = smooth_season(survey_life=1.6 * LIFE, survey_life_sd=0.6 * LIFE)
    known = {"carcass_recovery": 0.5, "carcass_recovery_sd": 0.02}
    alone, helped = fit(wrong), fit(replace(wrong, new_dead=new_carcasses(0.5), **known))
    assert alone.estimate < 0.75 * FISH
    assert helped.estimate == pytest.approx(FISH, rel=0.12)
    # About five carcass counts with a CV of 0.35 each leave half of the stated life's 0.39.
    assert width(helped) < 0.6 * width(alone)


def test_fish_that_leave_alive_are_part_of_the_escapement():
    season = smooth_season(survey_life_sd=0.5 * LIFE)
    known = {"carcass_recovery": 0.8, "carcass_recovery_sd": 0.02}
    season = replace(season, new_dead=new_carcasses(0.8 * 0.5), **known)
    assert fit(replace(season, leave_alive=0.5)).estimate == pytest.approx(FISH, rel=0.12)
    assert fit(season).estimate < 0.65 * FISH


def test_new_carcasses_are_a_floor():
    found = new_carcasses(1.0)
    result = fit(replace(smooth_season(survey_life=3 * LIFE), new_dead=found))
    assert result.estimate > result.lower >= 0.95 * found.sum() - 1e-6
    assert "carcass_floor" in result.flags


def test_the_interval_allows_that_every_carcass_was_found():
    result = fit(replace(smooth_season(), new_dead=new_carcasses(1.0)))
    assert result.lower < FISH < result.upper


@pytest.mark.parametrize("kind", ["new_dead", "dead"])
def test_a_few_carcasses_hardly_change_the_estimate(kind):
    season = smooth_season()
    result = fit(replace(season, **{kind: new_carcasses(0.003)}))
    assert result.estimate == pytest.approx(fit(season).estimate, rel=0.15)


def test_carcasses_that_lie_for_weeks_are_not_added_up():
    lying = np.round(0.9 * FISH * normal_run(WEEKLY - LIFE, PEAK, SPREAD, 25.0))
    assert lying.sum() > 2 * FISH
    result = fit(replace(smooth_season(), dead=lying))
    assert result.lower < FISH < result.upper
    assert result.estimate == pytest.approx(FISH, rel=0.25)


def test_carcasses_alone_give_an_estimate():
    season = make_season([280, 320], [0, 0])
    assert fit(replace(season, new_dead=np.array([0.0, 40.0]))).estimate >= 38


def test_stated_residents_are_no_part_of_the_run():
    season = smooth_season(residents=400)
    stated = replace(season, residents=400.0)
    assert trapezoid_escapement(season) > 1.5 * FISH
    assert trapezoid_escapement(stated) == pytest.approx(FISH, rel=0.02)
    for method in ("state-space", "gaussian", "hilborn"):
        assert estimate_season(stated, method, QUICK).estimate == pytest.approx(FISH, rel=0.1)


def test_no_estimate_is_below_a_count_that_was_believed():
    result = fit(make_season([280, 287, 294, 301, 308], [0, 0, 37, 0, 0], detection=1.0))
    assert result.upper > result.estimate > result.lower >= 37 - 1e-6


def test_one_survey_is_aimed_at_the_peak_unless_the_usual_peak_says_otherwise():
    season = smooth_season(np.array([PEAK + 6]))
    alone, timed, late = (fit(replace(season, usual_peak=x)) for x in (None, PEAK + 6, PEAK + 26))
    assert alone.lower < FISH < alone.upper
    assert (alone.estimate, alone.upper) == (timed.estimate, timed.upper)
    assert ["peak_assumed" in one.flags for one in (alone, timed)] == [True, False]
    assert late.estimate > 2 * alone.estimate


def test_the_usual_peak_raises_a_season_that_stopped_early():
    season = smooth_season(np.array([280.0, 287.0]))
    alone, timed = fit(season), fit(replace(season, usual_peak=PEAK + 6))
    assert alone.estimate < timed.estimate
    assert timed.lower < FISH < timed.upper


def test_the_counts_overrule_a_wrong_usual_peak():
    result = fit(replace(smooth_season(), usual_peak=PEAK + 50))
    assert result.estimate == pytest.approx(FISH, rel=0.12)


def test_a_mistyped_count_is_set_aside_and_its_effect_is_given():
    def season(fifth):
        return make_season(WEEKLY[:10], [2, 30, 140, 420, fifth, 480, 210, 60, 8, 0], detection=1.0)

    meant, typed = fit(season(610)), fit(season(6100))
    assert typed.estimate == pytest.approx(meant.estimate, rel=0.15)
    believed = fit(replace(season(6100), believe_counts=True))
    assert typed.diagnostics["estimate_if_believed"] == believed.estimate >= 6100
    assert "odd_count" in typed.flags
    assert "odd_count" not in meant.flags


@pytest.mark.slow
def test_daily_counts_of_a_long_run_follow_the_trapezoid():
    season = smooth_season(np.arange(206.0, 406.0), spread=35.0)
    rng = np.random.default_rng(1)
    season = replace(season, counts=rng.poisson(season.counts * rng.gamma(16, 1 / 16, 200)) * 1.0)
    result, trapezoid = fit(season), estimate_season(season, "trapezoid", QUICK)
    assert result.estimate == pytest.approx(trapezoid.estimate, rel=0.06)
    assert width(result) >= width(trapezoid) - 1e-9
