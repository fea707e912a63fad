"""The record: the one number to report for each season, with the facts that it rests on."""

from dataclasses import dataclass, fields
from datetime import date
from typing import Literal

from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData

Status = Literal["preliminary", "final"]


@dataclass(frozen=True)
class RecordRow:
    """One row of record.csv.

    Final rows are stored by their field names, so a new field goes last and has a default.
    """

    stream: str
    species: str
    survey_type: str
    """The series. A name is blank where the file gives none."""
    season: int
    """The year in which the run starts."""
    estimate: float | None
    lower: float | None
    upper: float | None
    level: float
    """The number to report, in fish, and its interval."""
    se: float | None
    cv: float | None
    """The standard error and CV of a lognormal distribution whose interval is as wide."""
    method: str
    """The method that the analyst chose, or else `recommended`."""
    basis: str
    """Where the number comes from: `known`, `combined` or the name of a method."""
    grade: int | None
    """The suggested type of the estimate, from 1 to 5."""
    status: Status
    """`preliminary` or `final`."""
    surveys: int
    first_survey: date | None
    last_survey: date | None
    peak_count: float | None
    """The surveys that were used, and their highest count as it was counted."""
    fish_days: float | None
    """The trapezoid's area under the expanded counts."""
    survey_life: float | None
    detection: float | None
    """The stated values. Detection is the mean, weighted by the fish present."""
    flags: tuple[str, ...]
    """The codes of the flags, joined by `;`."""
    jacks: float | None = None
    broodstock: float | None = None
    jack_broodstock: float | None = None
    other_removals: float | None = None
    """Numbers of fish from the analyst's decisions. A sample can also give the jacks."""
    total_return: float | None = None
    """The estimate plus jacks and removals."""
    hatchery_share: float | None = None
    natural_spawners: float | None = None
    hatchery_spawners: float | None = None
    """The hatchery share, and the estimate divided by origin."""
    grade_reason: str = ""
    """Why that grade is suggested."""
    rests_on: str = ""
    """The evidence behind the number, as words that can follow "It rests on"."""
    usual_method: str = ""
    usual_estimate: float | None = None
    """The agency's usual method, and its number."""
    difference_reason: str = ""
    """Why the usual method's number differs, if it does so by over 5%."""
    survey_life_sd: float | None = None
    survey_life_source: str = ""
    detection_sd: float | None = None
    detection_source: str = ""
    """The uncertainty of the stated values, and where they came from."""
    decisions: str = ""
    """The analyst's decisions, with their reasons."""
    shared_cv: float | None = None
    """The part of `cv` that is due to stated values, whose error other seasons share."""
    finalized_on: date | None = None
    """The date on which the row became final."""
    redds: float | None = None
    redds_se: float | None = None
    fish_per_redd: float | None = None
    """For an estimate that uses redds: their number, its standard error, and the fish for each."""
    hatchery_share_sd: float | None = None
    natural_cv: float | None = None
    hatchery_cv: float | None = None
    """The uncertainty of the hatchery share, and of the spawners of each origin."""
    left_out_error: float | None = None
    """The joint model's root mean square log error on the series' known seasons, each left out."""
    filled_share: float | None = None
    passage_linear: float | None = None
    """For passage: the share that was filled in, and the sum with straight lines over the gaps."""
    females: float | None = None
    females_spawned: float | None = None
    """With a sample: the adult females, and those that spawned. split.csv has their intervals."""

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
