"""The numbers that a user can set, with their limits, for the command line and the app alike."""

import math
from typing import NamedTuple


class Quantity(NamedTuple):
    label: str
    about: str
    low: float
    high: float
    advice: str
    unit: str = ""

    def fault(self, value: float) -> str:
        """Empty if the value is in range, which NaN is not."""
        return "" if self.low <= value <= self.high else f"{value:g} is out of range. {self.advice}"


def _days(label: str, about: str, low: int, high: int) -> Quantity:
    return Quantity(label, about, low, high, f"Give a number of days from {low} to {high}.", "DAYS")


def _share(label: str, about: str, low: float, high: float) -> Quantity:
    return Quantity(label, about, low, high, f"Give a share from {low} to {high}: 70% is 0.7.", "P")


def _cv(label: str, about: str) -> Quantity:
    return Quantity(label, about, 0, 5, "Give a CV from 0 to 5: 30% is 0.3.", "CV")


ASSUMPTIONS = {
    "survey_life": _days("Survey life (days)", "Mean days that a fish can be counted.", 1, 365),
    "survey_life_sd": _days(
        "Uncertainty of life", "The sd of that mean, in days; 20% of it if not given.", 0, 365
    ),
    "detection": Quantity(
        "Detection",
        "Mean share of the fish present that is seen; 1 if not given.",
        math.ulp(1),
        1,
        "Give a share above 0 and at most 1: 70% is 0.7.",
        "P",
    ),
    "detection_sd": _share(
        "Uncertainty of detection", "The sd of that mean; 15% of it if not given.", 0, 1
    ),
}
LEVEL = _share("Level", "The level of the intervals.", 0.5, 0.999)
GOAL = Quantity("Goal", "The escapement goal.", 1, 1e10, "Give it as a number of fish.", "FISH")
POWER_TEST = {
    "decline": _share("Decline", "The share of the run lost in ten years.", 0.01, 0.99),
    "threshold": _share("Threshold", "Show that the decline is over this.", 0, 0.98),
    "risk": _share("Risk", "The chance of a false alarm.", 0.001, 0.5),
    "years": Quantity("Years", "Years of surveys.", 3, 100, "Give 3 to 100 years.", "N"),
}
POWER_RUN = {
    "escapement": Quantity("Run size", "Fish in the first year.", 1, 1e8, "Give 1 to 1e8.", "FISH"),
    "run_cv": _cv("Variation in size", "The CV of the run around its trend."),
    "spread": _days("Spread (days)", "The sd of a year's arrivals.", 3, 60),
    "timing_sd": _days(
        "Variation in timing", "The sd of its middle between years, in days.", 0, 60
    ),
    "survey_life": ASSUMPTIONS["survey_life"],
    "survey_life_cv": _cv("Variation in life", "The CV of survey life between years."),
    "detection": _share("Detection", "The share of the fish present that is seen.", 0.001, 1),
    "count_cv": _cv("Noise of counts", "The CV of detection between surveys."),
}
