"""Tests on fifteen files in layouts that agencies use. Most hold the same eight invented counts."""

from datetime import date
from itertools import pairwise
from pathlib import Path

import pytest

from spawnest.errors import InputError
from spawnest.reading.drafting import read_surveys

INPUTS = Path(__file__).parent / "inputs"
COUNTS = [2, 11, 27, 61, 48, 66, 37, 19]
LIFE, DETECTION = 12.8, 0.7


def read(name):
    return read_surveys(INPUTS / name)


def trapezoid(season):
    points = [
        (each.date, each.count / (each.detection or DETECTION) / (each.coverage or 1))
        for each in season.surveys
    ]
    area = sum((b[0] - a[0]).days * (a[1] + b[1]) / 2 for a, b in pairwise(points))
    return area / LIFE + (points[0][1] + points[-1][1]) / 2


@pytest.mark.parametrize(
    "name",
    [
        "plain.csv",
        "day_header_mac_line_ends.csv",
        "daily_rows_serial_dates.csv",
        "reaches.csv",
        "french_semicolons.csv",
        "over_new_year.csv",
        "title_and_total_rows.xlsx",
    ],
)
def test_an_ordinary_file_gives_the_known_season_without_warnings(name):
    reading = read(name)
    (season,) = reading.seasons
    assert [survey.count for survey in season.surveys] == COUNTS
    assert trapezoid(season) == pytest.approx(254.79, abs=0.005)
    assert (season.key.season, season.flags, reading.warnings) == (2021, (), ())


@pytest.mark.parametrize(
    "name", sorted({path.name for path in INPUTS.glob("*.csv")} - {"negative_count.csv"})
)
def test_every_row_is_either_used_or_listed_as_left_out(name):
    header_row = 3 if name == "french_semicolons.csv" else 1
    lines = enumerate((INPUTS / name).read_bytes().splitlines(), 1)
    expected = [row for row, line in lines if row > header_row and line.strip(b",;")]
    reading = read(name)
    used = [row for each in reading.seasons for one in each.surveys for row in one.source_rows]
    assert sorted(used + [each.row for each in reading.left_out]) == expected


def test_a_row_with_words_for_its_count_is_left_out():
    reading = read("note_in_count_cell.csv")
    assert trapezoid(reading.seasons[0]) == pytest.approx(254.79, abs=0.005)
    assert reading.columns == {"date": "Date", "count": "Live", "dead": "Dead"}
    assert [each.row for each in reading.left_out] == [6]
    assert "row 6" in reading.warnings[0]


def test_survey_types_stay_apart_and_weir_passage_is_left_out():
    reading = read("air_and_ground.csv")
    aerial, ground = reading.seasons
    assert aerial.key == ("Alder Creek", "Coho", "Aerial", 2021)
    assert trapezoid(ground) == pytest.approx(254.79, abs=0.005)
    assert [each.row for each in reading.left_out] == [14, 15, 16]


def test_the_raw_count_is_read_with_its_percentages():
    (season,) = read("percent_per_survey.csv").seasons
    assert trapezoid(season) == pytest.approx(294.97, abs=0.005)


def test_a_skipped_reach_lowers_the_coverage_not_the_estimate():
    reading = read("reach_skipped.csv")
    (season,) = reading.seasons
    assert season.flags == ("reach_skipped",)
    assert "2021-11-05" in reading.warnings[0]
    # On the other days the lower reach holds 151 of 223 fish.
    assert season.surveys[4].coverage == pytest.approx(151 / 223)


def test_a_mistyped_year_is_named_and_flags_both_seasons():
    reading = read("mistyped_year.csv")
    assert "row 5: the date 2012-10-30" in reading.warnings[0]
    assert [season.flags for season in reading.seasons] == [("stray_date", "open_question")] * 2


def test_ambiguous_dates_are_read_in_chronological_order_with_a_warning():
    reading = read("day_month_unclear.csv")
    assert reading.seasons[0].surveys[0].date == date(2021, 10, 3)
    assert "--day-first" in reading.warnings[0]


def test_a_negative_count_is_refused():
    with pytest.raises(InputError, match=r"negative_count\.csv, row 4: the count -27 is negative"):
        read("negative_count.csv")


def test_workbook_rows_are_numbered_as_the_spreadsheet_shows_them():
    reading = read("title_and_total_rows.xlsx")
    assert reading.seasons[0].surveys[0].source_rows == (4,)
    assert [each.row for each in reading.left_out] == [13]


def test_the_counts_at_the_mouth_are_asked_about_and_are_not_added():
    reading = read("year_apart_from_day.csv")
    assert [survey.count for survey in reading.seasons[0].surveys] == COUNTS
    assert ["'Mouth Count' is not used" in one.text for one in reading.questions] == [True]
