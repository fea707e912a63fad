"""The rapid status, its chances, and the goals from percentiles."""

import numpy as np
import pandas as pd
import pytest

import spawnest
from spawnest.population.status.years import Abundance, Criteria, statuses_if_either

WSP = {
    "Case1": {"lower_benchmark": 13651, "upper_benchmark": 26833},
    "Case2": {"lower_benchmark": 4710, "upper_benchmark": 16946, "smooth": True},
    "Case3": {"index": True},
    "Case4": {"index": True, "smooth": True},
}
CHANCES = ["p_red", "p_amber", "p_green"]


def yearly(fish, **columns):
    return pd.DataFrame({"year": 1980 + np.arange(len(fish)), "escapement": fish, **columns})


def last(fish, generation=4, **options):
    table = fish if isinstance(fish, pd.DataFrame) else yearly(fish)
    return spawnest.status(table, generation=generation, **options).iloc[-1]


@pytest.mark.parametrize("case", WSP)
def test_the_published_cases_have_their_published_statuses(published, case):
    ours = spawnest.status(
        published("wsp/CU_Data_WorkedExamples.csv"),
        column={"escapement": "SpnForAbd_Wild", "trend_index": "SpnForTrend_Wild"},
        where={"CU_ID": case},
        generation=4,
        **WSP[case],
    )
    theirs = pd.read_csv(published("wsp/Retrospective_RapidStatus_Results_WorkedExamples.csv"))
    theirs = theirs[case == theirs.CU_ID]
    both = ours.merge(theirs, left_on="season", right_on="Year")
    assert len(both) == len(theirs) > 25
    assert both.status.tolist() == both.RapidStatus.str.lower().tolist()
    assert both.generation_mean.to_numpy() == pytest.approx(both.GenAvgSpnForAbd)
    assert all(row[f"p_{row.status}"] == row[CHANCES].sum() == 1 for _, row in both.iterrows())
    if case == "Case4":
        assert both["flags"].str.contains("zero_replaced").all()
    else:
        assert both.long_trend.tolist() == both.LongTrend.tolist()


@pytest.mark.parametrize(
    ("fish", "options", "status", "words"),
    [
        ([1499] * 4, {}, "red", "under 1,500"),
        ([1500] * 4, {}, "unknown", "too few years"),
        ([1499] * 4, {"index": True}, "unknown", "too few years"),
        ([4999] * 4, {"lower_benchmark": 5000, "upper_benchmark": 6000}, "red", "below the lower"),
        ([5000] * 4, {"lower_benchmark": 5000, "upper_benchmark": 6000}, "amber", "not 10% above"),
        ([9999] * 4, {"lower_benchmark": 5000, "upper_benchmark": 6000}, "amber", "under 10,000"),
        ([11000] * 4, {"lower_benchmark": 5000, "upper_benchmark": 10000}, "green", "10% above"),
        ([55] * 4, {"lower_benchmark": 9, "upper_benchmark": 50, "index": True}, "green", "above"),
        ([4e4] * 11 + [2e4] * 4, {}, "red", "under 79%"),
        ([2000] * 11 + [9000] * 4, {}, "amber", "under 10,000"),
        ([2000] * 11 + [9000] * 4, {"index": True}, "green", "at least 233%"),
        ([10] * 40 + [9e5] * 6 + [2e4] * 6, {}, "red", "a fall of over 70%"),
        ([2e4] * 15, {}, "amber", "amber range, 79% to 232%"),
        ([2e4] * 14, {}, "unknown", "too few years"),
    ],
)
def test_each_rule_decides_at_its_limit(fish, options, status, words):
    found = last(fish, **options)
    assert (found.status, words in found.reason) == (status, True), found.reason


def test_the_percent_change_is_that_of_a_line_through_the_logs():
    fish = np.round(np.random.default_rng(1).lognormal(10, 0.5, 30))
    slope = np.polyfit(range(14), np.log(fish[-14:]), 1)[0]
    assert last(fish, extra_years=2).percent_change == pytest.approx(100 * np.expm1(13 * slope))


