"""The records of a survey and of a season.

A season is one run of one species in one stream, counted by one type of survey.
"""

from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

BAD_ROW = "bad_row"
"""The flag of a season that is left blank because one of its rows has an error."""
CARCASS_COUNTS = ("new_dead", "dead")
"""The fields of a survey that count carcasses."""
REDD_VALUES = ("new_redds", "visible_redds", "redd_detection", "redd_detection_sd")
"""The fields of a redd survey that hold its counts, and then its net error."""
SPAWNER_VALUES = (
    *("redd_life", "redd_life_sd", "fish_per_redd", "fish_per_redd_sd"),
    *("hatchery_share", "hatchery_share_sd"),
)
SEASON_EVIDENCE = (
    *("carcass_recovery", "carcass_recovery_sd", "usual_peak", "usual_peak_sd"),
    *("residents", "leave_alive", *SPAWNER_VALUES),
)
"""The optional fields that hold one value for a season. `SeasonData` gives their meanings."""


class SeasonKey(NamedTuple):
    """The names and the year that identify a season. A name that the file does not give is ""."""

    stream: str
    species: str
    survey_type: str
    season: int
    """The year in which the run starts."""

    def __str__(self) -> str:
        return " ".join(str(part) for part in self if part)


def series_name(series: tuple[str, str, str]) -> str:
    """Return a heading for a series, made from its stream, species and survey type."""
    return ", ".join(filter(None, series)) or "Unnamed stream"


@dataclass(frozen=True, slots=True)
class Survey:
    """One count of live fish, summed over its reaches. A value left blank in the file is None."""

    date: date
    count: float
    detection: float | None = None
    detection_sd: float | None = None
    coverage: float | None = None
    source_rows: tuple[int, ...] = ()
    """The rows of the file that the count came from. The first line of the file is row 1."""
    source_file: str = ""
    """The file that the count came from. It is set when several files are merged."""
    reaches: frozenset[str] = field(default=frozenset(), compare=False)
    """The reaches that were added up. The set is empty for a count of the whole stream."""
    new_dead: float | None = None
    """The carcasses found for the first time since the survey before."""
    dead: float | None = None
    """All the carcasses seen, which may have been counted before."""


@dataclass(frozen=True, slots=True)
class ReddCount:
    """The redds of one reach on one day. A value left blank in the file is None."""

    date: date
    reach: str
    new_redds: float | None
    visible_redds: float | None
    redd_detection: float | None = None
    redd_detection_sd: float | None = None
    coverage: float | None = None
    source_rows: tuple[int, ...] = ()
    source_file: str = ""

    @property
    def count(self) -> float:
        return (self.visible_redds if self.new_redds is None else self.new_redds) or 0.0


@dataclass(frozen=True, slots=True)
class Season:
    """The surveys of one run, in order of date. Repeat counts share a date."""

    key: SeasonKey
    surveys: tuple[Survey, ...]
    survey_life: float | None = None
    survey_life_sd: float | None = None
    flags: tuple[str, ...] = ()
    """The flag codes (see `spawnest.data.flags`) that every estimate of this season carries."""
    carcass_recovery: float | None = None
    carcass_recovery_sd: float | None = None
    usual_peak: str | None = None
    """A month and a day, such as "10-25"."""
    usual_peak_sd: float | None = None
    residents: float | None = None
    leave_alive: float | None = None
    believe_counts: bool = False
    typical: frozenset[str] = frozenset()
    """Which of "survey_life" and "detection" are to have typical values in their blanks."""
    count_header: str = field(default="", compare=False)
    """The header of the live counts. It may name the kind of survey, as `AIR_LIVE` does."""
    bad_days: frozenset[date | None] = frozenset()
    """The dates of the rows that have errors, with None for a date that could not be read.

    A season that has any is left blank. It keeps the surveys of its other days, if there are any.
    """
    redds: tuple[ReddCount, ...] = ()
    """The redd surveys. A season that has some may have no `surveys` of live fish."""
    redd_life: float | None = None
    redd_life_sd: float | None = None
    fish_per_redd: float | None = None
    fish_per_redd_sd: float | None = None
    hatchery_share: float | None = None
    hatchery_share_sd: float | None = None

    @property
    def visits(self) -> list[Survey | ReddCount]:
        """Return the surveys of live fish and of redds, in order of date."""
        visits: list[Survey | ReddCount] = [*self.surveys, *self.redds]
        return sorted(visits, key=lambda visit: visit.date)


def day_number(day: date, year: int) -> int:
    """Return the day of the year, where 1 is 1 January of `year`.

    Dates in the next year continue the numbering, so a run over New Year stays in order.
    """
    return (day - date(year, 1, 1)).days + 1


def date_of(day: float, year: int) -> date:
    """Return the date of a day of the year, where day 1 is 1 January."""
    return date(year, 1, 1) + timedelta(day - 1)
