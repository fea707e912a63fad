"""Bad input gets a message with the place, the cause and the fix."""

import io
import subprocess
import sys
import zipfile

import pytest

from spawnest.errors import InputError
from spawnest.reading.drafting import read_survey_bytes, read_surveys
from spawnest.reading.formats import files, guards
from spawnest.reading.options import ReadOptions, parse_columns

GOOD = "date,count\n2021-10-07,2\n"


def refusal(content, **options):
    content = content.encode() if isinstance(content, str) else content
    with pytest.raises(InputError) as caught:
        read_survey_bytes(content, "counts.csv", ReadOptions(**options))
    assert all(line.startswith("counts.csv") for line in str(caught.value).splitlines())
    return str(caught.value)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("", ["empty"]),
        ("date,count\n", ["no surveys under the header"]),
        ("date,count\n2021-10-07,\n", ["no surveys remain", "no count"]),
        ("2021-10-07,2\n2021-10-15,4\n", ["row 1", "no header"]),
        ("date,weather\n2021-10-07,wet\n", ["row 1", "'weather'", "--column count="]),
        ("week,count\n41,2\n", ["row 1", "--column date="]),
        ("date,Dead,Total\n2021-10-07,2,9\n", ["--column count="]),
        ("date,ExpLiveAdults\n2021-10-07,2\n", ["--column count="]),
        ("date,AIR_LIVE,GROUND_LIVE\n2021-10-07,2,3\n", ["'AIR_LIVE' and 'GROUND_LIVE'"]),
        ("date,Live north,Live south\n2021-10-07,2,3\n", ["--column count="]),
        ("date,Live,Aerial count\n2021-10-07,2,3\n", ["--column count="]),
        ("date,count,count\n2021-10-07,2,3\n", ["(#2)", "(#3)"]),
        ("Date,Live,,Dead\n,North,South,\n2021-10-07,2,3,0\n", ["'Live North' and 'Live South'"]),
        (GOOD + "2021-02-30,4\n", ["row 3", "'2021-02-30' is not a date", "2021-11-05"]),
        (GOOD + "last week,4\n", ["row 3", "not a date"]),
        (GOOD + "Oct 7-8,4\n", ["row 3", "not a date"]),
        (GOOD + ",4\n", ["row 3", "no date"]),
        ("stream,date,count\nPeak Creek,2021-13-01,4\n", ["row 2", "not a date"]),
        ("date,count\n7-Oct,4\n", ["row 2", "no year", "--column year="]),
        ("year,day,count\n2021,7,4\n", ["without a month"]),
        ("year,date,count\n2019,2024-10-07,4\n", ["row 2", "2024-10-07", "2019"]),
        ("date,count\n10/01/2021,4\n10/05/2021,6\n", ["2021-01-10 or 2021-10-01", "--day-first"]),
        ("date,count\n15/10/2021,4\n22/10/2021,6\n10/30/2021,1\n", ["row 4", "day first"]),
        (GOOD + "2021-10-15,-1\n", ["row 3", "negative"]),
        (GOOD + "2021-10-15,1e9\n", ["row 3", "limit"]),
        (GOOD + "2021-10-15,10-20\n", ["row 3", "not one number"]),
        (GOOD + "2021-10-15,1O\n", ["row 3", "not one number"]),
        (GOOD + "2021-10-15,12 (dead)\n", ["row 3", "not one number"]),
        (GOOD + "2021-10-15,1.234\n", ["row 3", "1234 fish or a decimal"]),
        (GOOD + "2021-10-15,1,234\n", ["row 3", "more cells"]),
        ("date,count,notes\n2021-10-15,1,234,\n", ["row 2", "more cells"]),
        ("date,count,notes\n2021-10-15,1,234\n", ["row 2", "more cells"]),
        ("date,count,\n2021-10-15,1,234\n", ["row 2", "more cells"]),
        ('date,count,notes\n2021-10-07,2,"wet\n2021-10-15,4,dry\n', ["row 2", "quotation mark"]),
        (GOOD + "2021-10-15,4\x001\n", ["row 3", "zero byte"]),
        ("date,count,detection\n2021-10-07,2,1.2\n", ["row 2", "detection '1.2'", "at most 1"]),
        ("date,count,detection\n2021-10-07,2,0\n", ["row 2", "above 0"]),
        ("date,count,detection\n2021-10-07,2,70\n", ["row 2", "70%"]),
        ("date,count,detection\n2021-10-07,2,good\n", ["row 2", "--column detection=."]),
        ("date,count,OE %\n2021-10-07,2,70\n2021-10-15,2,0.7\n", ["row 3", "'0.7'"]),
        ("date,count,coverage\n2021-10-07,2,120%\n", ["row 2", "coverage"]),
        ("date,count,detection_sd\n2021-10-07,2,-0.1\n", ["row 2", "detection sd"]),
        ("date,count,survey_life\n2021-10-07,2,0\n", ["row 2", "survey life"]),
        ("date,count,survey_life\n2021-10-07,2,9\n2021-10-15,2,12\n", ["row 3", "9 and 12"]),
        ("<html>\n<body>date,count</body>", ["web page"]),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x01\x00", ["Save the table as CSV"]),
        (b"\xff\xfed\x00a", ["UTF-16", "damaged"]),
        (b"\xd0\xcf\x11\xe0" + bytes(100), [".xls", "damaged", "save it as .xlsx"]),
        (b"PK\x03\x04 and no more", ["damaged"]),
    ],
)
def test_a_bad_file_is_refused_with_place_cause_and_fix(content, expected):
    message = refusal(content)
    assert [part for part in expected if part not in message] == []


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"columns": {"count": "Live"}}, "--column count=Live names no column. Use one of 'date'"),
        ({"columns": {"count": "date", "date": "date"}}, "two roles"),
        ({"where": ("species",)}, "expected NAME=VALUE"),
        ({"where": ("species=coho",)}, "no such column"),
        ({"where": ("count=9",)}, "filtered out by --where count=9"),
    ],
)
def test_a_bad_option_is_refused(options, expected):
    assert expected in refusal(GOOD, **options)


