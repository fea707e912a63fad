"""What the record and the reports say about a season, apart from the numbers that are fitted.

These notes are kept apart from `SeasonData`, so that a change in them does not repeat any fit.
"""

from dataclasses import dataclass

USUAL_METHOD = "trapezoid"
"""The method that stands beside the recommended estimate, unless the user names another."""
GIVEN_BY_USER = "the value that the analyst gave"


@dataclass(frozen=True)
class Decision:
    """One decision of an analyst, in words, with the reason that the analyst gave."""

    text: str
    reason: str

    def __str__(self) -> str:
        return f"{self.text} Reason: {self.reason}"


@dataclass(frozen=True)
class SeasonNotes:
    """The sources of a season's assumptions, and the analyst's decisions about it."""

    survey_life_source: str = ""
    detection_source: str = ""
    is_aerial: bool = False
    usual_method: str = USUAL_METHOD
    method: str = "recommended"
    """The method whose estimate goes on record."""
    decisions: tuple[Decision, ...] = ()
    empty_days: tuple[float, ...] = ()
    """The days on which the stream is stated to be empty. They are zeros, but were no surveys."""
    jacks: float | None = None
    broodstock: float | None = None
    jack_broodstock: float | None = None
    other_removals: float | None = None
    hatchery_share: float | None = None
    expansion: float | None = None
    """The factor of the usual method's peak, if this season has its own."""
