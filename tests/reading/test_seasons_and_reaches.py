"""Tests of how rows are added up into surveys, and how surveys are split into seasons."""

from datetime import date, timedelta

import pytest

from spawnest.data.season import Survey
from spawnest.reading.drafting import read_survey_bytes
from spawnest.reading.surveys.season_boundaries import split_into_seasons


def read(*lines):
    return read_survey_bytes("\n".join(lines).encode(), "counts.csv")


def weekly(start, weeks):
    return [date.fromisoformat(start) + timedelta(7 * week) for week in range(weeks)]


def sizes(days):
    by_year = split_into_seasons([Survey(day, 1) for day in days])
    return {year: len(members) for year, members in by_year.items()}


def fish(survey):
    return survey.count / (survey.detection or 1) / (survey.coverage or 1)


def by_reach(*days):
    """Read a file of weekly surveys that is made from each day's counts by reach."""
    dated = zip(weekly("2021-10-01", len(days)), days, strict=True)
    rows = (f"{day},{reach},{count}" for day, counts in dated for reach, count in counts.items())
    return read("date,reach,count", *rows)


def test_a_long_gap_can_lie_inside_a_season():
    assert sizes([date(2012, 6, 5), date(2012, 8, 25), date(2013, 7, 1)]) == {2012: 2, 2013: 1}


def test_a_winter_run_keeps_its_year_when_the_crew_comes_late():
    days = weekly("2019-12-01", 9) + weekly("2020-12-01", 9) + weekly("2022-01-05", 3)
    assert sizes(days) == {2019: 9, 2020: 9, 2021: 3}


def test_one_early_survey_does_not_rename_a_spring_run():
    days = weekly("2019-02-01", 9) + weekly("2020-02-01", 9) + weekly("2020-12-28", 9)
    assert sizes(days) == {2019: 9, 2020: 9, 2021: 9}


def test_a_stream_surveyed_all_year_is_split_where_counts_are_zero():
    surveys = [Survey(day, day.month in (11, 12, 1)) for day in weekly("2019-07-01", 104)]
    by_year = split_into_seasons(surveys)
    with_fish = {year: [each.date for each in run if each.count] for year, run in by_year.items()}
    spans = [(days[0].month, days[-1].month) for days in with_fish.values() if days]
    assert spans == [(11, 1), (11, 1)]


@pytest.mark.parametrize("position", [0, 3, 5])
@pytest.mark.parametrize("year", [2012, 2022])
def test_a_mistyped_year_is_found_anywhere_in_the_file(position, year):
    days = weekly("2021-10-01", 6)
    days[position] = days[position].replace(year=year)
    (warning,) = read("date,count", *(f"{day},5" for day in days)).warnings
    assert f"row {position + 2}: the date {days[position]}" in warning


def test_a_date_that_lands_in_another_season_is_found():
    days = weekly("2021-10-01", 6) + weekly("2011-10-02", 6)
    days[2] = days[2].replace(year=2011)
    reading = read("date,count", *(f"{day},5" for day in days))
    assert "row 4" in reading.warnings[0]
    assert [season.flags for season in reading.seasons] == [("stray_date", "open_question")] * 2


def test_the_old_year_typed_in_january_is_found():
    days = ["2021-12-14", "2021-12-21", "2021-12-29", "2021-01-04", "2021-01-13"]
    reading = read("date,count", *(f"{day},5" for day in days))
    assert "row 5: the date 2021-01-04" in reading.warnings[0]


def test_a_year_with_one_survey_between_others_gets_no_warning():
    days = weekly("2019-10-01", 6) + weekly("2020-10-20", 1) + weekly("2021-10-01", 6)
    assert read("date,count", *(f"{day},5" for day in days)).warnings == ()


def test_repeat_counts_are_kept_and_flagged():
    reading = read("date,count", "2021-10-07,4", "2021-10-07,6")
    assert [survey.count for survey in reading.seasons[0].surveys] == [4, 6]
    assert reading.seasons[0].flags == ("repeat_counts", "open_question")
    assert "--same-day add" in reading.warnings[0]


def test_repeat_counts_of_one_reach_are_averaged_before_reaches_add_up():
    reading = read("date,reach,count", "2021-10-07,A,4", "2021-10-07,A,6", "2021-10-07,B,1")
    assert reading.seasons[0].surveys == (Survey(date(2021, 10, 7), 6, source_rows=(2, 3, 4)),)


def test_summed_reaches_expand_to_the_same_fish():
    reading = read(
        "date,reach,count,detection,coverage", "2021-10-07,A,40,0.8,", "2021-10-07,B,10,0.25,0.5"
    )
    (survey,) = reading.seasons[0].surveys
    assert survey.count == 50
    assert fish(survey) == pytest.approx(40 / 0.8 + 10 / 0.25 / 0.5)


def test_a_total_beside_its_reaches_is_not_added_again():
    reading = by_reach({"A": 4, "B": 6, "Total": 10}, {"All": 7})
    assert [survey.count for survey in reading.seasons[0].surveys] == [10, 7]
    assert (reading.seasons[0].flags, [each.row for each in reading.left_out]) == ((), [4])


def test_shares_are_recovered_though_no_day_is_complete():
    # The reaches hold 50%, 30% and 20% of 100, 200 and 50 fish.
    reading = by_reach({"A": 50, "B": 30}, {"B": 60, "C": 40}, {"A": 25, "C": 10})
    assert list(map(fish, reading.seasons[0].surveys)) == pytest.approx([100, 200, 50])


def test_a_day_without_the_main_reach_is_left_out():
    reading = by_reach({"A": 95, "B": 5}, {"B": 1}, {"A": 95, "B": 5})
    assert [survey.count for survey in reading.seasons[0].surveys] == [100, 100]
    assert "2021-10-08" in reading.warnings[0]


def test_a_misspelled_reach_does_not_scale_up_the_season():
    reading = by_reach({"Lowr": 2, "Upper": 0}, *[{"Lower": 20, "Upper": 10}] * 5)
    assert list(map(fish, reading.seasons[0].surveys)) == [2, 30, 30, 30, 30, 30]
    assert any("'Lowr'" in warning for warning in reading.warnings)


def test_reaches_that_are_never_compared_are_flagged_and_not_scaled():
    (season,) = by_reach({"A-C": 10}, {"A-D": 20}).seasons
    assert (list(map(fish, season.surveys)), season.flags) == ([10, 20], ("reach_skipped",))


def test_a_survey_over_two_days_is_one():
    rows = ("2021-10-07,A,4", "2021-10-08,B,6", "2021-10-14,A,1", "2021-10-15,B,2")
    assert list(map(fish, read("date,reach,count", *rows).seasons[0].surveys)) == [10, 3]


def test_a_reach_missing_for_a_whole_season_is_flagged():
    reading = read("date,reach,count", "2020-10-07,A,4", "2020-10-07,B,6", "2021-10-07,A,1")
    assert [season.flags for season in reading.seasons] == [(), ("reach_skipped",)]


def test_a_reach_that_is_listed_but_never_counted_is_mentioned():
    assert "'B' never has a count" in by_reach({"A": 4, "B": ""}).warnings[0]
