"""The records of an estimate: what a method returns, and its row in the table of results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from spawnest.data.season import SeasonKey


@dataclass(frozen=True)
class Estimate:
    """A method's estimate of the number of fish, with its interval.

    A value that could not be estimated is None, and a flag says why.
    """

    estimate: float | None = None
    lower: float | None = None
    upper: float | None = None
    flags: tuple[str, ...] = ()
    diagnostics: Mapping[str, float] = field(default_factory=dict)
    """Measures of the fit's quality, such as `mc_error`. docs/results.md lists them."""


COLUMNS = (
    *("stream", "species", "survey_type", "season", "method"),
    *("estimate", "lower", "upper", "level", "surveys", "flags", "basis"),
    *("redds", "redds_se", "natural_spawners", "natural_cv", "hatchery_spawners", "hatchery_cv"),
)


@dataclass(frozen=True)
class Result:
    """One row of the table of results: the estimate of one method for one season."""

    stream: str
    species: str
    survey_type: str
    """The series. A name is blank where the file gives none."""
    season: int
    """The year in which the run starts."""
    method: str
    """The method. A row with the flag `index_only` is an index, and not an escapement."""
    estimate: float | None
    """The number of fish. It is blank where the method cannot be used."""
    lower: float | None
    upper: float | None
    level: float
    """The interval. A limit is blank if the counts cannot determine it."""
    surveys: int
    """The number of surveys that were used."""
    flags: Sequence[str]
    """The codes of the flags. A table joins them with `;`."""
    diagnostics: Mapping[str, float | None] = field(default_factory=dict)
    """Measures of the fit's quality, such as `mc_error`."""
    basis: str = ""
    """For `recommended`, where the number comes from: `known`, `combined` or a method's name."""
    redds: float | None = None
    redds_se: float | None = None
    """For a method that uses redd counts, the redds that were dug and their standard error."""
    natural_spawners: float | None = None
    natural_cv: float | None = None
    hatchery_spawners: float | None = None
    hatchery_cv: float | None = None
    """The estimate divided by origin, if the hatchery share is known."""

    @property
    def key(self) -> SeasonKey:
        return SeasonKey(self.stream, self.species, self.survey_type, self.season)

    def row(self) -> list[str | float | None]:
        """Return the values in the order of `COLUMNS`, with the flags joined by semicolons."""
        return [";".join(self.flags) if c == "flags" else getattr(self, c) for c in COLUMNS]
