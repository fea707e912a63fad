"""Tests of rows that share a day. Each file splits the same known counts in another way."""

import pytest

from spawnest.errors import InputError
from spawnest.reading.drafting import read_survey_bytes
from spawnest.reading.options import ReadOptions

DAYS = ["2021-09-20", "2021-09-27", "2021-10-04", "2021-10-11"]
FIRST, SECOND, SUMS = [3, 24, 88, 31], [2, 19, 70, 26], [5, 43, 158, 57]


def read(header, lines, **options):
    return read_survey_bytes("\n".join([header, *lines]).encode(), "f.csv", ReadOptions(**options))


def two_rows(one, other, first=FIRST, second=SECOND):
    return [
        f"{day},{label.format(n=n + 1)},{count}"
        for n, day in enumerate(DAYS)
        for label, count in ((one, first[n]), (other, second[n]))
    ]


def counts(reading, role="count", season=0):
    return [getattr(survey, role) for survey in reading.seasons[season].surveys]


@pytest.mark.parametrize(
    ("header", "one", "other"),
    [
        ("RMLower,RMUpper", "0,1.4", "1.4,6"),
        ("Start km,End km", "0,{n}.5", "{n}.5,6"),
        ("A,B", "0,1.4", "1.4,6"),
        ("River Mile", "0.0-1.4", "2.0-3.1"),
        ("Zone", "1", "2"),
        ("Crew,Where", "AB,Upper", "CD,Lower"),
        ("Sex", "M", "F"),
    ],
)
def test_different_fish_add_up_with_their_carcasses(header, one, other):
    reading = read(f"Date,{header},Live,Dead", [f"{line},2" for line in two_rows(one, other)])
    assert (counts(reading), counts(reading, "dead")) == (SUMS, [4] * 4)
    assert not reading.warnings
    assert not reading.seasons[0].flags


@pytest.mark.parametrize(
    ("header", "one", "other"),
    [("Pass", "1", "2"), ("Observer", "AB", "CD"), ("From RM,To RM", "0,2", "0,2")],
)
def test_repeats_that_the_file_explains_get_no_warning(header, one, other):
    reading = read(f"Date,{header},Live", two_rows(one, other))
    assert sorted(counts(reading)) == sorted(FIRST + SECOND)
    assert not reading.warnings


def test_unclear_rows_get_one_warning_whose_options_settle_it():
    file = "Date,Record,Live", two_rows("{n}17", "{n}42")
    (warning,) = read(*file).warnings
    assert all(words in warning for words in ("79 fish", "158", "'Record'", "--same-day add"))
    assert not read(*file, same_day="repeats").warnings
    assert counts(read(*file, same_day="add")) == SUMS
    assert counts(read(*file, columns={"reach": "Record"})) == SUMS


@pytest.mark.parametrize(("dead", "total"), [((4, 4), 4), ((4, 1), 5)])
def test_a_total_on_every_row_counts_once(dead, total):
    lines = [f"{line},{dead[n % 2]}" for n, line in enumerate(two_rows("A", "B", SUMS, SUMS))]
    reading = read("Date,Reach,Live,Dead", lines)
    assert (counts(reading), counts(reading, "dead")) == (SUMS, [total] * 4)
    assert len(reading.warnings) == 1
    assert counts(read("Date,Reach,Live,Dead", lines, same_day="add")) == [2 * n for n in SUMS]


def test_chance_ties_add_up():
    reading = read("Date,Reach,Live", two_rows("A", "B", [0, 2, 3, 0], [0, 2, 3, 0]))
    assert counts(reading) == [0, 4, 6, 0]


def test_a_season_total_for_each_reach_is_refused():
    with pytest.raises(InputError, match="holds the same number"):
        read("Date,Reach,Live", two_rows("A", "B", [412] * 4, [97] * 4))


def test_a_zero_does_not_take_the_carcasses_of_another_species():
    lines = [f"{DAYS[0]},{fish},Live" for fish in ("Chum", "Chum", "Coho")]
    reading = read("Date,Species,Status", [*lines, *[f"{DAYS[1]},Chum,Dead"] * 2])
    assert (counts(reading), counts(reading, "dead")) == ([2, 0], [None, 2])
    assert (counts(reading, season=1), counts(reading, "dead", 1)) == ([1, 0], [None, None])


@pytest.mark.parametrize(
    ("one", "other", "series"),
    [("41-0173", "58-0926", 2), ("41-0173A", "41-0173B", 1), ("{n}17", "{n}42", 1)],
)
def test_only_codes_of_streams_split_a_name(one, other, series):
    lines = [f"{line},Sedge Creek" for line in two_rows(one, other)]
    assert len(read("Date,Stream ID,Live,Stream", lines).seasons) == series


@pytest.mark.parametrize(
    ("header", "one", "other", "times"), [("Sex", *"MF", 2), ("Pass", *"12", 1)]
)
@pytest.mark.parametrize("places", [("RM", "0-1.4", "1.4-3"), ("Reach,Unit", "A,1", "A,2")])
def test_kinds_add_up_and_passes_are_averaged_within_a_place(places, header, one, other, times):
    lines = [f"{line},{label}" for line in two_rows(*places[1:]) for label in (one, other)]
    reading = read(f"Date,{places[0]},Live,{header}", lines)
    assert counts(reading) == [times * count for count in SUMS]
