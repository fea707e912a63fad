"""Explain why a state-space estimate differs from the trapezoid, and what makes it uncertain."""

from dataclasses import dataclass
from typing import ClassVar

from spawnest.data.formatting import fish
from spawnest.estimators.explanation import Explanation
from spawnest.messages import listing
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
    "surveys": ("the surveys", "More surveys, over more of the run,"),
    "survey_life": ("survey life", "Measuring survey life in this stream"),
    "detection": ("detection", "Measuring detection"),
}
"""The name of each source of variance, and the work that would reduce it."""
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
    change = sum(found.fitted.values()) / sum(found.trapezoid.values()) - 1
    if abs(change) < _AGREEMENT:
        return f"The two estimates agree within {_AGREEMENT:.0%}."
    period = max(_PERIODS, key=lambda name: change * (found.fitted[name] - found.trapezoid[name]))
    return (
        f"The state-space estimate is {abs(change):.0%} {'above' if change > 0 else 'below'} the "
        f"trapezoid, mainly from {_PERIODS[period]}. {_REASONS[period, change > 0]}"
    )


def _uncertainty(found: Explanation) -> str:
    """Say where the variance of the estimate comes from, and what would reduce it most."""
    shares = listing([f"{found.variance[key]:.0%} from {_SOURCES[key][0]}" for key in _SOURCES])
    remedy = _SOURCES[max(_SOURCES, key=found.variance.__getitem__)][1]
    return f"The variance has three parts: {shares}. {remedy} would narrow the interval most."


def explanation_section(found: Explanation) -> ExplanationSection:
    """Return the section that puts an explanation's numbers into words."""
    rows = [
        [label, *(fish(parts[period]) for period in _PERIODS)]
        for label, parts in (("Trapezoid", found.trapezoid), ("State-space", found.fitted))
    ]
    headers = ["Fish, by when they were present", *(p.capitalize() for p in _PERIODS.values())]
    periods = Table(headers, rows, range(1, 4))
    return ExplanationSection(_difference(found), periods, _uncertainty(found))
