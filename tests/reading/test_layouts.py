"""Tests of wide tables, several tables in one file, and roles that come from the cells."""

import io

import pytest
from openpyxl import Workbook

from spawnest.errors import InputError
from spawnest.reading.drafting import read_survey_bytes, read_surveys
from spawnest.reading.layouts import joining
from spawnest.reading.options import ReadOptions

A, B = "2021-10-05", "2021-10-14"


def read(content, **options):
    content = content.replace("|", "\n").encode() if isinstance(content, str) else content
    return read_survey_bytes(content, "counts", ReadOptions(**options))


def counts(content, **options):
    seasons = read(content, **options).seasons
    return {str(season.key): [survey.count for survey in season.surveys] for season in seasons}


def refusal(content, **options):
    with pytest.raises(InputError) as caught:
        read(content, **options)
    return str(caught.value)


def workbook(sheets):
    book, content = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.split("|"):
            sheet.append(line.split(","))
    book.save(content)
    return content.getvalue()


def table(first, second, header="Date,Live"):
    return f"{header}|{A},{first}|{B},{second}"


ONE = {"2021": [4, 9]}
STREAMS = {"Elk Creek 2021": [4, 9], "Fir Creek 2021": [1, 2]}
SPECIES = {"Chum 2021": [4, 9], "Coho 2021": [1, 2]}
YEARS = {"2020": [1, 2], "2021": [4, 9]}


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (f"Stream,{A},{B},Total|Elk Creek,4,9,13|Fir Creek,1,2,3|Mean,2.5,5.5,8", STREAMS),
        ("Counts for 2021|,5-Oct,14-Oct|Elk Creek,4,9|Fir Creek,1,2", STREAMS),
        ("Stream,X2021.10.05,X2021.10.14|Elk Creek,4,9|Fir Creek,1,2", STREAMS),
        ("Year,Oct 5,Oct 14|2020,1,2|2021,4,9", YEARS),
        (f"Reach,{A},{B}|Lower,3,5|Upper,1,4|Total,4,9", ONE),
        (f"Species,{A},{B}|Chum,4,9|Coho,1,2", SPECIES),
        (f",{A},{B}|Chum,4,9|Coho,1,2", SPECIES),
        (f"Date,{A},{B}|Live,4,9|Dead,0,3|Water temp,11,9", ONE),
        (f"Stream,{A},,{B},|,Live,Dead,Live,Dead|Elk Creek,4,0,9,3|Fir Creek,1,0,2,1", STREAMS),
        (f"Reach,{A},{B}|All,4,9||Reach,2020-10-05,2020-10-14|All,1,2", YEARS),
        ("Year,Wk 52,Wk 1|2021,4,9", ONE),
        ("Date,2020,2021|5-Oct,1,4|14-Oct,2,9", YEARS),
        (table("3,1,11", "5,4,9", "Date,Lower,Upper,Temp"), ONE),
        (table("3,0,1,2", "5,1,4,1", "Date,R1 live,R1 dead,R2 live,R2 dead"), ONE),
        (table("3,1,4", "5,4,9", "Date,Section A,Section B,Total"), ONE),
        (table("3,1", "5,4", "Date,RM 0-1.5,RM 1.5-3"), ONE),
        (table("4,1,5", "9,2,11", "Date,Elk Creek,Fir Creek,Total"), STREAMS),
        (table("4,1,5", "9,2,11", "Date,Chum,Coho,Total live"), SPECIES),
        (table("4,7,1", "9,8,2", "Date,LiveChum,ChumJacks,LiveCoho"), SPECIES),
        (table("4,1", "9,2", "Date,CM,CO"), {"CM 2021": [4, 9], "CO 2021": [1, 2]}),
        (f"Date,Chum,,Coho,|,Live,Dead,Live,Dead|{A},4,0,1,0|{B},9,3,2,1", SPECIES),
        (table("3,1,1,0", "5,4,1,1", "Date,R1 Chum,R2 Chum,R1 Coho,R2 Coho"), SPECIES),
        (
            table("4,1", "9,2", "Date,Coho Creek,Chum Creek"),
            {"Coho Creek 2021": [4, 9], "Chum Creek 2021": [1, 2]},
        ),
        (f"Elk Creek,,,Fir Creek|Date,Live,,Date,Live|{A},4,,{A},1|{B},9,,{B},2", STREAMS),
        (f"Chum,,Coho|Date,Live,Date,Live|{A},4,{A},1|{B},9,{B},2", SPECIES),
        (f"Elk Creek|{table(4, 9)}||Fir Creek|{table(1, 2)}", STREAMS),
        (f"{table(4, 9)}|Count,Date|1,2020-10-05|2,2020-10-14", YEARS),
        (f"{table(4, 9)}||Peak counts|Date,Live|{B},9", ONE),
        (f"{table(4, 9)}||Year,Escapement|2019,310|2020,415", ONE),
        (f"Date,Live,,Reach,Count|{A},4,,Upper,13|{B},9", ONE),
        (f"Date,Live,Notes|{A},4,||no survey,flood,|{B},9,", ONE),
        (f"Modified,When seen,Live|2022-01-20,{A},4|2022-01-21,{B},9", ONE),
        (f"Day,Walked,Live|Tue,{A},4|Thu,{B},9", ONE),
        (f"Date,Fish,N|{A},Chum,4|{B},Chum,9|{A},Coho,1|{B},Coho,2", SPECIES),
        (
            f"Date,Water,Live|{A},Elk Creek,4|{B},Elk Creek,9|{A},Fir Creek,1|{B},Fir Creek,2",
            STREAMS,
        ),
        (table("CM,CO,4", "SK,CO,9", "Date,Observer,State,Live"), ONE),
        (table("4,400,650", "9,400,650", "Date,Live,Reach 1 length,Reach 2 length"), ONE),
        (f"date,count|{A},1|{B},2|2021-10-21,3", {"2021": [1, 2, 3]}),
    ],
)
def test_each_layout_gives_the_counts_that_were_written(content, expected):
    assert counts(content) == expected


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        ({"Chum": table(4, 9), "Coho counts": table(1, 2, "Survey date,Count")}, SPECIES),
        ({"Elk Creek 2021": table(4, 9), "Fir Creek 2021": table(1, 2)}, STREAMS),
        ({"Sheet1": f"Elk Creek|{table(4, 9)}", "Sheet2": f"Fir Creek|{table(1, 2)}"}, STREAMS),
        ({"2020": "Date,Live|5 Oct,1|14 Oct,2", "2021 Sue": "Date,Live|5 Oct,4|14 Oct,9"}, YEARS),
        ({"Lower": table(3, 5), "Upper": table(1, 4)}, ONE),
        ({"Counts": table(4, 9), "Summary": f"Date,Live|{B},9"}, ONE),
        ({"Counts": table(4, 9), "Flow": table("7,8", "6,5", "Date,Elk Creek,Fir Creek")}, ONE),
    ],
)
def test_the_sheets_of_a_workbook_are_read_together(sheets, expected):
    assert counts(workbook(sheets)) == expected


