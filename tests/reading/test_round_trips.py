"""A season written in any common format is read back unchanged; damage gives an `InputError`."""

import csv
import io
from contextlib import suppress
from datetime import date, timedelta
from itertools import accumulate
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from spawnest.errors import InputError
from spawnest.reading.drafting import read_survey_bytes

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=200)

SAMPLES = [path.read_bytes() for path in sorted((Path(__file__).parent / "inputs").glob("[a-z]*"))]
DATE_FORMATS = [
    "%Y-%m-%d",
    "%Y/%m/%d %H:%M",
    "%Y%m%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%m/%d/%y",
    "%d-%b-%y",
    "%B %d, %Y",
    "%a %d %b %Y",
    "serial",
]
HEADERS = {
    "stream": ["stream", "Stream Name", "Creek"],
    "date": ["date", "Survey Date", "OBS_DATE"],
    "count": ["count", "Live", "No. live", "LiveAdults"],
    "detection": ["detection", "Observer efficiency"],
    "dead": ["Dead", "Carcasses"],
    "notes": ["Comments", "Weather"],
}


@st.composite
def seasons(draw):
    """Draw a list of (date, count, detection in percent).

    The first date is after the 12th of its month, so that day and month cannot be confused.
    """
    start = date(draw(st.integers(1990, 2023)), draw(st.integers(1, 12)), draw(st.integers(13, 28)))
    gaps = draw(st.lists(st.integers(1, 14), max_size=9))
    return [
        (start + timedelta(days), draw(st.integers(0, 2_000_000)), draw(st.integers(1, 100)))
        for days in accumulate(gaps, initial=0)
    ]


def draw_table(draw, season, write_date, write_count, write_share):
    roles = draw(st.permutations(list(HEADERS)))
    restyle = draw(st.sampled_from([str, str.upper, str.lower, " {} ".format]))
    rows = [
        {
            "stream": "Rivière d'Or",
            "date": write_date(day),
            "count": write_count(count),
            "detection": write_share(percent),
            "dead": 3,
            "notes": draw(st.sampled_from(["", "high, brown; cold", 'a "fair" day\nlate start'])),
        }
        for day, count, percent in draw(st.permutations(season))
    ]
    return [
        *draw(st.sampled_from([[], [["Spawner counts, Fisheries; draft"], []]])),
        [restyle(draw(st.sampled_from(HEADERS[role]))) for role in roles],
        *([row[role] for role in roles] for row in rows),
        *draw(st.sampled_from([[], [[""] * 6], [[], ["* Counted on foot"]]])),
    ]


def assert_reads_back(content, season):
    (found,) = read_survey_bytes(content, "counts").seasons
    assert found.key == ("Rivière d'Or", "", "", season[0][0].year)
    assert found.flags == ()
    assert [(each.date, each.count, each.detection) for each in found.surveys] == [
        (day, count, percent / 100) for day, count, percent in season
    ]


@seeded
@given(seasons(), st.data())
def test_a_season_survives_any_ordinary_text_form(season, data):
    def pick(*choices):
        return data.draw(st.sampled_from(choices))

    date_format = pick(*DATE_FORMATS)
    decimal = pick(".", ",")
    thousands = pick("", "\u00a0", "," if decimal == "." else ".")
    # With whole percentages, no cell would show whether the point is a decimal mark.
    as_percent = pick(False, True) and thousands != "."
    table = draw_table(
        data.draw,
        season,
        lambda day: (
            (day - date(1899, 12, 30)).days if date_format == "serial" else f"{day:{date_format}}"
        ),
        lambda count: f"{count:,}".replace(",", thousands),
        lambda percent: f"{percent}%" if as_percent else f"{percent / 100}".replace(".", decimal),
    )
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=pick(",", ";", "\t"),
        lineterminator="\r\n",
        quoting=pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL),
    ).writerows(table)
    lines = text.getvalue().replace("\r\n", pick("\n", "\r\n", "\r"))
    assert_reads_back(
        lines.encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")), season
    )


@settings(seeded, max_examples=25)
@given(seasons(), st.data())
def test_a_season_survives_a_workbook(season, data):
    book = Workbook()
    for row in draw_table(data.draw, season, lambda day: day, int, lambda percent: percent / 100):
        book.active.append(row)
    content = io.BytesIO()
    book.save(content)
    assert_reads_back(content.getvalue(), season)


@seeded
@given(st.sampled_from([b"", b"date,count\n", b"PK\x03\x04", b"\xff\xfe"]), st.binary(max_size=300))
def test_arbitrary_bytes_never_give_another_exception(start, rest):
    with suppress(InputError):
        read_survey_bytes(start + rest, "counts")


@settings(seeded, max_examples=500)
@given(st.sampled_from(SAMPLES), st.data())
def test_a_damaged_file_never_gives_another_exception(sample, data):
    content = bytearray(sample)
    patches = st.binary(max_size=3) | st.text('0123456789,;"-/.%e \n', max_size=6).map(str.encode)
    for _ in range(data.draw(st.integers(1, 5))):
        at = data.draw(st.integers(0, len(content)))
        content[at : at + data.draw(st.integers(0, 4))] = data.draw(patches)
    with suppress(InputError):
        read_survey_bytes(bytes(content), "counts")
