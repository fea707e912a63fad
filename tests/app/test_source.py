"""Counts are read the same way after they pass through the app's table or are downloaded."""

from dataclasses import replace
from pathlib import Path

import pytest

from spawnest.app import exports
from spawnest.app.source import MOST_CELLS, Source
from spawnest.errors import InputError
from spawnest.evidence.live.filling import is_aerial
from spawnest.reading.options import ReadOptions

FILES = {
    path.name: path.read_bytes()
    for path in (Path(__file__).parents[1] / "reading/inputs").glob("[a-z]*")
}
FILES["odd numbers"] = b"stream;date;count;survey life\n-1 Creek;2021-10-01;1234,5;12,125\n"


def outcome(source):
    try:
        return source.read(ReadOptions()).seasons
    except InputError as error:
        return str(error)


@pytest.mark.parametrize("name", sorted(FILES))
def test_the_table_reads_as_the_file_did(name):
    source = Source(name, FILES[name])
    grid = source.grid(sheet := next(iter(source.sheets()), ""))
    padded = [[*row, *[""] * (max(map(len, grid.rows)) - len(row))] for row in [*grid.rows, []]]
    assert outcome(source.edited(padded, sheet)) == outcome(source)


def test_the_counts_as_read_read_back_the_same():
    def plain(seasons):
        return [
            replace(s, flags=(), surveys=[replace(one, source_rows=()) for one in s.surveys])
            for s in seasons
        ]

    outcomes = (outcome(Source(*file)) for file in FILES.items())
    readable = [found for found in outcomes if not isinstance(found, str)]
    assert len(readable) > 10
    for seasons in readable:
        written = exports.counts(seasons)
        assert plain(outcome(Source("counts", written))) == plain(seasons)


def test_a_large_file_is_shown_in_part_and_not_edited():
    grid = Source("large", b"date,count\n" + b"2021-10-01,5\n" * MOST_CELLS).grid()
    assert (grid.whole, len(grid.rows)) == (False, 100)


def test_a_file_that_cannot_be_shown_to_its_end_is_not_edited():
    rows = b"2021-10-01,5\n" * 500
    assert not Source("long", b"date,count\n" + rows + b"x" * 10**6 + b"\n" + rows).grid().whole


def test_the_counts_as_read_stay_aerial_if_their_header_said_so():
    (season,) = outcome(Source("air", b"date,AIR_LIVE\n2021-10-01,5\n"))
    (again,) = outcome(Source("counts", exports.counts([season])))
    assert is_aerial(again)
