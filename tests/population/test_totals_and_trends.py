"""Tests of totals over streams and of trends, on simulated draws whose truth is known."""

import math

import numpy as np
import pytest

from spawnest.population.totals import Record, one_for_each_stream, total_of
from spawnest.population.trends import Threshold, trends_of

YEARS = range(2001, 2012)


def record(fish, sd=0.1, name="Alder", years=YEARS, shared=0.0, kind="", seed=1):
    rng = np.random.default_rng([seed, *name.encode()])
    draws = np.log(fish)[:, None] + np.reshape(sd, (-1, 1)) * rng.standard_normal((len(fish), 1000))
    return Record(name, "coho", kind, dict(zip(years, draws + shared, strict=True)))


def trend(one, level=0.9):
    return trends_of(one, level, Threshold())[0]


def test_the_band_of_a_trend_does_not_pinch_in_the_middle():
    rng = np.random.default_rng(1)
    sizes = 7 + rng.normal(0, 0.3, 30)
    log_fish = {2000 + at: size + rng.normal(0, 0.01, 200) for at, size in enumerate(sizes)}
    trend = trends_of(Record("Alder", "coho", "", log_fish), 0.9, Threshold())[0]
    widths = np.log([upper / lower for lower, upper in trend.band])
    # For a regression on evenly spaced years, the band is about twice as wide at the ends.
    assert widths[0] / widths[widths.size // 2] == pytest.approx(2, abs=0.25)
    assert 1 < widths.min() / (2 * 1.645 * sizes.std() / 30**0.5) < 2


def test_a_shared_error_is_not_averaged_away():
    shared = np.random.default_rng(2).normal(0, 0.2, 1000)
    streams = [record(np.full(11, 100.0), name=str(n), shared=shared) for n in range(10)]
    total = total_of("All", streams, np.random.default_rng(3))
    assert total.log_fish[2001].std() == pytest.approx(math.hypot(0.2, 0.1 / 10**0.5), rel=0.08)
    assert total.summary(2001, 0.9)[0] == pytest.approx(1000, rel=0.03)


def test_an_unsurveyed_stream_is_filled_in_or_the_total_is_blank():
    year_effects = np.random.default_rng(2).lognormal(0, 0.5, 11)
    big = record(1000 * year_effects[1:], name="Big", years=YEARS[1:])
    small = record(400 * year_effects[:-1], name="Small", years=YEARS[:-1])
    total = total_of("All", [big, small], np.random.default_rng(3))
    assert total.summary(2011, 0.9)[0] == pytest.approx(1400 * year_effects[-1], rel=0.05)
    assert total.log_fish[2011].std() > total.log_fish[2005].std()
    assert 2001 not in total.log_fish
    assert (total.unsurveyed[2001], total.unsurveyed[2011]) == (("Big",), ("Small",))
    assert "streams_filled" in trend(total).flags


def test_streams_that_share_no_season_are_not_added_up():
    early = record(np.full(5, 100.0), name="Early", years=YEARS[:5])
    late = record(np.full(6, 10.0), name="Late", years=YEARS[5:])
    assert not total_of("All", [early, late], np.random.default_rng(1)).log_fish


def test_a_stream_surveyed_in_two_ways_counts_once():
    air = record(np.ones(3), years=YEARS[:3], kind="air")
    foot = record(np.ones(11), kind="foot")
    for records in ([air, foot], [foot, air]):
        assert [one.survey_type for one in one_for_each_stream(records)] == ["foot"]


@pytest.mark.slow
def test_a_decline_of_40_percent_is_not_flattened_and_the_intervals_hold():
    rng, rate, found = np.random.default_rng(1), 0.6**0.1 - 1, []
    for number in range(80):
        sd = rng.choice([0.15, 0.5], 11)
        fish = 5000 * (1 + rate) ** np.arange(11) * rng.lognormal(0, np.hypot(sd, 0.2))
        found.append(trend(record(fish, sd, seed=number)))
    rates = np.array([one.rate for one in found])
    assert rates.mean() == pytest.approx(rate, abs=3 * rates.std() / math.sqrt(80))
    assert np.mean([one.lower < rate < one.upper for one in found]) >= 0.9 - 3 * 0.034
    assert np.mean([one.p_decline for one in found]) > 0.5


def test_an_uncertain_season_has_little_weight_and_a_shared_error_has_no_effect():
    fish = np.append(np.full(10, 1000.0), 100)
    precise, uncertain = (trend(record(fish, [0.1] * 10 + [sd])) for sd in (0.1, 2.0))
    assert precise.rate < -0.05 < -0.01 < uncertain.rate
    shared = trend(record(fish, shared=np.random.default_rng(2).normal(0, 0.5, 1000)))
    assert shared.upper - shared.lower == pytest.approx(precise.upper - precise.lower, rel=0.05)


def test_the_chance_of_a_decline_is_half_at_the_threshold():
    assert trend(record(0.7 ** (np.arange(11) / 10), 0.01)).p_decline == pytest.approx(
        0.5, abs=0.05
    )


def test_a_long_record_does_not_hide_a_recent_collapse():
    fish = np.append(np.full(40, 1000.0), 1000 * 0.9 ** np.arange(11))
    whole, recent = trends_of(record(fish, years=range(1961, 2012)), 0.9, Threshold())
    assert whole.p_decline < 0.05 < 0.95 < recent.p_decline


def test_three_seasons_give_a_flagged_blank():
    found = trend(record(np.ones(3), years=YEARS[:3]))
    assert (found.rate, found.p_decline, found.flags) == (None, None, "few_seasons")
