"""Tests on invented files in the shapes that agencies use. expected.csv has the right results."""

import csv
import warnings
from pathlib import Path

import pytest

import spawnest

SHAPES = Path(__file__).parent / "shapes"
with (SHAPES / "expected.csv").open(encoding="utf-8", newline="") as file:
    EXPECTED = list(csv.DictReader(file))


def estimates_and_messages(case):
    column = case["options"].removeprefix("--column ") or None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            table = spawnest.estimate(
                SHAPES / case["file"], method="trapezoid", survey_life=12, column=column
            )
        except spawnest.InputError as error:
            return None, str(error)
    return table, "\n".join(str(each.message) for each in caught)


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_each_shape_gives_its_known_result(case):
    table, messages = estimates_and_messages(case)
    assert case["message"] in messages.replace(str(SHAPES / case["file"]), "").lower()
    if not case["trapezoid"] and table is None:
        return
    assert table is not None, messages
    (row,) = (
        row
        for row in table.fillna({"stream": "", "species": "", "flags": ""}).itertuples()
        if case["stream"] in row.stream.lower()
        and case["species"] in row.species.lower()
        and row.season == int(case["season"])
    )
    if case["trapezoid"]:
        expected = pytest.approx(float(case["trapezoid"]), rel=float(case["tolerance"]), abs=5e-4)
        assert row.estimate == expected
    if case["must_not_say"]:
        assert case["must_not_say"] not in row.flags
