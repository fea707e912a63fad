"""Test the pooled model on simulated streams whose runs are known."""

import math
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from seasons import make_season

from spawnest.analysis.estimating import estimate_seasons
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import KnownEscapement
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.live.state_space import state_space
from spawnest.models.curves import normal_run
from spawnest.pooling.covariates import Covariate, track_of
from spawnest.pooling.pool import fit_pool
from spawnest.reading.annual.covariates import DatedValues
from spawnest.studies.validation.covariate_runs import simulate_stream_with_covariates

QUICK = FitOptions(effort="quick")
DAYS = np.arange(250, 335, 7)


def run(year, fish=4000, peak=285, last=400, stream="Alder", shift=0, **given):
    days = DAYS[last >= DAYS] + shift
    noise = np.random.default_rng([year, len(stream)]).lognormal(0, 0.12, days.size)
    counts = np.round(0.7 * fish * normal_run(days, peak + shift, 12, 12.8) * noise)
    season = make_season(days, counts, **{"survey_life_sd": 0.6, "detection_sd": 0.035} | given)
    return replace(season, key=SeasonKey(stream, "coho", "", year))


USUAL = [run(2001 + n, peak=peak) for n, peak in enumerate([283, 287, 285, 282, 288, 286])]


def log_error(estimate, fish=4000):
    return abs(math.log(estimate.estimate / fish))


def test_other_years_say_how_a_stopped_run_ends():
    stopped = run(2010, last=285)
    pooled = fit_pool([*USUAL, stopped], QUICK).estimates[stopped.key]
    assert pooled.lower < 4000 < pooled.upper
    assert log_error(pooled) < log_error(state_space(stopped, QUICK))
    assert pooled.diagnostics["arrived_share"] == pytest.approx(0.5, abs=0.15)


def test_the_usual_peak_says_how_far_a_stream_of_stopped_seasons_had_got():
    def arrived(usual_peak):
        seasons = [replace(run(2001 + n, last=278), usual_peak=usual_peak) for n in range(2)]
        return fit_pool(seasons, QUICK).estimates[seasons[0].key].diagnostics["arrived_share"]

    assert arrived(305) < arrived(280) - 0.1


def test_a_mistyped_count_does_not_decide_a_pooled_season():
    typo = run(2010)
    typo = replace(typo, counts=typo.counts * np.where(typo.days == 299, 10, 1))
    assert log_error(fit_pool([*USUAL[:2], typo], QUICK).estimates[typo.key]) < 0.25


def test_a_collapse_is_not_drawn_toward_the_other_years():
    small = run(2010, fish=200)
    assert log_error(fit_pool([*USUAL, small], QUICK).estimates[small.key], 200) < 0.15


@pytest.mark.slow
def test_one_odd_season_is_flagged_and_does_not_drag_the_others():
    stopped, odd = run(2010, last=292), run(2011, shift=70)
    without = fit_pool([*USUAL, stopped], QUICK).estimates
    found = fit_pool([*USUAL, stopped, odd], QUICK).estimates
    assert [key for key, one in found.items() if "odd_season" in one.flags] == [odd.key]
    assert log_error(found[odd.key]) < 0.15
    assert log_error(found[stopped.key], without[stopped.key].estimate) < 0.1


@pytest.mark.slow
def test_other_streams_show_that_a_year_was_late():
    lateness = {2001: -9, 2002: 7, 2003: 0, 2004: -6, 2005: 9, 2006: 3}
    names = ["Alder", "Big Birch", "Cedar Creek", "Elm"]
    past = [run(y, peak=285 + d, stream=s) for s in names for y, d in lateness.items()]
    stopped = run(2010, peak=297, last=285)
    others = [run(2010, peak=297, stream=name) for name in names[1:]]
    without, found = (
        fit_pool([*past, stopped, *more], QUICK).estimates[stopped.key] for more in ([], others)
    )
    assert found.diagnostics["peak_day"] > without.diagnostics["peak_day"] + 3
    assert log_error(found) < log_error(without)


