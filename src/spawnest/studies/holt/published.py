"""The results that Holt (2006) states in the text and in Table 8.

The thesis's plots were not available, so no values are taken from them.
"""

from typing import NamedTuple


class PublishedPower(NamedTuple):
    """A statement in the thesis about power, in percent, under its own trend test."""

    scenario: str
    method: str
    surveys: int
    relation: str
    """How the power relates to the stated value: "about", "over" or "under"."""
    power: int


BASELINE = (
    PublishedPower("baseline", "peak", 1, "about", 39),
    PublishedPower("baseline", "peak", 8, "about", 56),
    PublishedPower("baseline", "trapezoid", 8, "about", 60),
    PublishedPower("baseline", "mean", 5, "over", 75),
    PublishedPower("baseline", "mean", 7, "over", 95),
    PublishedPower("baseline", "mean", 8, "about", 99),
    PublishedPower("baseline", "hilborn", 8, "about", 96),
)
SENSITIVITY = (
    PublishedPower("timing_high", "mean", 8, "about", 65),
    PublishedPower("timing_high", "hilborn", 8, "under", 50),
    PublishedPower("timing_none", "trapezoid", 8, "under", 60),
    PublishedPower("timing_none", "peak", 8, "over", 95),
    PublishedPower("life_error_none", "trapezoid", 8, "over", 95),
    PublishedPower("life_error_low", "trapezoid", 8, "about", 78),
    PublishedPower("life_error_high", "trapezoid", 8, "about", 48),
    PublishedPower("spacing_even", "mean", 6, "over", 95),
    PublishedPower("spacing_even", "hilborn", 6, "over", 95),
    PublishedPower("spacing_random", "mean", 8, "under", 85),
    PublishedPower("spacing_random", "hilborn", 8, "under", 85),
    PublishedPower("decline_20", "mean", 5, "under", 10),
    PublishedPower("decline_20", "peak", 5, "over", 10),
    PublishedPower("decline_20", "trapezoid", 5, "over", 10),
    PublishedPower("decline_60", "peak", 1, "about", 60),
    PublishedPower("decline_0", "peak", 1, "over", 10),
)

FIGURE_4 = (0.03, 0.86)
"""The probability of a decline milder than the threshold, in the two examples of Figure 4."""

# Table 8, for one to eight surveys.
FEWEST_YEARS = {
    "peak": (">20", "20", "19", "19", "19", "18", "16", "16"),
    "mean": ("", "20", "16", "13", "11", "8", "7", "6"),
    "trapezoid": ("", "", "19", "18", "17", "17", "16", "16"),
    "hilborn": ("", "", "", "", "12", "8", "7", "7"),
}
LEAST_DECLINE = {
    "peak": (">60", ">60", "58", "54", "54", "52", "50", "50"),
    "mean": (">60", ">60", "50", "44", "42", "38", "36", "36"),
    "trapezoid": ("", "", "56", "52", "50", "50", "50", "50"),
    "hilborn": ("", "", "", "", "44", "40", "36", "36"),
}
