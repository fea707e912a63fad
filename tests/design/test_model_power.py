"""The power of designs whose counts the default model fits."""

import numpy as np
import pytest

import spawnest
from spawnest.design import model_power
from spawnest.design.model_power import Design, power_from
from spawnest.design.power import TRIALS, Question, Trials

TRIAL_SET = Trials(Question(), seed=1)


def test_resampled_errors_give_the_power_of_known_errors():
    """An error that a stream's years share adds to a season's error, but does not cost power."""
    rng = np.random.default_rng(1)

    def errors(series, years):
        return rng.normal(0, 0.4, (series, 1)) + rng.normal(0, 0.3, (series, years))

    direct = TRIAL_SET.power(TRIAL_SET.runs.escapement * np.exp(errors(TRIALS, 30)), 10)
    found = power_from(TRIAL_SET, Design(5, 7, "recommended"), errors(200, 10))
    assert found.power == pytest.approx(direct, abs=0.04)
    assert found.season_error == pytest.approx(0.5, abs=0.05)
    only_weirs = Design(5, 7, "recommended", known_seasons=10)
    assert power_from(TRIAL_SET, only_weirs, errors(200, 10)).season_error == pytest.approx(
        0.04, 0.05
    )


def test_all_simulated_carcasses_add_up_to_the_share_that_is_found():
    days = TRIAL_SET.even_days(30, 7)
    dead = TRIAL_SET.runs.new_carcasses(days, 7, 0.4, np.random.default_rng(1))
    assert dead.sum() / TRIAL_SET.runs.escapement.sum() == pytest.approx(0.4, rel=0.01)


@pytest.mark.slow
def test_a_weir_corrects_wrong_stated_values(monkeypatch):
    monkeypatch.setattr(model_power, "FITTED_SEASONS", 48)
    given = {"years": 4, "run_cv": 0.1, "stated_cv": 0.8, "effort": "quick"}
    table = spawnest.power(surveys=6, spacing=7, known_seasons=[0, 1], **given)
    without, with_weir = table[table.method == "recommended"].season_error
    assert with_weir < 0.7 * without


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"method": "recommended"}, "--surveys N"),
        ({"method": "state-space", "surveys": 5, "known_seasons": 1}, "does not use them"),
        ({"method": "hilborn", "surveys": 5}, "Choose from"),
    ],
)
def test_a_design_that_cannot_be_fitted_is_refused(keywords, words):
    with pytest.raises(spawnest.InputError, match=words):
        spawnest.power(**keywords)
