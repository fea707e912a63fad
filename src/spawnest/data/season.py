"""One run of one species in one stream, as one kind of survey saw it."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple


class SeasonKey(NamedTuple):
    """What tells one season from every other. A name that the file does not give is empty."""

    stream: str
    species: str
    survey_type: str
    season: int
    """The year in which the run starts."""

    def __str__(self) -> str:
        return " ".join(str(part) for part in self if part)


def series_name(series: tuple[str, str, str]) -> str:
    """For a heading, from the stream, species and survey type."""
    return ", ".join(filter(None, series)) or "Unnamed stream"


@dataclass(frozen=True, slots=True)
class Survey:
    """One count of live fish, with its reaches added up. `None` is a blank cell."""

    date: date
    count: float
    detection: float | None = None
    detection_sd: float | None = None
    coverage: float | None = None
    source_rows: tuple[int, ...] = ()
    """The rows of the file that the count came from, numbered as an editor does."""
    source_file: str = ""
    """Set once the surveys of several files are joined."""
    reaches: frozenset[str] = field(default=frozenset(), compare=False)
    """The reaches that were added up. Empty for a count of the whole stream."""


@dataclass(frozen=True, slots=True)
class Season:
    """The surveys of one run, in order of date. Repeat counts share a date."""

    key: SeasonKey
    surveys: tuple[Survey, ...]
    survey_life: float | None = None
    survey_life_sd: float | None = None
    flags: tuple[str, ...] = ()
    """Codes from `spawnest.flags` that every estimate of this season carries."""


def day_number(day: date, year: int) -> int:
    """The day of `year`, going on past its end."""
    return (day - date(year, 1, 1)).days + 1
