"""Skipped reaches, lone surveys, and seasons that are still running."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from seasons import make_season, record_of

import spawnest
from spawnest.data.typical_values import typical_survey_life
from spawnest.pipeline.histories import histories_of
from spawnest.pipeline.settings import Settings

pytestmark = pytest.mark.filterwarnings("ignore::spawnest.InputWarning")
RUN = [0, 24, 140, 352, 436, 332, 152, 32, 0]
GIVEN = {"survey_life": 11, "survey_life_sd": 0.1, "detection": 0.8, "detection_sd": 0.01}


def table(years, reaches, column="count", run=RUN):
    rows = [
        (date(year, 9, 20) + timedelta(7 * week), reach, round(share * fish))
        for year in years
        for week, fish in enumerate(run)
        for reach, share in reaches.items()
    ]
    return pd.DataFrame(rows, columns=["date", "reach", column])


def last_row(counts, method="recommended", **given):
    return spawnest.estimate(counts, method=method, effort="quick", **GIVEN | given).iloc[-1]


@pytest.mark.parametrize(("fish", "is_scaled"), [(1, False), (9, False), (40, True)])
def test_a_few_fish_cannot_set_the_shares_of_the_reaches(fish, is_scaled):
    rows = [("2023-09-11", "1", 35), ("2023-09-11", "2", 0), ("2023-09-23", "1", 58)]
    rows += [("2023-09-23", "2", 0), ("2023-10-14", "1", fish // 2), ("2023-10-14", "2", 0)]
    rows += [("2023-10-14", "3", fish - fish // 2)]
    counts = pd.DataFrame(rows, columns=["date", "reach", "count"])
    found = last_row(counts, "peak", detection=1)
    assert (found.surveys, found.estimate) == (3, pytest.approx(58 * (1 + is_scaled), rel=0.01))


def test_a_reach_that_is_skipped_on_the_main_days_widens_the_interval():
    whole = table([2020], {"lower": 0.3, "upper": 0.7})
    skipped = whole[(whole.reach == "lower") | ~whole.index.isin(range(6, 12))]
    told = skipped.groupby("date", as_index=False)["count"].sum()
    told["coverage"] = np.where(told.index.isin(range(3, 6)), 0.3, 1)
    guessed, stated = last_row(skipped), last_row(told)
    assert guessed.estimate == pytest.approx(stated.estimate, rel=0.03)
    assert guessed.upper / guessed.lower > 1.5 * stated.upper / stated.lower


@pytest.mark.parametrize(("column", "usual"), [("count", "trapezoid"), ("new_redds", "redd-sum")])
def test_a_reach_that_is_missing_all_season_gets_its_usual_share(column, usual):
    reaches, given = {"lower": 0.25, "upper": 0.75}, {"fish_per_redd": 2, "fish_per_redd_sd": 0.1}
    given = given if column == "new_redds" else {}
    whole = table(range(2018, 2022), reaches, column)
    short = whole[(whole.reach == "upper") | (whole.date < date(2021, 1, 1))]
    filled, counted = last_row(short, **given), last_row(whole, **given)
    assert filled.estimate == pytest.approx(counted.estimate, rel=0.06)
    assert filled.upper / filled.lower > 1.05 * counted.upper / counted.lower
    assert ["reach_filled" in one["flags"] for one in (filled, counted)] == [True, False]
    plain = (last_row(one, usual, **given).estimate for one in (short, whole))
    assert next(plain) == pytest.approx(0.75 * next(plain))


def test_a_lone_survey_is_aimed_at_the_peak_unless_other_years_show_the_timing():
    years = table(range(2018, 2022), {"all": 1}).drop(columns="reach")
    lone = years[years.date == date(2021, 10, 4)]
    alone, timed = last_row(lone), last_row(pd.concat([years[:27], lone]))
    assert ["peak_assumed" in one["flags"] for one in (alone, timed)] == [True, False]
    fish = sum(RUN) * 7 / 11 / 0.8
    assert timed.lower < fish < timed.upper
    assert abs(timed.estimate - fish) < abs(alone.estimate - fish) / 2


def test_a_run_that_holds_gets_a_longer_life_and_a_warning():
    assert typical_survey_life("Spring Chinook").mean > 1.5 * typical_survey_life("Chinook").mean
    with pytest.warns(spawnest.InputWarning, match="holds for weeks or months"):
        spawnest.estimate(
            table([2020], {"all": 1}), method="trapezoid", survey_life="typical", species="CHS"
        )


def test_an_early_forecast_leans_on_the_usual_size_and_a_late_one_does_not():
    usual = table(range(2015, 2021), {"all": 1})
    slow_start = table([2021], {"all": 1}, run=[1, 2, 140, *RUN[3:]])
    collapse = table([2021], {"all": 0.1})

    def forecast(latest, as_of):
        counts = pd.concat([usual, latest], ignore_index=True)
        return spawnest.forecast(counts, as_of=as_of, effort="quick", **GIVEN).iloc[0]

    fish = sum(RUN) * 7 / 11 / 0.8
    early = forecast(slow_start, "2021-09-28")
    assert fish / 2 < early.estimate < early.upper
    assert early.lower < fish < early.upper
    assert forecast(collapse, "2021-12-01").estimate == pytest.approx(fish / 10, rel=0.1)


def history(latest, as_of=None):
    days = np.arange(263, 320, 7)
    runs = [np.array(RUN) * (4 + year % 3) for year in range(5)] + [latest]
    seasons = [make_season(days[: len(run)], run) for run in runs]
    seasons = [replace(s, key=s.key._replace(season=2016 + n)) for n, s in enumerate(seasons)]
    (found,) = histories_of(record_of([], seasons, {}), {}, [], Settings(as_of=as_of))
    return found


@pytest.mark.parametrize("latest", [[2, 20], [0, 0], [5, 20, 1]])
def test_a_running_season_changes_no_status_and_no_trend(latest):
    running = history(latest)
    assert "still_running" in running.years[-1].flags
    assert (running.statuses[-1].season, running.trends[0].last_season) == (2020, 2020)
    assert history(latest, date(2021, 10, 20)).statuses == running.statuses
    over = history(latest, date(2021, 12, 1))
    assert (over.statuses[-1].season, over.trends[0].last_season) == (2021, 2021)


def test_a_small_run_that_was_surveyed_to_its_end_counts():
    assert history([0, 1, 5, 12, 15, 9, 2]).statuses[-1].season == 2021
