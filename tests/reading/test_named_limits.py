"""A refusal at a limit names the limit, and a real sparse season is not taken for a mistake."""

import pytest

from spawnest.errors import InputError
from spawnest.reading.annual.year_tables import year_table_of
from spawnest.reading.drafting import read_survey_bytes
from spawnest.reading.options import ReadOptions


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        *(
            (f"date,count\n2021-10-07,2\n{day},4\n", "from 1850 to 2150")
            for day in ("2221-10-14", "14/10/1021", "14 Oct 202", "22211014")
        ),
        ("year,date,count\n2021,7 Oct,2\n2221,14 Oct,4\n", "from 1850 to 2150"),
        ("year,month,day,count\n2021,10,7,2\n2221,10,14,4\n", "from 1850 to 2150"),
        ("date,count\n2221-10-07,2\n2221-10-14,4\n", "from 1850 to 2150"),
        ("date,count\n44476,2\n94483,4\n", "from 10000 to 73050"),
        ("date,count,notes\n2021-10-07,2," + "x" * 140_000, "131,072 characters"),
    ],
    ids=lambda text: text[:50],
)
def test_a_survey_file_is_told_its_limit(text, limit):
    with pytest.raises(InputError, match=limit):
        read_survey_bytes(text.encode(), "counts")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("year\n2020\n2021\n", "names only 'year'"),
        ("year,season,harvest\n2020,2020,4\n", "could each be the year"),
        ("a note\n" * 100 + "year,harvest\n2020,4\n", "row 101: .* first 100 rows"),
        ("year,harvest\n2221,4\n", "from 1850 to 2150"),
    ],
    ids=range(4),
)
def test_a_yearly_table_is_told_what_it_lacks(text, cause):
    with pytest.raises(InputError, match=cause):
        year_table_of(text.encode(), "catch", ReadOptions(), ())


@pytest.mark.parametrize(
    ("header", "lone", "is_stray"),
    [
        ("date", "1994-10-11", False),
        ("date", "1994-09-25", True),
        ("year", "1994-09-25", False),
        ("year", "1994-03-25", True),
    ],
)
def test_a_lone_old_survey_is_stray_unless_something_confirms_it(header, lone, is_stray):
    days = [lone, *(f"2021-10-{day:02}" for day in (1, 8, 15, 22, 29))]
    rows = [f"{day[:4] if header == 'year' else ''},{day},{day[-2:]}" for day in days]
    text = "\n".join([f"{'year' if header == 'year' else 'notes'},date,count", *rows])
    flags = read_survey_bytes(text.encode(), "counts").seasons[0].flags
    assert ("stray_date" in flags) == is_stray
