"""The rule by which a published claim agrees with our result."""

import math

import pytest

from spawnest.reports.assembler import to_html
from spawnest.studies.claims import Claim, Measured, Unchecked, compare


@pytest.mark.parametrize(
    ("published", "step", "inside", "outside"),
    [
        ("39", None, (36.6, 41.4), (36.4, 41.6)),
        ("-0.50", None, (-2.504, 1.504), (-2.506, 1.506)),
        ("9,000", 1000, (8499, 9501), (8497, 9503)),
        ("over 75", None, (73.1, 100), (72.9,)),
        ("at most 50", None, (0, 51.9), (52.1,)),
        ("15 to 17", None, (13.1, 18.9), (12.9, 19.1)),
    ],
)
def test_a_claim_gets_two_standard_errors_and_its_rounding(published, step, inside, outside):
    for value in (*inside, *outside):
        # With as many trials as the paper, the difference has a standard error of exactly 1.
        claim = Claim("", "", published, Measured(value, math.sqrt(0.5)), step)
        assert claim.agrees() == (value in inside)


def test_more_trials_of_ours_do_not_remove_the_papers_error():
    assert Claim("", "", "over 75", Measured(73.1, 0.1)).agrees(trials_ratio=100)
    assert not Claim("", "", "over 75", Measured(72.9, 0.1)).agrees(trials_ratio=100)


def test_misses_come_first_and_only_checked_claims_are_counted():
    claims = [
        Claim("Results", "A hit", "5", Measured(5, 0)),
        Claim("Table 1", "A miss", "5", Measured(9, 1)),
        Claim("Table 1, text", "No value", "5", Measured(math.nan, math.nan)),
    ]
    page = to_html(*compare(claims, [Unchecked("Table 2", "Private", "7", "No data.")]))
    assert "1 of the 3 claims" in page
    assert "The text: 1 of 1. Table 1: 0 of 2." in page
    assert page.index("A miss") < page.index("not defined") < page.index("A hit")
    assert page.index("A hit") < page.index("Private")
