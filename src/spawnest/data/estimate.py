"""The records of an estimate: what a method returns, and its row in the table of results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from spawnest.data.season import SeasonKey


@dataclass(frozen=True)
class Estimate:
    """A number of fish and its interval. What is not known is None, and a flag says why."""

    estimate: float | None = None
    lower: float | None = None
    upper: float | None = None
    flags: tuple[str, ...] = ()
    diagnostics: Mapping[str, float] = field(default_factory=dict)
    """A fit's checks on itself, such as `mc_error`. docs/results.md lists them."""


COLUMNS = (
    *("stream", "species", "survey_type", "season", "method"),
    *("estimate", "lower", "upper", "level", "surveys", "flags"),
)


@dataclass(frozen=True)
class Result:
    stream: str
    species: str
    survey_type: str
    season: int
    method: str
    estimate: float | None
    lower: float | None
    upper: float | None
    level: float
    surveys: int
    flags: Sequence[str]
    diagnostics: Mapping[str, float | None] = field(default_factory=dict)

    @property
    def key(self) -> SeasonKey:
        return SeasonKey(self.stream, self.species, self.survey_type, self.season)

    def row(self) -> list[str | float | None]:
        """The values under `COLUMNS`."""
        return [*(getattr(self, column) for column in COLUMNS[:-1]), ";".join(self.flags)]
