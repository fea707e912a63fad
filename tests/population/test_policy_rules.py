"""Pink salmon's lines, missing years and the windows of the trends, as the policy defines them."""

import numpy as np
import pandas as pd
import pytest

import spawnest


def table(fish, species="sockeye"):
    return pd.DataFrame(
        {"species": species, "year": 1990 + np.arange(len(fish)), "escapement": fish}
    )


def test_two_steady_lines_of_pink_salmon_are_two_steady_series():
    pinks = table([20_000, 900_000] * 17, "pink")
    even, odd = spawnest.status(pinks).tail(2).itertuples()
    assert (even.line, even.generation_mean, even.long_trend) == ("even", 20_000, 100)
    assert (odd.line, odd.generation_mean, odd.percent_change) == ("odd", 900_000, 0)
    assert (even.status, odd.status) == ("amber", "amber")
    goals = spawnest.goal(pinks)
    assert goals[["line", "lower", "seasons"]].values.tolist() == [
        ["even", 20_000, 17],
        ["odd", 900_000, 17],
    ]
    assert "years_missing" not in goals["flags"][0]


def test_each_line_has_its_own_trend():
    fish = [x for n in range(5) for x in (2000 * 0.7**n, 100_000)]
    trends = spawnest.trend(table(fish, "pink")).set_index("line").rate
    assert trends.to_dict() == pytest.approx({"even": 0.7**0.5 - 1, "odd": 0}, abs=1e-4)
    assert spawnest.trend(table(fish)).line.tolist() == [""]


def test_a_generation_that_lacks_a_year_has_no_status_unless_that_is_allowed():
    limits = {"generation": 4, "lower_benchmark": 10_000, "upper_benchmark": 15_000}
    assert spawnest.status(table([2e4] * 6 + [100, 2e4]), **limits).status.iloc[-1] == "red"
    blanked = table([2e4] * 6 + [None, 2e4])
    last = spawnest.status(blanked, **limits).iloc[-1]
    assert (last.status, "years_missing" in last["flags"]) == ("unknown", True)
    assert spawnest.status(blanked, allow_missing_years=True, **limits).status.iloc[-1] == "green"


@pytest.mark.parametrize(("generation", "years"), [(2, 10), (3, 10), (4, 12)])
def test_the_percent_change_spans_three_generations_or_ten_years(generation, years):
    found = spawnest.status(table(1e5 * 0.9 ** np.arange(14)), generation=generation).percent_change
    assert found.isna().sum() == years - 1
    assert found.iloc[-1] == pytest.approx(100 * (0.9 ** (years - 1) - 1))


def test_each_trend_has_its_own_smoothing_and_the_15_years_come_after_it():
    fish = table(np.random.default_rng(1).lognormal(10, 1, 20))

    def trends(**smoothing):
        found = spawnest.status(fish, generation=4, **smoothing)
        return found.long_trend.dropna().tolist(), found.percent_change.dropna().tolist()

    plain, smooth = trends(), trends(smooth=True)
    assert (len(plain[0]), len(smooth[0])) == (6, 3)
    assert trends(smooth_long_trend=True) == (smooth[0], plain[1])
    assert trends(smooth_change=True) == (plain[0], smooth[1])
