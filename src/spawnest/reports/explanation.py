"""Explain why a state-space estimate differs from the trapezoid, and what makes it uncertain."""

from dataclasses import dataclass
from typing import ClassVar

from spawnest.data.formatting import fish
from spawnest.evidence.live.explanation import Explanation
from spawnest.messages import listing
from spawnest.reports.advice import advice
from spawnest.reports.blocks import Table

_PERIODS = {
    "before": "before the first survey",
    "between": "between the surveys",
    "after": "after the last survey",
}
_REASONS = {
    ("before", True): "The fit expects more early fish than the trapezoid's fixed tail allows.",
    ("before", False): "The fit expects fewer early fish than the trapezoid's fixed tail assumes.",
    ("between", True): (
        "The fitted run lies above the trapezoid's straight lines. This happens, for example, when "
        "the run peaks between two surveys."
    ),
    ("between", False): (
        "The fitted run lies below the trapezoid's straight lines. This happens, for example, when "
        "one count is unusually high."
    ),
    ("after", True): "The fit expects more late fish than the trapezoid's fixed tail allows.",
    ("after", False): "The fit expects fewer late fish than the trapezoid's fixed tail assumes.",
}
"""The reason for a difference, by its period and by whether the fit is above the trapezoid."""
_SOURCES = {
    "surveys": "the surveys",
    "survey_life": "survey life",
    "detection": "detection",
    "carcass_recovery": "carcass recovery",
}
_AGREEMENT = 0.03
"""Two estimates are said to agree if they differ by less than this proportion."""


@dataclass(frozen=True)
class ExplanationSection:
    """The explanation of one season's estimate, in words and a small table."""

    template: ClassVar[str] = "sections/explanation.html"
    difference: str
    periods: Table
    uncertainty: str


def _difference(found: Explanation) -> str:
    """Say how far the fit is from the trapezoid, and which part of the season causes that."""
    trapezoid = sum(found.trapezoid.values())
    if trapezoid <= 0:
        return "The trapezoid finds no fish of the run in the live counts."
    change = sum(found.fitted.values()) / trapezoid - 1
    if abs(change) < _AGREEMENT:
        return f"The two estimates agree within {_AGREEMENT:.0%}."
    side = "above" if change > 0 else "below"
    text = f"The state-space estimate is {abs(change):.0%} {side} the trapezoid"
    if found.has_doubtful_count:
        return f"{text}. It leaves out the doubtful count, which the trapezoid uses."
    if "carcass_recovery" in found.variance:
        return f"{text}. It also uses the carcasses, which the trapezoid ignores."
    period = max(_PERIODS, key=lambda name: change * (found.fitted[name] - found.trapezoid[name]))
    return f"{text}, mainly from {_PERIODS[period]}. {_REASONS[period, change > 0]}"


def _uncertainty(found: Explanation) -> str:
    """Say where the variance of the estimate comes from, and what would reduce it most."""
    shares = [f"{share:.0%} from {_SOURCES[source]}" for source, share in found.variance.items()]
    text = f"The parts of the variance are {listing(shares)}."
    if "carcass_recovery" in found.variance:
        text += (
            " These shares are approximate. Carcasses are a second count of the same fish, so the "
            "interval can be narrower than survey life and detection alone allow. They count "
            "for little while their recovery is uncertain, and for more once it is measured."
        )
    return f"{text} {advice(found.measurement, found.has_usual_peak)}"


def explanation_section(found: Explanation) -> ExplanationSection:
    """Return the section that puts the numbers of a season's explanation into words."""
    rows = [
        [label, *(fish(parts[period]) for period in _PERIODS)]
        for label, parts in (("Trapezoid", found.trapezoid), ("State-space", found.fitted))
    ]
    headers = ["Fish, by when they were present", *(p.capitalize() for p in _PERIODS.values())]
    periods = Table(headers, rows, range(1, 4))
    return ExplanationSection(_difference(found), periods, _uncertainty(found))
