from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from seasons import make_season

from spawnest.data.lognormal import log_sd
from spawnest.data.season import SeasonKey
from spawnest.design import own_stream
from spawnest.design.power import Answer, Question, Trials, cheapest
from spawnest.design.simulated_surveys import FIRST_SHARE, Runs, arrival_moments
from spawnest.models.curves import mixture_run
from spawnest.reports.assembler import to_html
from spawnest.reports.power import power_section


def exact_power(sd, years, decline=0.4, risk=0.2):
    shift = -np.log(1 - decline) / 9 * np.sqrt(years * (years**2 - 1) / 12) / sd
    return stats.nct.sf(stats.t.isf(risk, years - 2), years - 2, shift)


def test_a_census_has_the_power_of_the_noncentral_t():
    census = Trials(Question(run_cv=0.6), 1).census()
    assert census.power == pytest.approx(exact_power(log_sd(0.6), 10), abs=3 * census.power_se)
    needed = next(n for n in range(3, 30) if exact_power(log_sd(0.6), n) >= 0.8)
    assert abs(census.years_needed - needed) <= 1


def test_close_and_exact_surveys_leave_only_the_variation_of_life():
    question = Question(escapement=1e6, count_cv=0, survey_life_cv=0.3)
    *_, trapezoid = Trials(question, 1).even_designs([30], [4])
    assert trapezoid.season_error == pytest.approx(log_sd(0.3), rel=0.04)
    assert trapezoid.power == pytest.approx(exact_power(log_sd(0.3), 10), abs=0.03)


def test_a_decline_at_the_threshold_is_found_as_often_as_the_risk():
    question = Question(decline=0.3, threshold=0.3, risk=0.1)
    for answer in Trials(question, 1).even_designs([6], [10]):
        assert answer.power == pytest.approx(0.1, abs=3 * answer.power_se)


@pytest.mark.parametrize(("spread", "timing_sd"), [(8, 8), (20, 2), (10, 0)])
def test_the_simulated_run_has_the_timing_asked_for(spread, timing_sd):
    stream = Question(spread=spread, timing_sd=timing_sd, mean_day=200).stream()
    days = [arrival_moments(t)[0] for t in stream.draw_timing((4000,), np.random.default_rng(1))]
    assert (np.mean(days), np.std(days)) == pytest.approx((200, timing_sd), abs=0.4)
    # With a very short life, the fish present follow the arrivals.
    grid = np.arange(50, 350, 0.1)
    arriving = mixture_run(grid, np.array(stream.timing), 0.01, FIRST_SHARE)
    assert np.sqrt(np.cov(grid, aweights=arriving.clip(0), ddof=0)) == pytest.approx(spread, 1e-3)


def test_the_cheapest_design_has_the_fewest_surveys_that_are_enough():
    powers = {(3, 7): 0.79, (4, 7): 0.81, (4, 14): 0.85, (8, 7): 0.99, (None, None): 1.0}
    answers = [Answer(*design, "mean", p, 0, None, None) for design, p in powers.items()]
    assert cheapest(answers) == answers[2]
    assert cheapest([answers[0], answers[-1]]) is None


def test_a_streams_own_seasons_give_back_its_run():
    truth = Question(escapement=2000, run_cv=0.5, spread=10, timing_sd=6, decline=0, mean_day=300)
    rng, days = np.random.default_rng(1), np.arange(265.0, 350, 8)
    runs = Runs.draw(truth.stream(), 1, 30, rng)
    seasons = [make_season(days, counts, detection=0.865) for counts in runs.count(days, rng)[0]]
    seasons = [replace(s, key=s.key._replace(season=1990 + n)) for n, s in enumerate(seasons)]
    found = own_stream.describe(seasons, {}, 1)
    middles, spreads = np.array([arrival_moments(timing) for timing in runs.timing[0]]).T
    assert found.mean_day == pytest.approx(middles.mean(), abs=1)
    assert found.timing_sd == pytest.approx(middles.std(ddof=1), rel=0.2)
    assert found.spread == pytest.approx(np.median(spreads), rel=0.1)
    assert log_sd(found.run_cv) == pytest.approx(np.log(runs.escapement).std(ddof=1), abs=0.1)
    assert found.escapement == pytest.approx(stats.gmean(runs.escapement[0]), rel=0.15)
    assert own_stream.describe(seasons[:3], {"run_cv": 0.1, "spread": 5}, 1).spread == 5


def test_the_report_gives_each_long_series_its_own_power(tmp_path):
    counts = np.array([2, 11, 27, 61, 48, 66, 37, 19])
    seasons = [
        replace(make_season(counts=size * counts), key=SeasonKey(stream, "", "", 2000 + size))
        for stream, sizes in (("<b>Alder", (1, 3, 2)), ("Birch", (1, 2)))
        for size in sizes
    ]
    own_stream.write_own_powers(tmp_path / "power.json", seasons, 1)
    page = to_html(power_section(own_stream.read_own_powers(tmp_path / "power.json")))
    assert "<h4>&lt;b&gt;Alder</h4>" in page
    assert "Every fish counted" in page
    assert "comes from 3 seasons" in page
    assert "Birch" not in page
