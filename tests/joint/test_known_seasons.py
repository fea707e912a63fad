"""What known seasons teach, and when they are doubted."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from seasons import make_season

from spawnest.analysis.estimating import analyse, estimate_season, estimate_seasons
from spawnest.analysis.requests import Request, exactly
from spawnest.data.reaches import ReddReach
from spawnest.data.season_data import KnownEscapement
from spawnest.data.season_notes import SeasonNotes
from spawnest.evidence.estimator import FitOptions
from spawnest.models.curves import normal_run
from spawnest.pooling.pool import fit_pool
from spawnest.pooling.season_draws import draw_season
from spawnest.reports.known_seasons import calibration_of, left_out_errors

QUICK, WEEKS = FitOptions(effort="quick"), np.arange(263.0, 320, 7)
LIVE = np.array([0, 25, 140, 350, 436, 330, 150, 30, 0])
NEW_REDDS = np.array([0.0, 4, 16, 46, 68, 44, 18, 4, 0])


def live(counts=LIVE, days=WEEKS):
    return make_season(days, counts, survey_life=11.0, detection=1.0)


def redds(counts=NEW_REDDS, days=WEEKS, **stated):
    return replace(make_season([], []), redds=(ReddReach("", days, counts),), **stated)


def series(seasons, totals):
    return [
        replace(one, key=one.key._replace(season=2000 + at), known=fish and KnownEscapement(fish))
        for at, (one, fish) in enumerate(zip(seasons, totals, strict=True))
    ]


def recommended(seasons):
    return analyse(seasons, Request(exactly("recommended"), QUICK))


def test_the_interval_of_redds_is_as_wide_as_the_known_seasons_scatter():
    def last(totals):
        return recommended(series([redds()] * 5, [*totals, None])).results[-1]

    wide, narrow = last([300, 500, 800, 1200]), last([600, 610, 620, 630])
    assert wide.lower < 300 < 1200 < wide.upper
    assert wide.estimate == pytest.approx((300 * 500 * 800 * 1200) ** 0.25, rel=0.05)
    assert wide.upper / wide.lower > 1.5 * narrow.upper / narrow.lower


def test_a_lone_count_of_redds_is_a_census_unless_the_timing_says_otherwise():
    lone = redds(np.array([134.0]), WEEKS[4:5], fish_per_redd=2.0)
    census = estimate_season(lone, "recommended", QUICK)
    assert (census.estimate, "census_assumed" in census.flags) == (pytest.approx(268), True)
    told = estimate_season(replace(lone, usual_peak=WEEKS[4] - 3), "recommended", QUICK)
    seasons = series([redds(fish_per_redd=2.0)] * 3 + [lone], [None] * 4)
    for found in (told, recommended(seasons).results[-1]):
        assert found.estimate > 1.2 * 268
        assert "census_assumed" not in found.flags


def test_a_total_below_the_fish_seen_is_reported_with_a_warning():
    found = recommended(series([live()], [95]))
    assert (found.results[0].estimate, found.results[0].flags) == (95, ("known_doubted",))
    assert "2000: the known escapement of 95 is below the 436 fish" in found.warnings[0]


@pytest.mark.parametrize(
    ("season", "right", "totals"),
    [
        (live(), 950, [950, 95]),
        (live(), 950, [900, 950, 1000, 9500]),
        (redds(), 500, [480, 500, 520, 50]),
    ],
    ids=["below the count", "ten times too high", "redds"],
)
def test_a_mistyped_total_does_not_drag_the_other_seasons(season, right, totals):
    found = recommended(series([season] * (len(totals) + 1), [*totals, None]))
    assert found.results[-1].estimate == pytest.approx(right, rel=0.1)
    doubted = [one.estimate for one in found.results if "known_doubted" in one.flags]
    assert doubted == totals[-1:]
    assert "do not use it for other seasons" in found.warnings[0]


@pytest.mark.parametrize("sd", [0.1, None])
def test_where_kinds_disagree_the_interval_holds_both_of_theirs(sd):
    both = replace(live(), redds=redds().redds, fish_per_redd=1.0, fish_per_redd_sd=sd)
    fish, of_redds, joint = estimate_seasons([both], ["state-space", "redds", "recommended"], QUICK)
    assert "evidence_disagrees" in joint.flags
    assert (joint.lower, joint.upper) == pytest.approx((436, fish.upper))
    assert of_redds.estimate < 436


def test_known_seasons_show_whether_the_peak_or_the_area_follows_the_run():
    days, spreads = np.arange(230.0, 365, 5), (6, 16, 8, 13, 7, 15, 17)
    shapes = [normal_run(days, 290, spread, 11.0) for spread in spreads]
    seasons = [live(np.round(500 * one / one.max()), days) for one in shapes]
    by_area = [500 / one.max() for one in shapes]

    def last(totals):
        return recommended(series(seasons, [*totals[:-1], None])).results[-1].estimate

    assert by_area[-1] > 1.35 * 1400
    assert last(by_area) == pytest.approx(by_area[-1], rel=0.15)
    assert last([1400] * 7) == pytest.approx(1400, rel=0.15)


def test_a_season_that_no_filter_can_fit_says_so_and_still_uses_the_known_seasons():
    seasons = series([live()] * 4, [2900, 3000, 3100, None])
    drawn = {one.key: one.known and draw_season(one, QUICK) for one in seasons}
    for stored in (drawn, dict.fromkeys(drawn)):
        found = fit_pool(seasons, QUICK, stored=stored).estimates[seasons[-1].key]
        assert found.estimate == pytest.approx(3000, rel=0.25)
        assert "fit_failed" in found.flags


def test_a_column_of_dead_fish_leaves_clean_seasons_converged():
    dead = np.array([0, 0, 5, 30, 90, 140, 150, 90, 30.0])
    for column in ("dead", "new_dead"):
        seasons = [replace(live(np.round(x * LIVE)), **{column: dead}) for x in (1, 1.2, 0.9, 1.5)]
        for found in recommended(series(seasons, [1200, None, None, None])).results[1:]:
            assert (found.basis, "pool_not_converged" in found.flags) == ("pooled", False)


def test_seasons_with_both_kinds_teach_a_season_that_has_only_redds():
    stated = {"fish_per_redd": 2.0}
    both = replace(live(), redds=redds().redds, **stated)
    seasons = series([both] * 3 + [redds(**stated)], [None] * 4)
    alone, joint = estimate_seasons(seasons, ["redds", "recommended"], QUICK)[-2:]
    assert alone.estimate == pytest.approx(400, rel=0.05)
    assert 600 < joint.estimate < 950


def test_the_left_out_error_is_that_of_fits_without_each_total():
    totals = [500, 900, 620, 700]
    seasons = series([redds(fish_per_redd=2.0)] * 5, [*totals, None])

    def error(at):
        hidden = [replace(one, known=None) if one is seasons[at] else one for one in seasons]
        return math.log(recommended(hidden).results[at].estimate / totals[at])

    notes = {one.key: SeasonNotes(usual_method="redd-sum") for one in seasons}
    record = analyse(seasons, Request(exactly("recommended"), QUICK, notes)).record
    errors = left_out_errors(calibration_of(record))
    by_factor = np.log((sum(totals) - np.array(totals)) / 3 / totals)
    assert errors["SpawnEst"] == pytest.approx(math.hypot(*map(error, range(4))) / 2, abs=0.02)
    assert [*errors.values()][1:] == pytest.approx(
        [np.linalg.norm(np.log(np.array(totals) / 400)) / 2, np.linalg.norm(by_factor) / 2]
    )


@pytest.mark.slow
@settings(max_examples=16, derandomize=True, deadline=None, database=None)
@given(
    totals=st.lists(st.none() | st.integers(500, 4000), min_size=3, max_size=3),
    evidence=st.sampled_from(["live", "dead", "redds", "both"]),
    changed=st.sampled_from(["stated", "total", *range(2, 7)]),
)
def test_a_change_of_one_percent_moves_the_number_by_under_five(totals, evidence, changed):
    def last(times):
        scale = np.where(np.arange(9) == changed, times, 1) if changed in range(9) else np.ones(9)
        stated = times if changed == "stated" else 1
        seasons = []
        for year, size in enumerate((1, 1.4, 0.8, 1.1)):
            counts = size * (scale if year == 3 else 1)
            one = make_season(WEEKS, LIVE * counts, survey_life=11.0 * stated, detection=0.8)
            of_redds = redds(2 * NEW_REDDS * counts, fish_per_redd=2.5 * stated)
            seasons += [
                {
                    "live": one,
                    "dead": replace(one, new_dead=np.roll(LIVE, 1) * size // 4),
                    "redds": of_redds,
                    "both": replace(one, redds=of_redds.redds, fish_per_redd=2.5),
                }[evidence]
            ]
        first = totals[0] and totals[0] * (times if changed == "total" else 1)
        return recommended(series(seasons, [first, *totals[1:], None])).results[-1]

    before, after = last(1), last(1.01)
    assert abs(after.estimate / before.estimate - 1) < 0.05 or set(after.flags) - set(before.flags)


@pytest.mark.parametrize(("surveys", "within"), [(9, 0.05), (4, 0.35)])
def test_live_plus_dead_fish_follow_the_run_even_if_the_surveys_stop_early(surveys, within):
    dead = np.array([0, 0, 10, 60, 170, 250, 240, 150, 60.0])
    # The crew's detection of live fish differs between years, but it finds nearly every carcass.
    seasons = [replace(live(np.round(x * LIVE)), new_dead=dead) for x in (1, 0.7, 0.9, 0.6, 0.7)]
    seasons[-1] = seasons[-1].keep(np.arange(9) < surveys)
    found = recommended(series(seasons, [1000] * 4 + [None])).results[-1]
    assert found.estimate == pytest.approx(1000, rel=within)
    assert found.lower < 1000 < found.upper


@pytest.mark.parametrize("total", [None, 950])
def test_the_wording_of_a_source_does_not_change_the_numbers(total):
    def limits(source):
        sources = dict.fromkeys(("survey_life", "detection", "fish_per_redd"), source)
        both = replace(live(), redds=redds().redds, fish_per_redd=4.0, sources=sources)
        found = estimate_seasons(series([both] * 2, [total, None]), ["pooled", "redds"], QUICK)
        return [(one.estimate, one.lower) for one in found]

    assert limits("the option") == limits("the settings")