def test_an_order_that_the_dates_contradict_is_refused():
    assert "as the option says" in refusal("date,count\n10/15/2021,2\n", day_first=True)


def test_all_errors_are_reported_together_and_repeated_ones_are_shortened():
    rows = "2021-10-07,-2,\n" * 500 + "soon,3,\n2021-10-15,3,7\n"
    lines = refusal("date,count,detection\n" + rows).splitlines()
    assert len(lines) == 13
    assert "490 not shown" in lines[10]
    assert "row 502" in lines[11]
    assert "row 503" in lines[12]


def test_column_options_are_parsed():
    assert parse_columns(["Survey-Type = a=b", "reach="]) == {"survey_type": "a=b", "reach": ""}


@pytest.mark.parametrize(
    ("pairs", "expected"),
    [(["Live"], "ROLE=NAME"), (["fish=Live"], "not a role"), (["count=a", "count=b"], "twice")],
)
def test_bad_column_options_are_refused(pairs, expected):
    with pytest.raises(InputError, match=expected):
        parse_columns(pairs)


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_surveys(tmp_path / "counts.csv")
    with pytest.raises(InputError, match="folder"):
        read_surveys(tmp_path)


def test_the_limits_on_size_hold(monkeypatch):
    monkeypatch.setattr(guards, "MAX_ROWS", 5)
    assert "more than 5 rows" in refusal(GOOD * 3)

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 5000)
    monkeypatch.setattr(guards, "MAX_BYTES", 1000)
    assert "unpacked" in refusal(packed.getvalue())

    monkeypatch.setattr(files, "MAX_BYTES", 10)
    assert "larger than" in refusal(GOOD)


def test_reading_text_imports_nothing_heavy():
    script = (
        "import sys; from spawnest.reading.drafting import read_survey_bytes;"
        f"read_survey_bytes({GOOD.encode()!r}, 'counts.csv');"
        "sys.exit(bool({'numpy', 'pandas', 'openpyxl'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
