"""Tests on small tables whose correct meaning is obvious to a person."""

from datetime import date

import pytest

from spawnest.reading.drafting import read_survey_bytes
from spawnest.reading.options import ReadOptions


def read(*lines, **options):
    return read_survey_bytes("\n".join(lines).encode(), "counts.csv", ReadOptions(**options))


def surveys(reading):
    return [survey for season in reading.seasons for survey in season.surveys]


def counts(reading):
    return [survey.count for survey in surveys(reading)]


def dates(reading):
    return [str(survey.date) for survey in surveys(reading)]


def says(reading, *parts):
    return any(all(part in warning for part in parts) for warning in reading.warnings)


@pytest.mark.parametrize(
    ("role", "headers"),
    [
        ("date", ["Survey Date", "OBS_DATE", "Date (yyyy-mm-dd)", "Date du relevé", "DateTime"]),
        ("count", ["# Live", "No. of live fish", "LIVEADULTS", "Spawners", "Coho", "Vivants"]),
        ("stream", ["Creek", "Waterbody Name", "STOCK", "Rivière", "Location"]),
        ("species", ["Spp.", "Species Code", "Espèce"]),
        ("survey_type", ["Survey Method", "Method", "SurveyType"]),
        ("reach", ["Section", "Reach #", "Segment_ID"]),
        ("detection", ["Observer efficiency", "OE", "Obs. Eff. (%)", "Detection probability"]),
        ("detection_sd", ["Detection (SD)", "OE_se"]),
        ("coverage", ["% surveyed", "Coverage (%)", "EstPctSeen"]),
        ("survey_life", ["Stream life (days)", "Residence time"]),
        ("survey_life_sd", ["survey_life_sd", "SD residence time"]),
    ],
)
def test_the_usual_headers_take_their_roles(role, headers):
    for header in headers:
        cells = {"date": "2021-10-07", "count": "2"}
        cells[header] = cells.pop(role, "0.5")
        assert read(",".join(cells), ",".join(cells.values())).columns[role] == header


@pytest.mark.parametrize(
    "others",
    ["Dead,Total", "Live jacks,Total live", "Expanded live,Redd count", "No.,Carcass count"],
)
def test_live_adults_are_preferred(others):
    assert counts(read(f"Date,{others},Live adults", "2021-10-07,8,9,2")) == [2]


def test_adults_are_preferred_to_a_live_total_that_includes_jacks():
    assert counts(read("Date,Adults,Jacks,Total live", "2021-10-07,2,7,9")) == [2]


def test_a_header_of_two_rows_is_joined():
    reading = read(",Dead,,Live,", "Date,Adults,Jacks,Adults,Jacks", "2021-10-07,7,8,2,9")
    assert (counts(reading), reading.columns["count"]) == ([2], "Live Adults")


def test_columns_can_be_chosen_by_name_or_position_or_ignored():
    chosen = {"date": "visit on", "count": "#3", "detection": ""}
    reading = read("Visit_On,n,n,detection", "2021-10-07,1,2,good", columns=chosen)
    assert counts(reading) == [2]


@pytest.mark.parametrize(
    "text",
    [
        "2021/10/27",
        "20211027",
        "27OCT2021",
        "27OCT2021:09:30:00",
        "Wed 27 Oct 2021",
        "Wednesday, October 27th, 2021",
        "27 oct. 2021",
        "2021-Oct-27",
        "10/27/21 2:30 PM",
        "2021-10-27T23:30:00-08:00",
        "Wed Oct 27 09:30:00 PDT 2021",
        "44496.75",
        "2021300",
        "'2021-10-27",
    ],
)
def test_spellings_of_a_date(text):
    assert dates(read("date\tcount", f"{text}\t2")) == ["2021-10-27"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Year,Month,Day", "2021,10,27"),
        ("Year,Month,Day", "21,October,27"),
        ("Year,Month,Date", "2021,Oct,27"),
        ("Year,DOY", "2021,300"),
        ("Year,Month,Julian date", "2021,10,300.5"),
        ("Year,Day", "2021,300"),
        ("Year,Date", "2021,10/27"),
        ("Day,Date", "Wed,2021-10-27"),
    ],
)
def test_a_date_in_parts(header, cells):
    assert dates(read(f"{header},count", f"{cells},2")) == ["2021-10-27"]


