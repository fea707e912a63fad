"""Tests of reading daily covariates, such as flow."""

from datetime import date

import pytest

from spawnest.errors import InputError
from spawnest.reading.annual.covariates import read_dated_values
from spawnest.reading.options import ReadOptions


def read(tmp_path, text, column="Flow", positive=False):
    (tmp_path / "flow.csv").write_text(text, encoding="utf-8")
    return read_dated_values(tmp_path / "flow.csv", column, ReadOptions(), positive)


@pytest.mark.parametrize(
    "text",
    [
        "date,flow\n2021-10-13,-1.250\n2021-10-14,NA\n2021-10-15,2\n2021-10-15,4\n",
        "Gauge 08HB\n\nDate;Flow;Notes\n13/10/2021;-1,250;\n14/10/2021;;ice\n15/10/2021;3;\n",
        "year,month,day,count,flow\n2021,10,13,5,-1.25\n2021,10,15,9,3.0\n",
    ],
)
def test_ordinary_forms_read_alike(tmp_path, text):
    assert read(tmp_path, text).of("Any") == {date(2021, 10, 13): -1.25, date(2021, 10, 15): 3}


def test_each_stream_gets_its_own_values(tmp_path):
    values = read(tmp_path, "stream,date,flow\nAlder Cr.,2021-10-13,1\nBirch,2021-10-13,2\n")
    assert [list(values.of(name).values()) for name in ("alder cr", "Birch", "Elm")] == [
        [1],
        [2],
        [],
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("date,flow\n2021-10-13,high\n", "row 2: 'high' is not a number"),
        ("date,flow\n2021-10-13,1\n2021-10-14,0\n", "row 3: '0' has no logarithm"),
        ("date,depth\n2021-10-13,1\n", "column: Flow names no column"),
        ("date,flow\n2021-10-13,\n", "has no values"),
    ],
)
def test_bad_files_name_the_place(tmp_path, text, expected):
    with pytest.raises(InputError, match=expected):
        read(tmp_path, text, positive=True)


def test_a_code_for_no_value_is_skipped_with_a_warning(tmp_path):
    rows = "".join(f"2021-10-{13 + n},{x}\n" for n, x in enumerate([80, -999, 99, 120]))
    values = read(tmp_path, f"date,flow\n{rows}")
    assert list(values.of("").values()) == [80, 99, 120]
    assert "row 3: -999 is taken to mean no value" in values.warnings[0]
