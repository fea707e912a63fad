"""Test what known seasons and carcasses teach a pool, on first-stage draws that are made up."""

import math
from dataclasses import replace

import numpy as np
import pytest
from seasons import make_season

from spawnest.data.season import SeasonKey
from spawnest.data.season_data import KnownEscapement
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.joining import Joined
from spawnest.models.default.floors import fewest_fish
from spawnest.pooling.indices import Counted, indices_of

QUICK, DRAWS = FitOptions(effort="quick"), 1920


def season(year, stream="Alder", survey_type="", known=None, carcasses=False, **given):
    given = {"survey_life": 12.5, "survey_life_sd": 2.5, "detection_sd": 0} | given
    return replace(
        make_season([250, 257, 264], [10, 100, 10], **given),
        key=SeasonKey(stream, "coho", survey_type, year),
        known=known and KnownEscapement(known),
        new_dead=np.array([0.0, 10, 20]) if carcasses else None,
    )


def calibrated(seasons, recoveries=None):
    """Return the draws of seasons whose live counts all give 1,000 fish, to within 3%."""
    noise = math.log(1000) + np.random.default_rng(1).normal(0, 0.03, (len(seasons), 2, DRAWS))
    counted = [
        Counted(one, live, None, share and dead + math.log(share))
        for one, (live, dead), share in zip(
            seasons, noise, recoveries or [None] * len(seasons), strict=True
        )
    ]
    joined = Joined(seasons, indices_of(counted, {}, QUICK), QUICK)
    return [joined.log_fish(one.key, fewest_fish(one)) for one in seasons]


def fish(draws):
    return math.exp(np.median(draws))


def sd(draws):
    """Return the sd of a normal distribution with the same central 80%, as the tails are heavy."""
    return np.ptp(np.quantile(draws, [0.1, 0.9])) / 2.563


def test_without_evidence_each_season_has_the_stated_uncertainty_and_shares_part_of_it():
    seasons = [season(2001 + n, detection_sd=0.1) for n in range(2)]
    first, second = calibrated(seasons)
    assert first.std() == pytest.approx(seasons[0].expansion_log_sd, rel=0.05)
    assert np.corrcoef(first, second)[0, 1] == pytest.approx(0.6, abs=0.05)


def test_streams_that_cite_one_study_share_its_error():
    def sd_of_mean(lives):
        seasons = [season(2001, f"Stream {n}", survey_life=life) for n, life in enumerate(lives)]
        return np.mean(calibrated(seasons), axis=0).std()

    assert sd_of_mean([12.5] * 10) == pytest.approx(0.2 * math.sqrt(0.3 + 0.7 / 10), rel=0.05)
    assert sd_of_mean(np.linspace(10, 15, 10)) == pytest.approx(0.2 / math.sqrt(10), rel=0.15)


def test_other_streams_learn_from_a_known_one_less_strongly():
    known = [season(2001 + n, known=3000) for n in range(4)]
    others = [season(2010), season(2010, "Birch"), season(2010, "Birch", "aerial", survey_life=9)]
    own, neighbour, flown = calibrated([*known, *others])[4:]
    assert fish(own) == pytest.approx(3000, rel=0.1)
    assert 1200 < fish(neighbour) < 2400
    assert sd(neighbour) > 2 * sd(own)
    assert fish(flown) == pytest.approx(1000, rel=0.2)


def test_known_seasons_that_agree_with_the_stated_values_narrow_the_interval():
    found = calibrated([season(2001, known=1100), season(2002, known=950), season(2003)])[-1]
    assert fish(found) == pytest.approx(1015, rel=0.02)
    assert sd(found) < 0.2


def test_a_detection_that_was_left_out_is_corrected_more_readily_than_a_stated_one():
    def corrected(detection):
        seasons = [season(2001, known=1500, detection=detection), season(2002, detection=detection)]
        return fish(calibrated(seasons)[1])

    assert 1100 < corrected(0.7) < corrected(1.0) - 50 < 1500


def test_known_seasons_show_how_much_the_years_differ():
    def sd_of_new_year(scatter):
        known = [season(2001 + n, known=1000 * math.exp(scatter * (-1) ** n)) for n in range(20)]
        return sd(calibrated([*known, season(2030)])[-1])

    assert sd_of_new_year(0.5) == pytest.approx(0.5, rel=0.15)
    assert sd_of_new_year(0.05) < 0.1


def test_known_seasons_give_the_recovery_and_a_flood_year_is_not_believed():
    seasons = [season(2001 + n, known=1000 * (n < 6) or None, carcasses=True) for n in range(8)]
    *_, usual, flooded = calibrated(seasons, [0.3] * 7 + [0.01])
    assert fish(usual) == pytest.approx(1000, rel=0.03)
    assert fish(flooded) == pytest.approx(1000, rel=0.15)


def test_a_stated_recovery_turns_carcasses_into_fish():
    stated = {"carcass_recovery": 0.4, "carcass_recovery_sd": 0.004}
    seasons = [replace(season(2001 + n, carcasses=True), **stated) for n in range(3)]
    assert fish(calibrated(seasons, [0.5] * 3)[0]) == pytest.approx(1000 * 0.5 / 0.4, rel=0.03)


def test_more_carcasses_than_fish_raise_the_other_years_too():
    seasons = [replace(season(2001 + n), new_dead=np.array([0.0, 500, 1000])) for n in range(4)]
    seasons.append(season(2005))
    first, *_, unsearched = calibrated(seasons, [1.5] * 4 + [None])
    assert fish(first) > 0.95 * 1500
    assert fish(unsearched) > 1300