def test_one_season_alone_gets_the_single_season_answer():
    single, pooled = estimate_seasons(USUAL[:1], ["state-space", "pooled"], QUICK)
    assert (pooled.estimate, pooled.lower, pooled.upper) == (
        single.estimate,
        single.lower,
        single.upper,
    )
    assert "not_pooled" in pooled.flags


def test_neither_cores_order_nor_another_species_changes_a_pool():
    chum = replace(USUAL[0], key=SeasonKey("Alder", "chum", "", 2001))
    first = list(estimate_seasons(USUAL[:3], ["pooled"], QUICK))
    again = list(estimate_seasons([chum, *USUAL[2::-1]], ["pooled"], replace(QUICK, cores=2)))
    assert again[1:] == first


def test_zeros_count_as_an_empty_stream_only_if_they_overlap_the_usual_run():
    empty, too_soon = run(2010, fish=0), run(2011, fish=0, shift=-130)
    pool = fit_pool([*USUAL, empty, too_soon], QUICK)
    assert np.quantile(pool.log_fish[empty.key], 0.95) < math.log(5)
    assert too_soon.key not in pool.log_fish
    assert pool.estimates[empty.key].estimate is None


def test_a_known_season_follows_its_measurement_even_if_alone_or_empty():
    weir = replace(run(2010), known=KnownEscapement(9000, sd=900))
    unseen = replace(run(2011, fish=0), known=KnownEscapement(50))
    none = replace(run(2012, fish=30), known=KnownEscapement(0))
    for others in ([], USUAL[:2]):
        pool = fit_pool([*others, weir, unseen], QUICK)
        assert pool.estimates[weir.key].estimate == 9000
        assert pool.log_fish[weir.key].std() == pytest.approx(0.1, rel=0.02)
        assert np.exp(pool.log_fish[unseen.key]) == pytest.approx(50, rel=0.2)
        assert len({draws.size for draws in pool.log_fish.values()}) == 1
    pool = fit_pool([*USUAL[:2], none], QUICK)
    assert pool.estimates[none.key].upper == 0
    assert np.isfinite(pool.log_fish[none.key]).all()
    assert fit_pool([none], QUICK).estimates[none.key].estimate == 0


@pytest.mark.parametrize("wrong", [1 / 3, 3])
def test_known_seasons_correct_a_survey_life_that_is_three_times_off(wrong):
    seasons = [run(2001 + n, survey_life=12.8 * wrong, survey_life_sd=wrong) for n in range(4)]
    seasons[:3] = [replace(season, known=KnownEscapement(4000)) for season in seasons[:3]]
    found = fit_pool(seasons, QUICK).estimates[seasons[3].key]
    assert found.lower < 4000 < found.upper
    assert log_error(found) < 0.2
    assert "life_corrected" in found.flags
    assert found.diagnostics["fish_days_per_fish"] == pytest.approx(12.8 * 0.7, rel=0.2)
    assert found.diagnostics["known_seasons"] == 3
    assert 0.99 < found.diagnostics["rhat"] < 1.05


@pytest.mark.parametrize("affects", ["arrivals", "mortality", "detection"])
@pytest.mark.slow
def test_a_known_covariate_effect_is_recovered(affects):
    known, covariates = simulate_stream_with_covariates({affects: 0.5}, 8, np.random.default_rng(1))
    seasons = [one.season for one in known]
    (effect,) = fit_pool(seasons, replace(QUICK, level=0.99), covariates).effects
    assert 0 < effect.lower < 0.5 * effect.sd < effect.upper
    assert effect.gain > 0


def test_a_gap_in_a_covariate_is_named_and_filled_only_if_short():
    dates = {day: date(2000, 12, 31) + timedelta(day) for day in range(200, 350)}
    kept = {d: float(day) for day, d in dates.items() if not (260 <= day < 263 or 290 <= day < 300)}
    track = track_of(Covariate("flow", "arrivals", DatedValues({"": kept})), USUAL[0])
    assert track.deviations[track.days == 261] + track.level == pytest.approx(261)
    assert not track.deviations[(track.days >= 290) & (track.days < 300)].any()
    assert "2001-09-17 to 2001-09-19; they are joined" in track.notes[0]
    assert "2001-10-17 to 2001-10-26; it has no effect" in track.notes[1]
    assert track.has_gap
