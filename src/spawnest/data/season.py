"""The records of a survey and of a season.

A season is one run of one species in one stream, counted by one type of survey.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any, NamedTuple

BAD_ROW = "bad_row"
"""The flag of a season that is left blank because one of its rows has an error."""
OPEN_QUESTION = "open_question"
"""The flag of a season that another answer to a question about its file could change."""
CARCASS_COUNTS = ("new_dead", "dead")
"""The fields of a survey that count carcasses."""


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
    by_reach: Mapping[str, float] = field(default_factory=dict, compare=False)
    """The count of each reach, if several were added up."""
    reach_log_sd: float = field(default=0.0, compare=False)
    """The sd of the log of the share of the fish that its reaches hold, if it skipped others."""

    @property
    def reach_counts(self) -> dict[str, float]:
        """Return the count of each reach. Reaches that were counted as one share it equally."""
        shares = self.by_reach or dict.fromkeys(sorted(self.reaches), 1.0)
        total = sum(shares.values()) or 1.0
        return {reach: self.count * fish / total for reach, fish in shares.items()}


@dataclass(frozen=True, slots=True)
class ReachCount:
    """What one reach had on one day, for a kind of evidence that is not added up over reaches."""

    kind: str
    date: date
    reach: str
    counts: Mapping[str, float]
    """The counts by the name of their column, in the kind's order. A blank one is absent."""
    values: Mapping[str, float] = field(default_factory=dict)
    """The stated values that are this reach's own."""
    coverage: float | None = None
    source_rows: tuple[int, ...] = ()
    source_file: str = ""
    sources: Mapping[str, str] = field(default_factory=dict)
    """The source of each of `values` that is not from a column."""

    @property
    def count(self) -> float:
        return next(iter(self.counts.values()), 0.0)


@dataclass(frozen=True, slots=True)
class Season:
    """The surveys of one run, in order of date. Repeat counts share a date."""

    key: SeasonKey
    surveys: tuple[Survey, ...]
    values: Mapping[str, Any] = field(default_factory=dict)
    """The stated values that hold for the whole season, by name. A blank one is absent."""
    flags: tuple[str, ...] = ()
    """The flags that every estimate of this season carries."""
    sources: Mapping[str, str] = field(default_factory=dict)
    """The source of each stated value that is not from a column."""
    believe_counts: bool = False
    typical: frozenset[str] = frozenset()
    """Which of "survey_life" and "detection" are to have typical values in their blanks."""
    count_header: str = field(default="", compare=False)
    """The header of the live counts. It may name the kind of survey, as `AIR_LIVE` does."""
    bad_days: frozenset[date | None] = frozenset()
    """The dates of the rows that have errors, with None for a date that could not be read.

    A season that has any is left blank. It keeps the surveys of its other days, if there are any.
    """
    reach_counts: tuple[ReachCount, ...] = ()
    """The other kinds of count, such as redds. With these, a season needs no `surveys`."""

    @property
    def visits(self) -> list[Survey | ReachCount]:
        """Return the surveys of every kind, in order of date."""
        visits: list[Survey | ReachCount] = [*self.surveys, *self.reach_counts]
        return sorted(visits, key=lambda visit: visit.date)


def day_number(day: date, year: int) -> int:
    """Return the day of the year, where 1 is 1 January of `year`.

    Dates in the next year continue the numbering, so a run over New Year stays in order.
    """
    return (day - date(year, 1, 1)).days + 1


def date_of(day: float, year: int) -> date:
    """Return the date of a day of the year, where day 1 is 1 January."""
    return date(year, 1, 1) + timedelta(day - 1)


def nearest_day(month_day: str, days: Iterable[float], year: int) -> float:
    """Return the day number of the occurrence of "MM-DD" that is nearest to the surveyed `days`.

    In a year without 29 February, that date stands for 1 March.
    """
    (month, day), surveyed = map(int, month_day.split("-")), list(days)
    found = (day_number(date(year + step, month, 1), year) + day - 1 for step in (-1, 0, 1))
    return float(min(found, key=lambda number: abs(number - (surveyed[0] + surveyed[-1]) / 2)))