def test_several_sheets_can_be_chosen_and_their_tabs_given_a_role():
    content = workbook({"Mouth": table(3, 5), "Forks": table(1, 4), "Other": table(70, 80)})
    assert counts(content, sheets=("Mouth", "Forks"), columns={"reach": "Sheet"}) == ONE


def test_unnamed_sheets_with_the_same_period_get_a_warning():
    later = "Date,Live|2021-10-07,1|2021-10-16,2"
    (warning,) = read(workbook({"Sheet1": table(4, 9), "Sheet2": later})).warnings
    assert "row 2 (sheet 'Sheet1') and row 2 (sheet 'Sheet2'): two tables" in warning


def test_a_sheet_like_the_others_is_not_dropped_in_silence():
    odd = table("x,1", "x,2", "Date,Weather,Lve")
    (warning,) = read(workbook({"A": table("x,4", "x,9", "Date,Weather,Live"), "B": odd})).warnings
    assert "the sheet 'B' is not read" in warning


def test_unknown_column_names_are_offered_as_reaches():
    content = table("3,1,11", "5,4,9", "Date,Mouth,Canyon,Temp")
    assert "If 'Mouth' and 'Canyon' each" in refusal(content)
    assert counts(content, layout="reaches") == ONE
    assert "--layout years" in refusal(content, layout="years")


def test_a_wide_table_keeps_its_carcasses_rows_and_column_numbers():
    content = table("4,0,1,5,x", "9,3,2,6,x", "Date,Chum live,Chum dead,Coho live,Coho dead,Q")
    reading = read(content, columns={"stream": "#6"})
    assert [(one.dead, one.source_rows) for one in reading.seasons[0].surveys] == [
        (0, (2,)),
        (3, (3,)),
    ]
    assert reading.seasons[0].key.stream == "x"
    assert "a column for each species" in reading.reasons["species"]
    assert "a column for each species" in " ".join(reading.layout)