def test_the_order_of_day_and_month_comes_from_option_header_or_unused_rows():
    assert dates(read("date,count", "03/10/2021,2", day_first=False)) == ["2021-03-10"]
    assert dates(read("Date (dd/mm/yyyy),count", "03/10/2021,2")) == ["2021-10-03"]
    assert dates(read("date,count", "03/10/2021,2", "03/25/2021,")) == ["2021-03-10"]


def test_two_digit_years_in_front_do_not_scatter_a_season():
    reading = read("date,count", "21-10-07,2", "21-10-15,11", "21-11-05,4")
    assert dates(reading) == ["2021-10-07", "2021-10-15", "2021-11-05"]
    assert says(reading, "year first")


@pytest.mark.parametrize(
    ("header", "years"),
    [("Year", (2021, 2021)), ("Year", (2021, 2022)), ("Season", ("2021-22", "2021-22"))],
)
def test_january_follows_december_whichever_year_is_written(header, years):
    reading = read(f"{header},Date,Live", f"{years[0]},20-Dec,5", f"{years[1]},4-Jan,3")
    assert dates(reading) == ["2021-12-20", "2022-01-04"]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234", "5"], [1234, 5]),
        (["1 234", "1'234"], [1234, 1234]),
        (["1.234", "1.234.567"], [1234, 1234567]),
        (["1.234", "2.5"], [1.234, 2.5]),
        (["1,234", "2,5"], [1.234, 2.5]),
        (["1,234.0", "1.2E+03"], [1234, 1200]),
    ],
)
def test_the_column_shows_which_mark_is_decimal(cells, expected):
    assert (
        counts(read("date\tcount", f"2021-10-07\t{cells[0]}", f"2021-10-15\t{cells[1]}"))
        == expected
    )


@pytest.mark.parametrize("text", ["~50", "50+", "50*", "about 50", "50 (poor light)"])
def test_a_count_with_a_remark_is_used_and_mentioned(text):
    reading = read("date,count", f"2021-10-07,{text}")
    assert counts(reading) == [50]
    assert says(reading, "row 2", "read as 50")


@pytest.mark.parametrize(
    "text", ["", "NA", "-", "n/a", "flood", "#DIV/0!", "river up 2 m", "0 (added)"]
)
def test_blanks_and_words_are_not_zeros(text):
    assert counts(read("date,count", "2021-10-07,2", f"2021-10-15,{text}")) == [2]


@pytest.mark.parametrize(
    ("header", "cell"),
    [("detection", "70 %"), ("Detection (%)", "70"), ("Detection (%)", "0.7"), ("OE", "70")],
)
def test_percentages(header, cell):
    assert surveys(read(f"date,count,{header}", f"2021-10-07,2,{cell}"))[0].detection == 0.7


def test_blank_factors_stay_blank_and_life_belongs_to_the_season():
    reading = read("date,count,coverage,survey_life", "2021-10-07,2,NA,", "2021-10-15,2,0.5,9 days")
    assert [survey.coverage for survey in surveys(reading)] == [None, 0.5]
    assert reading.seasons[0].values == {"survey_life": 9}


def test_an_interpolation_column_applies_only_to_the_count_that_it_names():
    lines = (
        "DATE,AIR_LIVE,GROUND_LIVE,GROUND_INTERP,FENCE_INTERP,ADDED_0",
        "2021-10-01,0,0,,,1",
        "2021-10-07,3,4,1,,",
        "2021-10-15,5,6,0,1,0",
    )
    assert counts(read(*lines, columns={"count": "AIR_LIVE"})) == [3, 5]
    assert counts(read(*lines, columns={"count": "GROUND_LIVE"})) == [6]


