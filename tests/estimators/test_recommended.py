"""The agencies' indices, the recommended estimate, and the warnings about results."""

import math
from dataclasses import replace

import numpy as np
import pytest
from seasons import finished_with, make_season

from spawnest.analysis.checks import require_survey_life, warnings_of
from spawnest.analysis.estimating import estimate_season, estimate_seasons
from spawnest.analysis.results import result_of
from spawnest.data.estimate import Estimate
from spawnest.data.season_data import KnownEscapement
from spawnest.evidence.catalogue import METHODS, known_method
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.known.calibrated_peak import calibrated_peaks

OPTIONS = FitOptions(effort="quick")
LIVE = make_season([280, 287, 294, 301], [10, 100, 80, 5], detection=0.5)
WITH_DEAD = replace(LIVE, dead=np.array([np.nan, 15, 60, 70]), new_dead=np.array([2, 14, 50, 30.0]))
MISTYPED = make_season(range(250, 320, 7), [2, 30, 140, 420, 6100, 480, 210, 60, 8, 0])


def in_year(year, peak, known=None, stream="Alder"):
    season = make_season([280, 287, 294], [1, peak, 1])
    key = season.key._replace(season=year, stream=stream)
    return replace(season, key=key, known=known and KnownEscapement(known))


@pytest.mark.parametrize(
    ("method", "index"),
    [("peak", 100 / 0.5), ("peak-live-dead", 80 + 60), ("peak-cumulative-dead", 100 + 2 + 14)],
)
def test_peak_indices_and_their_expansion(method, index):
    plain = estimate_season(WITH_DEAD, method, OPTIONS)
    expanded = estimate_season(WITH_DEAD, method, replace(OPTIONS, expansion=2.5))
    assert (plain.estimate, expanded.estimate, expanded.upper) == (index, 2.5 * index, None)
    assert set(plain.flags) - set(expanded.flags) == {"index_only"}


def test_an_index_without_its_carcasses_is_blank():
    lying = estimate_season(replace(WITH_DEAD, new_dead=None), "peak-cumulative-dead", OPTIONS)
    assert lying.estimate is None
    assert "no_carcass_counts" in lying.flags


def test_auc_is_the_trapezoid():
    assert known_method("auc") == "trapezoid"
    assert "auc" not in METHODS


def test_the_calibrated_peak_uses_the_geometric_mean_of_its_own_series():
    seasons = [in_year(1, 100, 200), in_year(2, 50, 400), in_year(3, 30), in_year(3, 9, stream="B")]
    *_, own, other = calibrated_peaks(seasons, OPTIONS).values()
    assert (own.estimate, own.lower) == (pytest.approx(30 * math.sqrt(2 * 8)), None)
    assert other == Estimate(flags=("no_known_seasons",))


def test_the_calibrated_interval_covers_a_new_season():
    rng, trials, covered = np.random.default_rng(1), 1000, 0
    seasons = [in_year(year, 100) for year in range(4)]
    for *past, truth in 300 * rng.lognormal(0, 0.3, (trials, 4)):
        known = [replace(s, known=KnownEscapement(x)) for s, x in zip(seasons, past, strict=False)]
        found = calibrated_peaks([*known, seasons[3]], OPTIONS)[seasons[3].key]
        covered += found.lower < truth < found.upper
    assert covered / trials == pytest.approx(0.9, abs=3 * math.sqrt(0.09 / trials))


@pytest.mark.parametrize(
    ("flags", "basis"),
    [
        ({"trapezoid": (), "state-space": (), "pooled": ()}, "pooled"),
        ({"state-space": (), "pooled": ("not_pooled",)}, "state-space"),
        ({"state-space": (), "pooled": ("pool_not_converged",)}, "pooled"),
        ({"gaussian": (), "trapezoid": ()}, "trapezoid"),
        ({"hilborn": ("implausible_fit",), "peak": ("index_only",)}, "trapezoid"),
    ],
)
def test_without_recommended_the_record_has_the_best_listed_method(flags, basis):
    stored = [result_of(LIVE, name, 0.9, Estimate(250, flags=f)) for name, f in flags.items()]
    found = finished_with(stored, [LIVE], flags, notes={})
    assert found.results == stored
    fallback, (entry,) = estimate_season(LIVE, "trapezoid", OPTIONS).estimate, found.record
    assert (entry.row.basis, entry.row.estimate) == (basis, 250 if basis in flags else fallback)


def test_a_failed_fit_is_named_in_the_row_that_takes_its_place():
    failed = result_of(LIVE, "state-space", 0.9, Estimate(flags=("search_failed",)))
    (found,) = finished_with([failed], [LIVE], ["recommended"]).results
    assert (found.basis, "fit_failed" in found.flags) == ("trapezoid", True)


def test_a_known_escapement_is_recommended_without_a_survey_life():
    season = replace(make_season(survey_life=None), known=KnownEscapement(1000, 10))
    require_survey_life([season], ["recommended"], "", "")
    found = estimate_season(season, "recommended", OPTIONS)
    assert (found.estimate, found.basis) == (1000, "known")
    assert (found.lower, found.upper) == pytest.approx((1000 - 16.45, 1000 + 16.45), abs=0.2)


def test_a_season_without_fish_is_recommended_as_zero():
    found = estimate_season(make_season([280, 287], [0, 0]), "recommended", OPTIONS)
    assert (found.estimate, found.basis) == (0, "trapezoid")


def test_a_doubtful_count_is_flagged_and_named_once():
    fit = Estimate(1163, diagnostics={"estimate_if_believed": 5794})
    peak, trapezoid = estimate_seasons([MISTYPED], ["peak", "trapezoid"], OPTIONS)
    model = result_of(MISTYPED, "state-space", 0.9, fit)
    assert ["odd_count" in row.flags for row in (peak, trapezoid, model)] == [False, True, True]
    assert "far_from_trapezoid" not in model.flags
    (warning,) = warnings_of([peak, trapezoid, model])
    assert all(x in warning for x in ("6,100 on 2021-10-05", "5.0 times", "--believe-counts"))


def test_a_corrected_life_is_reported_once_for_a_series():
    measured = {"fish_days_per_fish": 6.0, "stated_fish_days_per_fish": 12.0}
    fit = Estimate(100, flags=("life_corrected",), diagnostics=measured)
    (warning,) = warnings_of(result_of(in_year(year, 50), "pooled", 0.9, fit) for year in (1, 2))
    assert all(words in warning for words in ("Alder", "6.0 fish-days per fish", "is 12.0"))
