"""The shares of an estimate's variance, and the advice on what to measure."""

from dataclasses import replace

import numpy as np
import pytest
from seasons import make_season

from spawnest.analysis.results import result_of
from spawnest.data.estimate import Estimate
from spawnest.data.season_data import KnownEscapement
from spawnest.evidence.live.uncertainty import (
    best_measurement,
    best_measurement_of_series,
    variance_shares,
)


def season_with(life_cv, detection_cv, counts=(2, 40, 100, 30, 1)):
    sds = {"survey_life_sd": 12.8 * life_cv, "detection_sd": 0.7 * detection_cv}
    return make_season(range(280, 315, 7), counts, **sds)


def test_the_variances_of_independent_factors_add_up():
    life, detection = np.log(1 + 0.3**2), np.log(1 + 0.2**2)
    expected = {"surveys": 0.2 - life - detection, "survey_life": life, "detection": detection}
    shares = variance_shares(season_with(0.3, 0.2), 0.2)
    assert {source: 0.2 * share for source, share in shares.items()} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("season", "total", "best"),
    [
        (season_with(0.4, 0.1), 0.18, "survey_life"),
        (season_with(0.1, 0.4), 0.18, "detection"),
        (season_with(0.1, 0.1), 0.18, "more_surveys"),
        (season_with(0.3, 0.2, (0, 2, 30, 80, 100)), 0.6, "later_surveys"),
        (season_with(0.3, 0.2, (100, 80, 30, 2, 0)), 0.6, "earlier_surveys"),
    ],
)
def test_the_largest_source_is_the_one_to_measure(season, total, best):
    assert best_measurement(season, total) == best


def test_carcasses_can_make_the_total_less_than_that_of_life_and_detection():
    season = replace(season_with(0.3, 0.3), new_dead=np.array([0, 2, 20, 40, 15.0]))
    assert best_measurement(season, 0.15) == "carcass_recovery"
    measured = replace(season, carcass_recovery=0.5, carcass_recovery_sd=0.03)
    shares = variance_shares(measured, 0.04)
    assert min(shares.values()) > 0
    assert sum(shares.values()) == pytest.approx(1)
    assert best_measurement(measured, 0.04) != "carcass_recovery"


@pytest.mark.parametrize(
    ("known", "spread", "best"),
    [(0, 2, "known_season"), (3, 2, "survey_life"), (0, 5, "more_surveys"), (4, 2, None)],
)
def test_a_series_with_borrowed_values_needs_known_seasons(known, spread, best):
    season = season_with(0.3, 0.2)
    seasons = [replace(season, known=KnownEscapement(9))] * known + [season] * (4 - known)
    result = result_of(season, "state-space", 0.9, Estimate(200, 200 / spread, 200 * spread))
    assert best_measurement_of_series(seasons, [result] * 4) == best