@pytest.mark.parametrize(
    ("header", "real", "other"),
    [
        ("Fabricated", "FALSE", "TRUE"),
        ("is_interpolated", "no", "yes"),
        ("Notes", "added a reach", "added zero"),
        ("Surveyed", "Y", "N"),
        ("Live/Dead", "L", "D"),
        ("Life stage", "Adult", "Jack"),
        ("Method", "Foot, below weir", "Video weir"),
        ("Method", "Foot", "Carcass"),
    ],
)
def test_rows_that_are_not_live_counts_are_left_out_before_values_are_checked(header, real, other):
    reading = read(f"date;count;{header}", f"2021-10-07;2;{real}", f"2021-10-15;-4;{other}")
    assert (counts(reading), [each.row for each in reading.left_out]) == ([2], [3])


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        (("crew=a*",), [1, 2]),
        (("Crew=Ann", "Crew=[B]"), [1, 3]),
        (("Crew!=Ann", "Crew!="), [2, 3]),
        (("Crew=a*", "date!=*-07"), [2]),
    ],
)
def test_filters(where, expected):
    rows = ("2021-10-07,1,Ann", "2021-10-08,2,Al", "2021-10-09,3,[B]", "2021-10-10,4,")
    assert counts(read("date,count,Crew", *rows, where=where)) == expected


def test_titles_totals_footnotes_and_repeated_headers_are_not_surveys():
    reading = read(
        "Alder Creek, coho",
        "Date:,2021-12-10,Fish:,coho",
        "date,count,notes",
        '2021-10-07,2,"high water,',
        'poor light"',
        "date,count,notes",
        "2021-10-15,11,wet, cold",
        ",13",
        "Peak count,11",
        "Printed,2021-12-10",
        "* Counted by Ann, Al",
    )
    assert [survey.source_rows for survey in surveys(reading)] == [(4,), (7,)]
    assert [each.row for each in reading.left_out] == [6, 8, 9, 10, 11]


def test_a_caption_among_the_surveys_is_mentioned():
    assert says(read("date,count", "2021-10-07,2", "Birch Creek", "2021-10-08,9"), "row 3", "Birch")


def test_names_and_dates_written_once_for_a_block_are_carried_down():
    reading = read(
        "stream,date,reach,count",
        "Alder,2021-10-07,A,1",
        ",,B,2",
        "Birch,2021-10-08,A,3",
        ",,B,4",
    )
    assert [season.key.stream for season in reading.seasons] == ["Alder", "Birch"]
    assert counts(reading) == [3, 7]
    assert says(reading, "row 3", "row above")


def test_options_name_only_what_the_file_does_not():
    reading = read("stream,date,count", "Alder,2021-10-07,1", stream="Birch", species="coho")
    assert reading.seasons[0].key == ("Alder", "coho", "", 2021)


def test_spellings_of_a_name_are_one_series():
    rows = ("ALDER  CR,2021-10-07,1", "Alder Cr.,2021-10-08,1", " Alder Cr. ,2021-10-09,1")
    assert [season.key.stream for season in read("stream,date,count", *rows).seasons] == [
        "Alder Cr."
    ]


def test_odd_names_stay_as_they_are():
    names = ["../x", "<b>", "=1+1", "Rivière d'Or", "a b", "a/b", "{a}"]
    reading = read("stream,date,count", *(f"{name},2021-10-07,1" for name in names))
    assert [season.key.stream for season in reading.seasons] == names


def test_two_creeks_with_one_name_get_a_warning():
    reading = read(
        "Stream,Watershed,Date,Live", "Bear,Nass,2021-10-07,1", "Bear,Skeena,2021-10-09,5"
    )
    assert says(reading, "'Nass' and 'Skeena'")


def test_a_line_that_declares_the_delimiter_counts_as_a_row():
    (survey,) = surveys(read("sep=;", "date;count", "2021-10-07;2"))
    assert (survey.date, survey.source_rows) == (date(2021, 10, 7), (3,))
