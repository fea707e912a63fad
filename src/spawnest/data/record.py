"""The record: the one number to report for each season, with the facts that it rests on."""

from dataclasses import dataclass, fields
from datetime import date
from typing import Literal

from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData

Status = Literal["preliminary", "final"]


@dataclass(frozen=True)
class RecordRow:
    """One row of record.csv. docs/results.md gives the meaning of each column.

    Final rows are stored by their field names, so a new field goes last and has a default.
    """

    stream: str
    species: str
    survey_type: str
    season: int
    estimate: float | None
    lower: float | None
    upper: float | None
    level: float
    se: float | None
    cv: float | None
    method: str
    """The method that the analyst chose, or else `recommended`."""
    basis: str
    """Where the number comes from: `known`, or the name of a method. "" if there is no number."""
    grade: int | None
    status: Status
    surveys: int
    first_survey: date | None
    last_survey: date | None
    peak_count: float | None
    """The highest count, as it was counted."""
    fish_days: float | None
    survey_life: float | None
    detection: float | None
    """The mean detection, with each survey weighted by the fish present."""
    flags: tuple[str, ...]
    jacks: float | None = None
    broodstock: float | None = None
    jack_broodstock: float | None = None
    other_removals: float | None = None
    total_return: float | None = None
    hatchery_share: float | None = None
    natural_spawners: float | None = None
    hatchery_spawners: float | None = None
    grade_reason: str = ""
    rests_on: str = ""
    """The evidence behind the number, as words that can follow "It rests on"."""
    usual_method: str = ""
    usual_estimate: float | None = None
    difference_reason: str = ""
    """A sentence that says why the usual method's estimate differs, or "" if it hardly does."""
    survey_life_sd: float | None = None
    survey_life_source: str = ""
    detection_sd: float | None = None
    detection_source: str = ""
    decisions: str = ""
    shared_cv: float | None = None
    """The part of `cv` that is due to survey life and detection, which other seasons share."""
    finalized_on: date | None = None
    redds: float | None = None
    redds_se: float | None = None
    fish_per_redd: float | None = None
    hatchery_share_sd: float | None = None
    natural_cv: float | None = None
    hatchery_cv: float | None = None

    @property
    def key(self) -> SeasonKey:
        return SeasonKey(self.stream, self.species, self.survey_type, self.season)

    def row(self) -> list[str | float | None]:
        """Return the values in the order of `RECORD_COLUMNS`, with flags and dates as text."""
        values = (getattr(self, name) for name in RECORD_COLUMNS)
        return [
            ";".join(x) if isinstance(x, tuple) else str(x) if isinstance(x, date) else x
            for x in values
        ]


RECORD_COLUMNS = tuple(field.name for field in fields(RecordRow))


@dataclass(frozen=True)
class Entry:
    """A row of the record, together with the data from which it was made."""

    row: RecordRow
    season: SeasonData
    empty_days: tuple[float, ...] = ()
    """The days of `season` that were no surveys, but on which the stream was stated to be empty."""
    made_with: str = ""
    """The version of SpawnEst, the seed and the effort, in words."""
    pool: str = ""
    """A hash of all the seasons of the species. It explains a later change of the estimate."""
    key: str = ""
    """The planner's hash of all that the row reads. The row is current while that is the same."""

    @property
    def surveyed(self) -> SeasonData:
        """The season with only its real surveys."""
        return self.season.without_days(self.empty_days)


@dataclass(frozen=True)
class Change:
    """One row of changes.csv: a number that differs from the last run's, or from a final one."""

    stream: str
    species: str
    survey_type: str
    season: int
    before: float | None
    after: float | None
    reason: str
    status: Status = "preliminary"
    """With `final`, the record keeps `before`, and `after` is what today's data would give."""

    @property
    def key(self) -> SeasonKey:
        return SeasonKey(self.stream, self.species, self.survey_type, self.season)


CHANGE_COLUMNS = tuple(field.name for field in fields(Change))
