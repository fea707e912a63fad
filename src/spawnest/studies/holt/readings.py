"""Other ways to read Holt (2006), tried as causes of the claims that we do not reproduce.

Each reading changes the main scenarios in one way, or in two. None is fitted to a result.
"""

from dataclasses import replace
from typing import NamedTuple

from spawnest.studies.holt.scenarios import SCENARIOS, YEARS, Scenario


class Reading(NamedTuple):
    """One way to read the thesis."""

    label: str
    basis: str
    """What in the thesis speaks for or against it."""
    baseline: Scenario = Scenario()
    high_sd: tuple[float, float, float, float] = SCENARIOS["timing_high"].stream.timing_sd
    """Table 6's high variation in timing."""


_NO_PEAK = "The historic peak is not given."
_MISPRINT = (9.4, 8.9, 4.0, 10.0)
READINGS = {
    "day_316": Reading(
        "Surveys centred on day 316",
        f"{_NO_PEAK} The mean of many runs peaks on this day.",
        Scenario(peak_day=316),
    ),
    "day_310": Reading(
        "Surveys centred on day 310",
        f"{_NO_PEAK} This is the mean day of arrival of all fish.",
        Scenario(peak_day=310.5),
    ),
    "day_302": Reading(
        "Surveys centred on day 302",
        f"{_NO_PEAK} This is the only date in Table 5.",
        Scenario(peak_day=301.8),
    ),
    "day_330": Reading(
        "Surveys centred on day 330", f"{_NO_PEAK} This is a late guess.", Scenario(peak_day=330)
    ),
    "whole_days": Reading(
        "Surveys on whole days",
        "The thesis does not say whether it rounds the dates.",
        Scenario(whole_days=True),
    ),
    "span_77": Reading(
        "Six or more surveys span 77 days",
        "The results call this spacing the same as the even one. Equation 22 says 84 days.",
        Scenario(longest_span=77),
    ),
    "short_gaps": Reading(
        "Each gap is the span divided by the number of surveys",
        "The random spacing divides the span in this way. Equation 24 speaks against it.",
        Scenario(short_gaps=True),
    ),
    "day_302_short_gaps": Reading(
        "Centred on day 302, with those shorter gaps",
        "Two readings together. The surveys then end earliest.",
        Scenario(peak_day=301.8, short_gaps=True),
    ),
    "redrawn": Reading(
        "Impossible draws of timing are made again",
        "Equation 20 can give a negative lag or spread.",
        SCENARIOS["timing_redrawn"],
    ),
    "unlimited": Reading(
        "No limits on the lag and the spreads",
        "The limits in Table 1 are for fitting. Here a negative spread only loses its sign.",
        Scenario(unlimited_timing=True),
    ),
    "misprint": Reading(
        "Table 6's last high value is 10, not 1.0",
        "The text calls it the highest of 11 streams, but 1.0 is below the low value.",
        high_sd=_MISPRINT,
    ),
    "misprint_unlimited": Reading(
        "That value of 10, with no limits",
        "Two readings together. Narrow pulses are then most common.",
        Scenario(unlimited_timing=True),
        _MISPRINT,
    ),
    "first_survey": Reading(
        "The beta curve always starts at the first survey",
        "The methods say so, but such a curve cannot fit fish on that day. We ignore those fish.",
        Scenario(ignore_first_count=True),
    ),
    "separate_priors": Reading(
        "The trend's slope and intercept have independent priors",
        "Appendix C gives each its own normal prior, but also calls the prior joint.",
        Scenario(separate_priors=True),
    ),
}
WITH_YEARS = ("span_77", "short_gaps", "redrawn", "separate_priors")
"""The readings that are also tried on Table 8's years, with the methods in `FAST_METHODS`."""
FAST_METHODS = ("peak", "mean", "trapezoid")


def scenarios_of(name: str) -> list[tuple[str, Scenario]]:
    """Return the cases that test a reading, each with the name under which it is reported.

    They are the baseline, high variation in timing, and other numbers of years. The likelihood AUC
    is slow, so it gets few numbers of surveys.
    """
    reading, eight = READINGS[name], range(8, 9)
    usual, prefix = reading.baseline, f"reading_{name}"
    high = replace(usual.stream, timing_sd=reading.high_sd)
    cases = [
        (prefix, replace(usual, methods=("mean",), surveys=range(5, 9))),
        (prefix, replace(usual, methods=("hilborn",), surveys=range(6, 7))),
        (f"{prefix}_high", replace(usual, stream=high, methods=("mean", "hilborn"), surveys=eight)),
    ]
    if name in WITH_YEARS:
        cases.append((f"{prefix}_years", replace(usual, methods=FAST_METHODS, years=YEARS)))
    return cases
