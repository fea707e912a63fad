"""The methods for redds, and the estimate that joins them with counts of fish."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from seasons import make_season

import spawnest
from spawnest.analysis.estimating import estimate_season, estimate_seasons
from spawnest.data.reaches import ReddReach
from spawnest.data.season_data import KnownEscapement
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.redds.one_season import prepared
from spawnest.evidence.redds.problem import Timing
from spawnest.inference.particle_filter import score
from spawnest.models.curves import normal_run

QUICK, WEEKLY, REDDS = FitOptions(effort="quick"), np.arange(265.0, 345, 7), 300


def reach(days=WEEKLY, peak=300, name="", redds=REDDS):
    new = np.round(0.7 * redds * np.diff(stats.norm.cdf(days, peak, 10), prepend=0))
    return ReddReach(name, days, new, True, 0.7, 0.07)


def season_of(*reaches, year=2021, **given):
    empty = make_season([], [])
    values = {"fish_per_redd": 2.0, "fish_per_redd_sd": 0.2} | given
    return replace(empty, key=empty.key._replace(season=year), redds=reaches, **values)


def fit(season, method="redds"):
    return estimate_season(season, method, QUICK)


@pytest.mark.parametrize(
    ("name", "error", "redds", "se"),
    [("W10", (0.8494, 0.166), 71, 18.4), ("W9", (0.763, 0.156), 46, 9.4)],
)
def test_the_wenatchee_reaches_have_their_published_redds(published, name, error, redds, se):
    (row,) = spawnest.estimate(
        published("wenatchee/2021_Steelhead_Data.xlsx"),
        method="redd-gaussian",
        where={"Reach": name, "Index": "Y"},
        redd_detection=error[0],
        redd_detection_sd=error[1],
        fish_per_redd=1.207,
        fish_per_redd_sd=0.079,
        hatchery_share=0.486,
        hatchery_share_sd=0.084,
    ).itertuples()
    assert (round(row.redds), round(row.redds_se, 1)) == (redds, se)
    if name == "W10":
        assert (round(row.natural_spawners), round(row.hatchery_spawners)) == (44, 42)
        assert (round(row.natural_cv, 2), round(row.hatchery_cv, 2)) == (0.31, 0.32)


def test_the_whole_wenatchee_workbook_needs_no_option(published):
    table = spawnest.estimate(published("wenatchee/2021_Steelhead_Data.xlsx"), effort="quick")
    assert list(table.method) == ["redd-sum", "redds"]
    assert table.redds[0] == 101
    assert table.estimate.isna().all()
    assert table["flags"].str.contains("no_fish_per_redd").all()


@pytest.mark.parametrize("method", ["redd-sum", "redd-gaussian", "redds"])
def test_a_whole_season_gives_its_redds_even_if_weeks_were_missed(method):
    for days in (WEEKLY, np.delete(WEEKLY, [4, 6])):
        found = fit(season_of(reach(days)), method)
        assert found.redds == pytest.approx(REDDS, rel=0.04)
        assert found.estimate == pytest.approx(2 * found.redds)
        assert found.lower < 2 * REDDS / 1.2 < 2 * REDDS * 1.2 < found.upper


def test_reaches_share_an_error_only_if_their_values_have_one_source():
    def se(**other):
        return fit(season_of(reach(), replace(reach(), **other)), "redd-sum").redds_se

    assert se(detection_sd=0.0700001) == pytest.approx(se(), rel=1e-5)
    for apart in (se(sources={"redd_detection": "an entry"}), se(detection=0.7000001)):
        assert se() / apart == pytest.approx(math.sqrt(2), rel=0.001)


def test_the_shared_likelihood_is_that_of_direct_filters():
    job = prepared(
        season_of(reach(WEEKLY[:6]), reach(WEEKLY[5:6], name="b")), FitOptions(), Timing()
    )
    problem, rng = job.problem, np.random.default_rng(1)
    for distance in (0.2, 0.6, 1.2):
        point = job.shared.best_at(problem.start[0] + distance)
        direct = score(problem.process, problem.priors, point, 4096, 8, rng)
        assert job.shared.score(point).loglik == pytest.approx(direct.loglik, abs=0.15)


def test_a_season_cut_short_is_completed_from_the_usual_peak_or_from_other_years():
    cut = season_of(reach(WEEKLY[:5]))
    others = [season_of(reach(), year=year) for year in (2017, 2018, 2019, 2020)]
    *_, pooled = estimate_seasons([*others, cut], ["redds"], QUICK)
    alone = fit(cut)
    assert fit(cut, "redd-sum").upper < 2 * REDDS / 2
    for helped in (fit(replace(cut, usual_peak=300.0)), pooled):
        assert helped.lower < 2 * REDDS < helped.upper
        assert abs(math.log(helped.redds / REDDS)) < 0.5
        assert helped.estimate > alone.estimate


def test_the_counts_overrule_a_wrong_usual_peak():
    assert fit(season_of(reach(), usual_peak=360.0)).redds == pytest.approx(REDDS, rel=0.06)


def test_a_reach_walked_once_is_completed_from_the_index_reach():
    season = season_of(reach(name="index"), reach(WEEKLY[5:6], name="once"))
    assert fit(season, "redd-sum").redds == pytest.approx(1.5 * REDDS, rel=0.02)
    assert fit(season).redds == pytest.approx(2 * REDDS, rel=0.1)
    assert "reach_walked_once" in fit(season).flags


@pytest.mark.parametrize("method", ["redd-sum", "redd-gaussian", "redds"])
def test_visible_redds_need_a_life_and_new_ones_ignore_it(method):
    days = np.arange(265.0, 365, 7)
    seen = ReddReach("", days, np.round(REDDS * normal_run(days, 300, 10, 20)), False, 1.0, 0.1)
    assert fit(season_of(seen), method).flags[-1] == "no_redd_life"
    assert fit(season_of(seen, redd_life=20.0), method).redds == pytest.approx(REDDS, rel=0.1)
    assert fit(season_of(reach(), redd_life=5.0), method) == fit(season_of(reach()), method)


@pytest.mark.parametrize("stated", [None, 1.0])
def test_known_seasons_measure_the_fish_per_redd(stated):
    values = {"fish_per_redd": stated, "fish_per_redd_sd": stated and 0.1}
    seasons = [season_of(reach(), year=year, **values) for year in range(2018, 2022)]
    seasons[:3] = [replace(one, known=KnownEscapement(3.0 * REDDS)) for one in seasons[:3]]
    *_, last = estimate_seasons(seasons, ["redds"], QUICK)
    assert last.estimate == pytest.approx(3 * REDDS, rel=0.05)
    assert ("fish_per_redd_corrected" in last.flags) == bool(stated)


def test_no_redds_is_zero_and_a_method_without_its_counts_says_so():
    none = fit(season_of(reach(redds=0)))
    assert (none.estimate, none.redds, none.flags[0]) == (0, 0, "no_redds")
    assert fit(season_of(reach()), "trapezoid").flags == ("no_live_counts",)
    assert fit(make_season()).flags == ("no_redd_counts",)


def test_redds_and_fish_are_used_together_and_flagged_if_they_disagree():
    live = make_season(WEEKLY, np.round(0.7 * 700 * normal_run(WEEKLY, 298, 10, 12.8)))
    both = replace(live, redds=(reach(),), fish_per_redd=2.0, fish_per_redd_sd=0.4)
    of_redds, of_fish, joint = (fit(both, name) for name in ("redds", "state-space", "recommended"))
    assert of_redds.estimate < joint.estimate < of_fish.estimate
    assert joint.upper / joint.lower < of_redds.upper / of_redds.lower
    assert (joint.basis, "evidence_disagrees" in joint.flags) == ("combined", False)
    apart = fit(replace(both, redds=(reach(redds=60),)), "recommended")
    assert "evidence_disagrees" in apart.flags
    assert apart.upper >= of_fish.estimate * (1 - 1e-9)
    unconverted = fit(replace(both, fish_per_redd=None), "recommended")
    assert (unconverted.estimate, unconverted.redds) == (of_fish.estimate, of_redds.redds)
