"""Files that once gave a wrong number, or a needless refusal."""

import io
import re
import zipfile
from datetime import date

import pytest
from openpyxl import Workbook

from spawnest.errors import InputError
from spawnest.reading.drafting import read_survey_bytes
from spawnest.reading.options import ReadOptions


def read(text, **options):
    content = text if isinstance(text, bytes) else text.replace("|", "\n").encode()
    return read_survey_bytes(content, "file", ReadOptions(**options))


def counts(reading):
    return [visit.count for season in reading.seasons for visit in season.visits]


def workbook(rows, change=lambda xml: xml):
    """Return a workbook of these rows, after a change to the text of each of its parts."""
    book, saved, changed = Workbook(iso_dates=True), io.BytesIO(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name).decode()))
    return changed.getvalue()


ROWS = [
    ["Stream", "Date", "Live", "Observer efficiency"],
    ["Alder", date(2021, 10, 7), 10, 0.5],
    ["Alder.", date(2021, 10, 14), 30, 0.5],
]


def test_a_windows_line_break_in_a_cell_is_only_a_space():
    def change(xml):
        return xml.replace("r eff", "r_x000D_\neff").replace("Alder.", "Alder_x000D_")

    (season,) = read(workbook(ROWS, change)).seasons
    assert [(one.count, one.detection) for one in season.surveys] == [(10, 0.5), (30, 0.5)]


def test_a_strict_workbook_is_read():
    def change(xml):
        old = r"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
        return re.sub(old, r"purl.oclc.org/ooxml/\1/", xml)

    assert counts(read(workbook(ROWS, change))) == [10, 30]


def test_the_empty_rows_above_a_formatted_last_row_are_not_converted(monkeypatch):
    checked = []
    monkeypatch.setattr("spawnest.reading.formats.xlsx.check_rows", lambda n, _: checked.append(n))
    last = '<row r="1048576"><c r="A1048576" s="0"/></row></sheetData>'
    assert counts(read(workbook(ROWS, lambda xml: xml.replace("</sheetData>", last)))) == [10, 30]
    assert len(checked) < 100


TRIPS = "Trip,date,count,Depth>1|"
TRIPS += "7,2020-08-10,1,y|7,2020-09-20,2,n|9,2021-08-15,3,y|,2021-10-01,4,y"


@pytest.mark.parametrize(
    ("condition", "kept"),
    [
        ("Trip>=9", [3]),
        ("Trip<9", [1, 2]),
        ("count > 2", [3, 4]),
        ("date>08-15", [2, 4]),
        ("date<=2021-08-15", [1, 2, 3]),
        ("Depth>1=y", [1, 3, 4]),
    ],
)
def test_rows_are_kept_by_a_comparison(condition, kept):
    assert counts(read(TRIPS, where=(condition,))) == kept


@pytest.mark.parametrize("condition", ["count>many", "date>13-45", "count<>2", "count!>2"])
def test_a_comparison_that_cannot_be_understood_is_refused(condition):
    with pytest.raises(InputError, match=f"--where {condition}"):
        read(TRIPS, where=(condition,))


def test_a_comparison_does_not_guess_the_order_of_day_and_month():
    table = "date,count|03/10/2021,1|20/10/2021,2"
    with pytest.raises(InputError, match="--day-first"):
        read(table, where=("date>08-15",))
    assert counts(read(table, where=("date>08-15",), day_first=True)) == [1, 2]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("date,LIVE,Live|2021-10-07,1,|2021-10-14,2,", [1, 2]),
        ("DATE,live,date|10072021,1,2021-10-07|10112021,2,2021-10-11", [1, 2]),
        ("date,live_count1,live_count2,x|2021-10-07,40,34,37|2021-10-14,9,14,12", [37, 12]),
    ],
    ids=["empty", "the same", "a mean"],
)
def test_rival_columns_need_no_choice_if_the_cells_decide(table, expected):
    assert counts(read(table)) == expected


def test_rival_columns_that_differ_far_down_are_not_decided():
    rows = [f"{year}-10-07,5," for year in range(1900, 2020)]
    with pytest.raises(InputError, match="could each be the count"):
        read("|".join(["date,LIVE,Live", *rows, "2020-10-07,5,6"]))


def test_a_code_of_nines_is_no_survey():
    found = read("date,live|2021-10-07,4|2021-10-14,-9999|2021-10-21,9")
    assert (counts(found), "-9999" in found.warnings[0]) == ([4, 9], True)


def test_rows_of_single_carcasses_add_up():
    rows = ["2021-10-07,Live,12", *["2021-10-07,New dead,1"] * 5, "2021-10-14,Live,20"]
    (season,) = read("|".join(["date,status,count", *rows])).seasons
    assert season.surveys[0].new_dead == 5


def by_reach(**reaches):
    rows = (
        f"{name.strip('_')},2021-10-{1 + 7 * at:02},{count}"
        for name, own in reaches.items()
        for at, count in enumerate(own)
        if count is not None
    )
    return "|".join(["reach,date,new redds", *rows])


@pytest.mark.parametrize("name", ["All", "Both", "_"])
def test_a_row_of_sums_is_not_a_reach(name):
    assert sum(counts(read(by_reach(A=[9, 30, 8], B=[5, 20, 2], **{name: [14, 50, 10]})))) == 74


def test_a_reach_that_equals_the_others_by_chance_is_kept():
    assert sum(counts(read(by_reach(A=[0, 1, 1], B=[0, 0, 1], C=[0, 1, 2])))) == 6


def test_redds_without_their_names_are_never_zero():
    table = "Date,Redd ID,Lat|2021-10-07,,47.1|2021-10-07,,47.2|2021-10-14,,47.3"
    with pytest.raises(InputError, match="--layout redds"):
        read(table)
    assert counts(read(table, layout="redds")) == [2, 1]


@pytest.mark.parametrize(
    ("header", "value", "ratio"),
    [
        ("net_error", 0.12, 1.12),
        ("net_error", -0.2, 0.8),
        ("net_error", 0.85, 0.85),
        ("redd_detection", 0.12, 0.12),
    ],
)
def test_a_net_error_is_read_on_either_scale(header, value, ratio):
    found = read(f"date,new redds,{header}|2021-10-07,100,{value}")
    assert found.seasons[0].reach_counts[0].values["redd_detection"] == ratio
    assert bool(found.warnings) == (value != ratio)


def test_a_count_of_one_beside_each_name_is_a_new_redd():
    rows = ["2021-10-07,a,1", "2021-10-07,b,1", "2021-10-14,a,1", "2021-10-14,c,1"]
    (season,) = read("|".join(["date,redd_id,redd_count", *rows])).seasons
    assert [one.counts["new_redds"] for one in season.reach_counts] == [2, 1]
