"""Redd surveys are read in every form, and are never taken for live fish."""

import pytest

from spawnest.data.stated import Assumptions
from spawnest.errors import InputError
from spawnest.evidence.filling import fill_blanks
from spawnest.reading.drafting import read_survey_bytes
from spawnest.reading.options import ReadOptions
from spawnest.reading.surveys.merging import Contradiction, Source, merge
from spawnest.reading.surveys.tidy_tables import TIDY_COLUMNS, tidy_rows
from spawnest.tables import csv_bytes

A, B, C = "2021-10-04", "2021-10-11", "2021-10-18"


def read(text, **options):
    return read_survey_bytes(text.replace("|", "\n").encode(), "f.csv", ReadOptions(**options))


def reaches(season):
    filled = fill_blanks(season, Assumptions())
    return {one.name: (one.counts.tolist(), one.are_new) for one in filled.redds}


@pytest.mark.parametrize(
    "text",
    [
        f"Date,New redds|{A},2|{B},5|{C},1",
        f"Date,# New Redds,Visible redds|{A},2,2|{B},5,7|{C},1,6",
        f"Date,Redds (new),Total|{A},2,2|{B},5,7|{C},1,8",
        f"New redds in Alder Creek|Date,Count|{A},2|{B},5|{C},1",
        f"Date,Type,Count|{A},New redd,2|{B},New redd,5|{C},New redd,1",
        f"Date,Survey type,New redds|{A},Redd,2|{B},Redd,5|{C},Redd,1",
        f"Date,Redd ID|{A},a|{A},b|{B},a|" + "".join(f"{B},{n}|" for n in "cdefg") + f"{C},h|{C},c",
    ],
)
def test_every_form_gives_the_same_new_redds_and_no_live_fish(text):
    (season,) = read(text).seasons
    assert (season.surveys, season.key.survey_type) == ((), "")
    assert reaches(season) == {"": ([2, 5, 1], True)}


def test_a_column_for_each_date_holds_redds_if_the_title_says_so():
    (season,) = read(f"New redds|Reach,{A},{B},{C}|R1,2,5,1|R2,0,3,").seasons
    assert reaches(season) == {"R1": ([2, 5, 1], True), "R2": ([0, 3], True)}


def test_a_row_without_a_name_is_a_survey_that_found_no_redd():
    (season,) = read(f"Date,Redd ID|{A},a|{B},b|{C},").seasons
    assert reaches(season) == {"": ([1, 1, 0], True)}
    (season,) = read(f"Date,Depth|{A},30|{A},35|{B},20", layout="redds").seasons
    assert reaches(season) == {"": ([2, 1], True)}


def test_a_bare_header_means_visible_redds_and_the_reading_says_so():
    reading = read(text := f"Date,Redds|{A},2|{B},7")
    assert reaches(reading.seasons[0]) == {"": ([2, 7], False)}
    assert "--column new_redds=NAME" in reading.notes[0]
    assert reaches(read(text, columns={"new_redds": "Redds"}).seasons[0]) == {"": ([2, 7], True)}


def test_an_index_part_and_a_part_walked_once_are_one_season():
    header = "Date,Reach,Survey type,New redds,Visible redds,Net error"
    text = f"{header}|{A},R1,Weekly,2,2,0.8|{B},R1,Weekly,5,6,0.8|{B},R1,Peak,,4,1.2"
    (season,) = read(text).seasons
    assert reaches(season) == {"R1 (peak)": ([4], True), "R1 (weekly)": ([2, 5], True)}
    assert [one.detection for one in fill_blanks(season, Assumptions()).redds] == [1.2, 0.8]


def test_redds_change_no_live_count_and_their_faults_stop_nothing():
    text = f"Date,Live,New redds|{A},10,2|{B},30,5|{C},,1"
    (season,) = read(text).seasons
    assert [one.count for one in season.surveys] == [10, 30]
    assert reaches(season) == {"": ([2, 5, 1], True)}
    faulty = read(text.replace(",5|", ",-5|"))
    assert (faulty.seasons[0].surveys, faulty.seasons[0].reach_counts) == (season.surveys, ())
    assert "row 3" in faulty.warnings[0]
    assert read(text, columns={"count": ""}).seasons[0].surveys == ()


def test_a_bad_row_of_redds_leaves_only_its_season_blank():
    reading = read(f"Date,New redds|{A},2|{B},5|2022-10-03,4|2022-10-10,-1")
    assert [[s.key.season for s in own] for own in (reading.seasons, reading.blank)] == [
        [2021],
        [2022],
    ]


def test_rows_of_one_day_add_up_with_a_warning_that_names_the_other_reading():
    reading = read(text := f"Date,New redds|{A},2|{A},4|{B},5")
    assert reaches(reading.seasons[0]) == {"": ([6, 5], True)}
    assert "--same-day repeats" in reading.warnings[0]
    assert reaches(read(text, same_day="repeats").seasons[0]) == {"": ([3, 5], True)}


def test_an_unknown_header_of_redds_names_the_option():
    with pytest.raises(InputError, match="--column new_redds=NAME"):
        read(f"Date,Cumulative redds|{A},2|{B},7")


def test_marked_carcasses_give_the_hatchery_share():
    text = f"Date,New redds,Marked carcasses,Unmarked carcasses|{A},2,3,10|{B},5,7,20"
    (season,) = read(text).seasons
    assert season.values["hatchery_share"] == 0.25
    assert season.values["hatchery_share_sd"] == pytest.approx((0.25 * 0.75 / 40) ** 0.5, rel=0.03)


def test_the_redds_of_other_files_join_their_season_and_are_counted_once():
    texts = [
        f"Date,Method,Live|{A},foot,10",
        f"Date,New redds|{A},2|{B},5",
        f"Date,New redds|{B},5|{C},1",
    ]
    sources = [Source(f"{at}.csv", read(text).seasons) for at, text in enumerate(texts)]
    (season,) = merge(sources)
    assert (season.key.survey_type, reaches(season)) == ("foot", {"": ([2, 5, 1], True)})
    other = read(f"Date,New redds|{B},6").seasons
    with pytest.raises(Contradiction, match=f"on {B} differ"):
        merge([*sources, Source("3.csv", other)])
    assert reaches(merge([*sources, Source("3.csv", other, True)])[0]) == {"": ([2, 6, 1], True)}


def test_the_tidy_table_reads_back_as_the_same_redds():
    text = f"Date,Reach,Live,New redds|{A},R1,4,2|{A},R2,6,1|{B},R1,9,5|{B},R2,3,0"
    (season,) = read(text).seasons
    again = read_survey_bytes(csv_bytes(TIDY_COLUMNS, tidy_rows([season])), "tidy.csv")
    assert not again.warnings
    assert reaches(again.seasons[0]) == reaches(season)
    assert [one.count for one in again.seasons[0].surveys] == [10, 12]
