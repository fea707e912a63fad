"""The numbers of Holt (2006) that several parts of the study use.

The thesis's plots were not available, so no values are taken from them.
"""

TRIALS = 1000
BASELINE_POWER = (
    ("peak", 1, 39),
    ("peak", 8, 56),
    ("trapezoid", 8, 60),
    ("mean", 8, 99),
    ("hilborn", 8, 96),
)
"""The method, the number of surveys and the power in percent, from the text and Table 9."""

FIGURE_4 = (0.03, 0.86)
"""The probability of a decline milder than the threshold, in the two examples of Figure 4."""

TABLE_4 = {"normal": 1, "beta": 7, "mixture-0.3": 10, "mixture-0.5": 7, "mixture-0.7": 8}
"""The number of the 33 coho series that each run-timing model fitted best."""

TABLE_8 = {
    "years": {
        "peak": (">20", "20", "19", "19", "19", "18", "16", "16"),
        "mean": ("", "20", "16", "13", "11", "8", "7", "6"),
        "trapezoid": ("", "", "19", "18", "17", "17", "16", "16"),
        "hilborn": ("", "", "", "", "12", "8", "7", "7"),
    },
    "decline": {
        "peak": (">60", ">60", "58", "54", "54", "52", "50", "50"),
        "mean": (">60", ">60", "50", "44", "42", "38", "36", "36"),
        "trapezoid": ("", "", "56", "52", "50", "50", "50", "50"),
        "hilborn": ("", "", "", "", "44", "40", "36", "36"),
    },
}
"""The fewest years and the least decline that give 80% power, for one to eight surveys."""
