"""The records of a survey and of a season.

A season is one run of one species in one stream, counted by one type of survey.
"""

from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple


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


@dataclass(frozen=True, slots=True)
class Season:
    """The surveys of one run, in order of date. Repeat counts share a date."""

    key: SeasonKey
    surveys: tuple[Survey, ...]
    survey_life: float | None = None
    survey_life_sd: float | None = None
    flags: tuple[str, ...] = ()
    """The flag codes (see `spawnest.data.flags`) that every estimate of this season carries."""


def day_number(day: date, year: int) -> int:
    """Return the day of the year, where 1 is 1 January of `year`.

    Dates in the next year continue the numbering, so a run over New Year stays in order.
    """
    return (day - date(year, 1, 1)).days + 1


def date_of(day: float, year: int) -> date:
    """Return the date of a day of the year, where day 1 is 1 January."""
    return date(year, 1, 1) + timedelta(day - 1)
