import numpy as np
import pytest
from seasons import make_season

from spawnest.analysis.estimating import estimate_season, estimate_seasons
from spawnest.evidence.estimator import FitOptions

QUICK = FitOptions(effort="quick")


def fit(season, options=QUICK, method="state-space"):
    return estimate_season(season, method, options)


def width(result):
    return np.log(result.upper / result.lower)


def test_irish_creek_is_near_its_weir_count(irish_creek):
    result = fit(irish_creek, FitOptions())
    assert result.estimate == pytest.approx(44_900, rel=0.35)
    assert result.lower < 44_900 < result.upper


def test_the_2017_model_is_flagged_on_irish_creek(irish_creek):
    result = fit(irish_creek, method="state-space-2017")
    assert result.estimate > 3 * 44_900
    assert "implausible_fit" in result.flags


def test_results_depend_on_the_seed_but_not_on_cores_or_other_seasons():
    season, other = make_season(), make_season(counts=[5, 9, 30, 20, 25, 9, 4, 0])
    alone = fit(season)
    two_cores = FitOptions(effort="quick", cores=2)
    assert fit(season, two_cores) == alone
    assert list(estimate_seasons([other] * 3 + [season], ["state-space"], two_cores))[-1] == alone
    assert fit(season, FitOptions(effort="quick", seed=2)).estimate != alone.estimate


def test_uncertainty_in_life_and_in_detection_each_widen_the_interval():
    known = width(fit(make_season(survey_life_sd=0, detection_sd=0)))
    added = np.hypot(known, 2 * 1.645 * 0.29)
    for unsure in (
        {"survey_life_sd": 3.84, "detection_sd": 0},
        {"survey_life_sd": 0, "detection_sd": 0.21},
    ):
        assert width(fit(make_season(**unsure))) == pytest.approx(added, rel=0.2)


def test_a_run_still_rising_is_bounded_flagged_and_less_certain():
    rising = fit(make_season([280, 287, 294, 301], [10, 80, 300, 700]))
    whole = fit(make_season(range(280, 330, 7), [10, 80, 300, 700, 600, 280, 70, 9]))
    assert "peak_last" in rising.flags
    assert width(rising) > 1.3 * width(whole)
    assert rising.lower < whole.estimate < rising.upper


@pytest.mark.parametrize("scale", [0.03, 1e6])
def test_tiny_and_huge_runs_stay_near_the_trapezoid(scale):
    season = make_season(counts=np.round(scale * make_season().counts))
    assert fit(season).estimate == pytest.approx(fit(season, method="trapezoid").estimate, rel=0.25)


@pytest.mark.parametrize(
    ("method", "days", "counts", "flag"),
    [
        ("state-space", [280, 290, 300], [0, 0, 0], "no_fish"),
        ("state-space-2017", [280, 290, 300], [0, 0, 0], "no_fish"),
        ("state-space-2017", [290], [40], "single_survey"),
    ],
)
def test_a_season_that_cannot_be_fitted_is_a_flagged_blank(method, days, counts, flag):
    result = fit(make_season(days, counts), method=method)
    assert result.estimate is None
    assert flag in result.flags


def test_a_failed_search_is_a_flagged_blank():
    # With every fish seen, binomial counts cannot differ on one day.
    season = make_season([280, 290, 290], [5, 30, 31], detection=1.0)
    result = fit(season, method="state-space-2017")
    assert result.estimate is None
    assert "search_failed" in result.flags
