from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from seasons import EXAMPLE, make_season

from spawnest.analysis.estimating import estimate_season
from spawnest.data.stated import Assumptions
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.filling import fill_blanks
from spawnest.reading.drafting import read_surveys
from spawnest.studies.validation.weir_series import pink_series

# As distributed with spawnBayes (Thompson, Akenhead and Louie 2026), for 2008 to 2024.
CLEMENS = [14911, 37985, 66268, 34652, 16593, 13387, 12401, 2611, 17529, 30735, 17290, 7904]
CLEMENS += [5188, 21745, 24805, 24246, 5543]


def run(method, season):
    return estimate_season(season, method, FitOptions())


@pytest.mark.usefixtures("weir_data")
def test_the_eleven_published_pink_salmon_estimates():
    series = pink_series()
    assert len(series) == 11
    for known in series:
        trapezoid, gaussian = (run(m, known.season).estimate for m in ("trapezoid", "gaussian"))
        assert trapezoid == pytest.approx(known.published["trapezoid"], abs=0.5)
        assert gaussian == pytest.approx(known.published["gaussian"], rel=1e-3)


def test_the_seventeen_published_clemens_creek_trapezoids():
    seasons = [
        fill_blanks(season, Assumptions.of(survey_life=15.5))
        for season in read_surveys(EXAMPLE).seasons
    ]
    assert [run("trapezoid", s).estimate for s in seasons] == pytest.approx(CLEMENS, abs=0.5)


@pytest.mark.parametrize("method", ["peak", "mean", "trapezoid", "gaussian"])
def test_halving_detection_or_coverage_doubles_the_estimate(method):
    season = make_season()
    doubled = pytest.approx(2 * run(method, season).estimate)
    assert run(method, make_season(detection=0.35)).estimate == doubled
    assert run(method, replace(season, coverage=season.coverage / 2)).estimate == doubled


def test_repeat_counts_give_peak_the_highest_and_the_others_their_mean():
    repeated = make_season([280, 290, 290, 300, 310], [7, 14, 42, 21, 7])
    single = make_season([280, 290, 300, 310], [7, 28, 21, 7])
    assert run("peak", repeated).estimate == pytest.approx(60)
    assert run("mean", repeated).estimate == pytest.approx(22.5)
    for method in ("trapezoid", "gaussian"):
        assert run(method, repeated).estimate == pytest.approx(run(method, single).estimate)


def test_trapezoid_interval_is_that_of_life_and_detection():
    result = run("trapezoid", make_season(survey_life_sd=1.28, detection_sd=0.07))
    errors = np.random.default_rng(1).lognormal(0, np.sqrt(np.log(1.01)), (2, 200_000)).prod(axis=0)
    limits = result.estimate * np.quantile(errors, [0.05, 0.95])
    assert (result.lower, result.upper) == pytest.approx(limits, rel=0.003)


def test_gaussian_interval_covers_poisson_counts_of_a_bell_curve():
    days, rng = np.arange(270, 335, 3), np.random.default_rng(1)
    mean = 0.7 * 300 * 12.8 * stats.norm.pdf(days, 305, 14)
    seasons = (
        make_season(days, rng.poisson(mean), survey_life_sd=0, detection_sd=0) for _ in range(600)
    )
    covered = [(r := run("gaussian", season)).lower < 300 < r.upper for season in seasons]
    assert 0.84 < np.mean(covered) < 0.94


@pytest.mark.parametrize("counts", [[50, 9, 8, 60], [0, 0, 0, 0], [0, 9, 0, 0], [0, 9, 7, 0]])
def test_gaussian_is_blank_without_a_bell(counts):
    result = run("gaussian", make_season([280, 290, 300, 310], counts))
    assert result.estimate is None
    assert "no_curve" in result.flags