def test_naming_the_count_reads_that_column_alone():
    assert counts(table("4,1", "9,2", "Date,Chum,Coho"), columns={"count": "Chum"}) == ONE


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (f"Stream,{A},{B}|Elk,4,-9", f"row 2 (column '{B}'): the count -9 is negative"),
        (f"Stream,{A},{B}|Elk,1,234,9", "more cells"),
        ("Stream,Week 40,Week 41|Elk,4,9", "has no year"),
        (f"No,Date,Seen by|1,{A},Al|2,{B},Al|3,2021-10-21,Al", "no column for the count"),
        (f"N,Date|1,{A}|2,{B}|3,2021-10-21", "'N' only numbers the rows"),
        (f"Date,Status,Amt|{A},Live,4|{A},Dead,1", "whole numbers under 'Amt'"),
        (f"In,Out,Live|{A},{B},4", "dates under 'In' and 'Out'"),
        ("note|" * 100 + table(4, 9), "row 101: the header must be among the first 100 rows"),
        ("date,count" + ",x" * 2000 + f"|{A},4", "more than 2,000 columns"),
    ],
)
def test_a_refusal_names_the_place_and_the_cause(content, expected):
    assert expected in refusal(content)


def test_the_limit_on_rows_holds_for_the_cells_of_a_wide_table(monkeypatch):
    monkeypatch.setattr(joining, "MAX_ROWS", 3)
    assert "more than 3 cells" in refusal(f"Stream,{A},{B}|Elk,4,9|Fir,1,2")


@pytest.mark.parametrize(
    "text",
    [
        f"Date,Obs_Cat,Count|{A},Live,40|{A},Dead,3|{B},Live,25|{B},Dead,9",
        f"Date,Cond,Count|{A},L,40|{A},D,3|{B},L,25|{B},D,9",
        f"Date,Dead,Count|{A},No,40|{A},Yes,3|{B},No,25|{B},Yes,9",
        f"Date,Key,Value|{A},live,40|{A},carcass,3|{A},redd,7|{B},live,25|{B},carcass,9",
    ],
)
def test_a_status_is_found_by_its_cells(text):
    (season,) = read(text).seasons
    assert [(survey.count, survey.dead) for survey in season.surveys] == [(40, 3), (25, 9)]


def test_codes_for_the_flow_are_no_status():
    text = f"Date,Reach,Flow,Count|{A},1,L,40|{A},2,D,3|{B},1,L,25|{B},2,D,9"
    assert list(counts(text).values()) == [[43, 34]]


@pytest.mark.parametrize(
    "headers",
    ["Live Males,Live Females", "Holding,Spawning", "Coho live marked,Coho live unmarked"],
)
def test_columns_for_kinds_of_live_fish_add_up(headers):
    text = f"Date,{headers},Dead|{A},30,10,1|{B},25,,2|2021-10-20,,,"
    assert list(counts(text).values()) == [[40, 25]]


def test_kinds_are_not_added_to_their_total_or_across_species():
    assert list(counts(f"Date,Males,Females,Live|{A},3,4,9|{B},1,1,5").values()) == [[9, 5]]
    assert "could each be" in refusal(f"Date,Air live males,Foot live females|{A},3,4|{B},1,1")


def test_a_year_and_a_week_give_a_date():
    (season,) = read("Year,Stat Week,Live|2021,40,5|2021,41,30|2021,43,8").seasons
    assert [str(survey.date) for survey in season.surveys] == [
        "2021-10-06",
        "2021-10-13",
        "2021-10-27",
    ]
    assert "no column for the date" in refusal("Year,Week,Live|2021,1,5|2021,2,30")


def test_groups_with_their_own_coordinates_add_up():
    rows = [(A, 5), (A, 9), (A, 2), (B, 7), (B, 30)]
    text = "|".join(f"{day},47.6{i},-122.1{i},{fish}" for i, (day, fish) in enumerate(rows))
    assert list(counts(f"Date,Lat,Long,Count|{text}").values()) == [[16, 37]]


def test_large_counts_in_a_row_of_data_are_not_taken_for_day_numbers():
    text = "Name,Weir,Model,Peak|Ash,900,800,700|Elm,44900,44930,3000|Fir,310,280,150"
    assert "no column for the date" in refusal(text)
    assert list(counts("Stream,44474,44481,44488|Elm,5,40,9").values()) == [[5, 40, 9]]


def test_a_coverage_on_the_first_row_only_gets_a_warning():
    rows = f"Date,Live,Coverage|{A},5,0.5|{B},50,{{0}}|2021-10-20,5,{{0}}"
    assert "write it on every row" in read(rows.format("")).warnings[0]
    assert not read(rows.format("0.9")).warnings


def test_a_spawning_ground_in_a_title_is_no_survey_type(tmp_path):
    tables = (
        f"Spawning Ground Survey {year}\ndate,count\n{year}-10-01,5\n{year}-10-09,9\n"
        for year in (2022, 2023)
    )
    (file := tmp_path / "counts.csv").write_text("\n\n".join(tables))
    assert [season.key[2:] for season in read_surveys(file).seasons] == [("", 2022), ("", 2023)]
