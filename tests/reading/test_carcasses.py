"""Carcasses and the other optional columns reach the season, and never change the live counts."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from spawnest.data.season import date_of
from spawnest.data.stated import Assumptions
from spawnest.errors import InputError
from spawnest.evidence.filling import fill_blanks
from spawnest.reading.drafting import read_survey_bytes, read_surveys
from spawnest.reading.options import ReadOptions
from spawnest.reading.surveys.merging import Source, merge
from spawnest.reading.surveys.tidy_tables import TIDY_COLUMNS, tidy_rows


def read(*lines, **options):
    return read_survey_bytes("\n".join(lines).encode(), "counts.csv", ReadOptions(**options))


def column(reading, name):
    return [getattr(survey, name) for season in reading.seasons for survey in season.surveys]


@pytest.mark.parametrize(
    ("headers", "count", "dead", "new_dead"),
    [
        ("Live,Dead", "Live", "Dead", None),
        ("Live,Morts,New carcasses", "Live", "Morts", "New carcasses"),
        ("Live adults,Dead jacks,Dead adults,Total dead", "Live adults", "Dead adults", None),
        ("AIR_LIVE,GROUND_LIVE,GROUND_DEAD", "GROUND_LIVE", "GROUND_DEAD", None),
        ("AIR_LIVE,GROUND_LIVE,GROUND_DEAD,GROUND_NEW_DEAD", "AIR_LIVE", None, None),
        ("Coho live,Coho dead,Chum live,Chum dead", "Chum live", "Chum dead", None),
        ("Coho live,Chum live,Dead", "Chum live", None, None),
        ("Live males,Dead males,Live females,Dead females", "Live males", "Dead males", None),
        ("Live,Cum. dead,% dead,Dead (cumulative),Live+Dead,Dead to date", "Live", None, None),
        ("Live,Dead,Carcasses", "Live", None, None),
    ],
)
def test_the_carcass_column_goes_with_the_live_count(headers, count, dead, new_dead):
    row = "2021-10-07" + ",1" * len(headers.split(","))
    found = read(f"date,{headers}", row, columns={"count": count}).columns
    assert (found.get("dead"), found.get("new_dead")) == (dead, new_dead)


@pytest.mark.parametrize(
    "role", ["dead", "new_dead", "carcass_recovery", "usual_peak", "residents", "leave_alive"]
)
@pytest.mark.parametrize("cell", ["-3", "lots", "1e99"])
def test_a_faulty_cell_is_an_error_only_in_a_column_that_the_user_named(role, cell):
    lines = (f"date,count,{role}", f"2021-10-07,5,{cell}", "2021-10-14,9,")
    reading = read(*lines)
    assert reading.seasons == read(*lines, columns={role: ""}).seasons
    assert ["row 2" in text and "not used" in text for text in reading.warnings] == [True]
    with pytest.raises(InputError, match="row 2"):
        read(*lines, columns={role: role})


def test_two_values_for_one_season_are_not_used():
    reading = read("date,count,residents", "2021-10-07,5,2", "2021-10-14,9,3")
    assert "residents" not in reading.seasons[0].values
    assert "more than one number of residents" in reading.warnings[0]


def test_thousands_are_read_as_in_the_live_counts():
    assert column(read("date;count;dead", "2021-10-07;2.300;1.210"), "dead") == [1210]
    assert column(read("date,count,dead", '2021-10-07,5,"1,210"'), "dead") == [1210]
    assert column(read("date,count,dead", "2021-10-07,5,1.210"), "dead") == [None]


def test_carcasses_can_be_turned_off():
    lines = ("date,count,Dead", "2021-10-07,5,2")
    assert "lying" in read(*lines).notes[0]
    assert column(read(*lines, carcasses=False), "dead") == [None]


def test_carcasses_add_over_reaches_without_the_total():
    reading = read(
        "date,reach,live,dead",
        *("2021-10-07,A,5,1", "2021-10-07,B,5,2", "2021-10-07,All,10,3"),
        *("2021-10-14,A,5,", "2021-10-14,B,5,"),
    )
    assert column(reading, "dead") == [3, None]


def test_new_carcasses_without_a_live_count_are_kept_once():
    reading = read(
        "date,live,new dead,dead",
        *("2021-10-07,5,1,1", "2021-10-10,,2,3", "2021-10-14,9,4,6", "2021-10-14,11,4,8"),
        *("2021-10-21,3,,", "2021-10-28,,7,9", "2022-10-28,,5,5"),
    )
    assert column(reading, "new_dead") == [1, 2 + 4, None, 7]
    assert column(reading, "dead") == [1, 6, 8, None]
    assert sum("new carcasses are not used" in text for text in reading.warnings) == 1


def test_rows_of_dead_fish_are_carcasses():
    lines = ("date,status,count", "2021-10-07,Live,5", "2021-10-07,Dead,2", "2021-10-07,Jack,1")
    assert column(read(*lines), "count") == [5]
    assert column(read(*lines), "dead") == [2]
    assert column(read(*lines, where=("status=live",)), "dead") == [None]


@pytest.mark.parametrize(
    ("first", "last", "peak", "expected"),
    [
        ("2021-10-07", "2021-11-20", "10-25", date(2021, 10, 25)),
        ("2021-12-07", "2022-01-20", "01-05", date(2022, 1, 5)),
        ("2022-01-03", "2022-02-10", "28 Dec", date(2021, 12, 28)),
        ("2020-10-07", "2020-11-20", "2015-10-25", date(2020, 10, 25)),
        ("2021-02-07", "2021-03-20", "02-29", date(2021, 3, 1)),
    ],
)
def test_the_usual_peak_falls_nearest_to_the_surveys(first, last, peak, expected):
    (season,) = read("date,count,usual_peak", f"{first},5,{peak}", f"{last},9,").seasons
    assert date_of(fill_blanks(season, Assumptions()).usual_peak, season.key.season) == expected


def test_files_that_differ_in_carcasses_do_not_contradict_each_other():
    header = "date,count,dead,residents"
    first = read(header, "2021-10-07,5,1,2", "2021-10-14,9,2,2").seasons
    second = read(header, "2021-10-07,5,,3", "2021-10-14,9,4,3").seasons
    warnings = []
    (season,) = merge([Source("a", first), Source("b", second)], warnings)
    assert ([survey.dead for survey in season.surveys], season.values["residents"]) == ([1, 4], 3)
    assert len(warnings) == 2


def test_the_tidy_table_keeps_the_evidence():
    reading = read(
        "Date,Live,New dead,Dead,Usual peak,Leave alive,Carcass recovery (%),Residents",
        *("2021-10-07,5,1,1,Oct 11,0.1,40,2", "2021-10-14,9,,2,,,,"),
    )
    rows = (",".join(row) for row in tidy_rows(reading.seasons))
    assert read(",".join(TIDY_COLUMNS), *rows).seasons == reading.seasons
    (season,) = reading.seasons
    assert season.values == {
        "usual_peak": "10-11",
        "leave_alive": 0.1,
        "carcass_recovery": 0.4,
        "residents": 2,
    }


def test_the_carcasses_of_irish_creek_add_up_to_those_in_the_file(published):
    path = published("spwnr/SPAWNER_COUNTS.csv")
    options = ReadOptions({"count": "GROUND_LIVE"}, ("STREAM=IRISH", "YEAR=1990"))
    (season,) = read_surveys(path, options).seasons
    rows = pd.read_csv(path).query("STREAM == 'IRISH' and YEAR == 1990")
    assert np.nansum(fill_blanks(season, Assumptions()).new_dead) == rows.GROUND_NEW_DEAD.sum()
