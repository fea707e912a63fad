"""What the record and the reports say about a season, apart from the numbers that are fitted.

These notes are kept apart from `SeasonData`, so that a change in them does not repeat any fit.
"""

from dataclasses import dataclass

from spawnest.data.assumptions import is_aerial
from spawnest.data.season import Season
from spawnest.data.season_data import SeasonData
from spawnest.data.typical_values import typical_detection, typical_survey_life

USUAL_METHOD = "trapezoid"
"""The method that stands beside the recommended estimate, unless the user names another."""
USUAL_FOR_REDDS = "redd-sum"
GIVEN_BY_USER = "the value that the analyst gave"
_FROM_FILE = "the survey file"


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


def notes_of(
    read: Season, filled: SeasonData, given_by: str, usual_method: str = USUAL_METHOD
) -> SeasonNotes:
    """Return the notes of a season that has no decisions.

    `given_by` names the source of a value that the file does not hold, such as "the settings".
    """
    if filled.is_blank:
        return SeasonNotes(usual_method=usual_method)
    if not filled.has_live:
        is_for_redds = usual_method.startswith("redd")
        return SeasonNotes(usual_method=usual_method if is_for_redds else USUAL_FOR_REDDS)
    return SeasonNotes(
        _life_source(read, filled, given_by),
        _detection_source(read, filled, given_by),
        is_aerial(read),
        usual_method,
    )


def _life_source(read: Season, filled: SeasonData, given_by: str) -> str:
    if "survey_life_typical" in filled.flags and (life := typical_survey_life(read.key.species)):
        return f"a published typical value ({life.source})"
    if "survey_life_assumed" in filled.flags:
        return "the project's fallback"
    if read.survey_life:
        return _FROM_FILE
    return given_by if filled.survey_life > 0 else ""


def _detection_source(read: Season, filled: SeasonData, given_by: str) -> str:
    if "detection_typical" in filled.flags:
        typical = typical_detection(read.key.species, is_aerial(read))
        other = f"a published typical value ({typical.source})"
    elif "detection_assumed" in filled.flags:
        other = "the assumption that every fish was seen"
    else:
        other = given_by
    in_file = [survey.detection is not None for survey in read.surveys]
    if not any(in_file):
        return other
    return _FROM_FILE if all(in_file) else f"{_FROM_FILE}, and for its blank cells {other}"
