from dataclasses import replace
from typing import get_args

import numpy as np
import pytest
from seasons import make_season

from spawnest.data.choices import CountErrors
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.live.hilborn import hilborn
from spawnest.models.curves import beta_run, normal_run
from spawnest.studies.validation.weir_series import pink_series

DAYS = np.arange(270.0, 341, 7)
RUNS = {"normal": normal_run(DAYS, 298, 8, 12.8), "beta": beta_run(DAYS - 270, 4, 7, 12.8, 70)}


@pytest.mark.parametrize("errors", get_args(CountErrors))
@pytest.mark.parametrize("arrivals", RUNS)
def test_noise_free_counts_give_back_the_run(arrivals, errors):
    season = make_season(DAYS, 0.7 * 3000 * RUNS[arrivals])
    found = hilborn(season, FitOptions(hilborn_arrivals=arrivals, hilborn_errors=errors))
    assert found.estimate == pytest.approx(3000, rel=2e-3)
    assert found.diagnostics["fitted_survey_life"] == pytest.approx(12.8, rel=2e-3)
    # Exact counts may say something about survey life, but nothing about detection.
    assert np.log(found.upper / found.lower) < 2 * 1.645 * 1.3 * season.expansion_log_sd
    assert np.log(found.upper / found.lower) > 2 * 1.645 * 0.95 * season.detection_cv


def test_the_profile_interval_covers_runs_drawn_from_the_model():
    rng, held = np.random.default_rng(3), []
    options = FitOptions(hilborn_arrivals="normal", hilborn_errors="poisson")
    for _ in range(200):
        counts = rng.poisson(0.7 * 400 * normal_run(DAYS, 298, 8, rng.normal(12.8, 1.3)))
        found = hilborn(make_season(DAYS, counts, survey_life_sd=1.3, detection_sd=0), options)
        held.append(found.lower < 400 < found.upper)
    assert np.mean(held) == pytest.approx(0.9, abs=3 * np.sqrt(0.09 / 200))


def test_the_pink_series_lie_near_the_published_values(weir_data):
    """The published settings are unknown, so our values need only be nearer than the weirs'."""
    series = pink_series()
    ours = np.array([hilborn(known.season, FitOptions()).estimate for known in series])
    printed, weirs = np.array([(known.published["hilborn"], known.truth) for known in series]).T
    assert np.mean(np.log(ours / printed) ** 2) < np.mean(np.log(printed / weirs) ** 2)


def test_what_cannot_be_fitted_is_blank_or_open_and_flagged():
    two = hilborn(make_season([280, 290], [5, 9]), FitOptions())
    assert (two.estimate, two.flags) == (None, ("too_few_to_fit",))
    normal = replace(FitOptions(), hilborn_arrivals="normal")
    rising = hilborn(make_season([280, 287, 294, 301, 308], [2, 9, 25, 80, 250]), normal)
    assert rising.upper is None
    assert {"open_interval", "no_curve"} & set(rising.flags)
