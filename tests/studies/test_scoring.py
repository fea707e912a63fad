"""Tests of the validation study's scores, against examples that are simple to calculate."""

import numpy as np
import pandas as pd
import pytest

from spawnest.studies.validation.scoring import interval_score, seed_shifts, summarise


def rows(method, errors, half_width, series=None, flags=""):
    estimate = 100 * np.exp(errors)
    return pd.DataFrame(
        {
            "dataset": "pink",
            "surveys": "whole",
            "case": range(len(errors)),
            "series": series or list(map(str, range(len(errors)))),
            "method": method,
            "truth": 100.0,
            "estimate": estimate,
            "lower": estimate * np.exp(-half_width),
            "upper": estimate * np.exp(half_width),
            "level": 0.9,
            "flags": flags,
        }
    )


def figures(*frames):
    return summarise(pd.concat(frames, ignore_index=True), 1).set_index("method")


def test_the_interval_score_is_the_width_plus_twenty_times_a_miss():
    found = interval_score(np.array([-0.1, 0.2, -0.5]), np.array([0.3, 0.5, -0.1]), 0.9)
    np.testing.assert_allclose(found, [0.4, 0.3 + 4, 0.4 + 2])


def test_figures_match_a_worked_example_and_blanks_are_counted():
    trapezoid, other = rows("trapezoid", [0.3, -0.4, 9], 0.1), rows("x", [0.1, -0.3, np.nan], 0.2)
    found = figures(trapezoid, other).loc["x"]
    assert (found.seasons, found.blank, found.coverage) == (2, 1, 0.5)
    assert found.rmse_log == pytest.approx(np.sqrt(0.05))
    assert (found.bias_log, found.median_bias_log) == pytest.approx((-0.1, -0.1))
    assert found.interval_score == pytest.approx(0.4 + 2 / 2)
    assert found.rmse_ratio == pytest.approx(np.sqrt(0.05 / 0.125))
    assert found.interval_score_ratio == pytest.approx(1.4 / 5.2)


def test_a_blank_limit_is_scored_as_a_wide_one_and_not_dropped():
    unbounded = rows("trapezoid", [0.05], 0.1, flags="open_interval").assign(upper=np.nan)
    assert figures(unbounded).interval_score.item() == pytest.approx(0.1 + np.log(100))


def test_copies_of_a_series_do_not_shrink_the_standard_error():
    errors = np.random.default_rng(1).normal(0, 0.2, 100)
    thrice = rows("trapezoid", np.tile(errors, 3), 0.3, series=list(map(str, range(100))) * 3)
    assert figures(thrice).bias_log_se.item() == pytest.approx(errors.std() / 10, rel=0.12)


def test_seed_shifts_pair_each_series_with_itself():
    first, again = rows("x", [0, 1], 0.1), rows("x", np.log([1.02, 0.96 * np.e]), 0.1)
    assert seed_shifts(first, again[::-1])["estimate"] == pytest.approx(0.03)