def test_short_series_gaps_and_zeros_are_flagged():
    benchmarks = {"lower_benchmark": 5000, "upper_benchmark": 9000}
    for fish, status, flag in [
        ([2e4] * 3, "unknown", "too_few_years"),
        ([2e4, 2e4, None, 2e4], "unknown", "years_missing"),
        ([2e4, None, None, 2e4], "unknown", "years_missing"),
        ([2e4, 2e4, 0, 2e4], "unknown", "zeros_decide"),
        ([200, 200, 0, 200], "red", "zero_replaced"),
    ]:
        found = last(fish, **benchmarks | ({"lower_benchmark": 1600} if 0 in fish else {}))
        assert (found.status, flag in found["flags"]) == (status, True)
        assert found[CHANCES].isna().all() == (status == "unknown")


def test_a_small_stream_of_a_project_is_not_red_only_because_it_is_small():
    def latest(fish):
        return statuses_if_either(Abundance(dict(enumerate(fish)), {}), Criteria(4))[-1]

    steady, falling = latest([400] * 20), latest([400] * 16 + [100] * 4)
    assert (steady.status, steady.p_red, steady.flags) == ("unknown", None, "unit_not_stated")
    assert (falling.status, "under 79%" in falling.reason) == ("red", True)


def test_pink_salmon_of_odd_years_are_judged_on_those_years():
    table = pd.DataFrame({"year": range(1981, 2021, 2), "escapement": 2e4, "species": "pink"})
    found = last(table, generation=None)
    assert (found.season, found.status, found["flags"]) == (2019, "amber", "generation_assumed")


def test_an_error_that_all_years_share_blurs_the_level_but_not_the_trend():
    fish, near = [2e4] * 16 + [1.7e4] * 4, {"lower_benchmark": 13e3, "upper_benchmark": 4e4}
    apart, shared = (yearly(fish, cv=0.4, shared_cv=part) for part in (0, 0.4))
    assert last(shared, index=True).p_red == 0 < 0.2 < last(apart, index=True).p_red
    assert last(apart, **near).p_red == pytest.approx(0.082, abs=0.025)
    assert last(shared, **near).p_red == pytest.approx(0.243, abs=0.03)


def test_a_chance_of_about_70_percent_comes_true_that_often():
    rng, tables = np.random.default_rng(3), []
    for stock in range(60):
        true = np.exp(9.8 + np.cumsum(rng.normal(0, 0.2, 50)) + rng.normal(0, 0.4, 50))
        tables.append(
            yearly(
                true.round(), seen=(true * rng.lognormal(0, 0.29, 50)).round(), stock=f"s{stock}"
            )
        )
    table = pd.concat(tables)
    truth = spawnest.status(table, generation=4).status
    ours = spawnest.status(table.assign(cv=0.3), generation=4, column={"escapement": "seen"})
    hits = pd.concat((truth == name[2:])[ours[name].between(0.6, 0.8)] for name in CHANCES)
    assert len(hits) > 200
    assert 0.6 < hits.mean() < 0.8


@pytest.mark.parametrize(
    ("lowest", "options", "rule", "flags"),
    [
        (100, {"survey_type": "aerial"}, "percentile-20-60", ""),
        (100, {}, "percentile-20-60", "survey_type_assumed"),
        (100, {"survey_type": "Weir"}, "percentile-15-65", ""),
        (125, {"survey_type": "foot"}, "percentile-5-65", ""),
        (250, {"survey_type": "foot"}, "percentile-5-65", "low_contrast"),
        (250, {"survey_type": "weir"}, "percentile-5-65", ""),
        (100, {"harvest_rate": 0.4}, "percentile-25-75", "high_harvest"),
        (0, {"rule": "quartile"}, "quartile-25-75", "zero_in_goal"),
    ],
)
def test_the_tier_follows_the_contrast_the_kind_of_count_and_the_harvest(
    lowest, options, rule, flags
):
    (found,) = spawnest.goal(yearly(np.linspace(lowest, 1000, 26)), **options).itertuples()
    assert (found.rule, found.seasons, found.flags) == (rule, 26, flags)
    ends = [lowest + (1000 - lowest) * int(part) / 100 for part in rule.split("-")[1:]]
    assert [found.lower, found.upper] == pytest.approx(ends)


def test_a_goal_needs_years():
    few, fewer = (spawnest.goal(yearly(100 * np.arange(1, n))).iloc[0] for n in (6, 5))
    assert "few_years_for_goal" in few["flags"] and few.lower > 0
    assert fewer["flags"] == "few_years_for_goal" and np.isnan(fewer.lower)
