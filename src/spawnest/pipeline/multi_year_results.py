"""The records of the results across years and streams, and the files that hold them."""

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from spawnest.data.season import series_name
from spawnest.data.species import line_of
from spawnest.population.status.years import YearStatus
from spawnest.population.totals import sides_of_goal
from spawnest.population.trends import Trend
from spawnest.tables import write_csv, write_text

TREND_COLUMNS = tuple(column.name for column in fields(Trend) if column.name != "band")
_YEAR_COLUMNS = ("season", "estimate", "lower", "upper", "level")
_RANGE_COLUMNS = ("goal_upper", "p_below", "p_within", "p_above")
_EFFECT_COLUMNS = (
    *("species", "covariate", "affects", "effect", "lower", "upper", "level"),
    *("sd", "seasons", "gain", "gain_se"),
)


@dataclass(frozen=True)
class Year:
    """The escapement of one stream or total in one season, with its interval."""

    season: int
    estimate: float | None
    lower: float | None
    upper: float | None
    flags: tuple[str, ...]
    chance: float | None
    """The probability that the escapement reached the goal."""
    unsurveyed: tuple[str, ...] = ()
    peak_day: tuple[float, ...] = ()
    """The day of the year on which arrivals peaked, followed by its lower and upper limit."""
    p_above: float | None = None
    """The probability that the escapement exceeded the top of the goal."""
    shared_sd: float = 0.0
    """The log sd of the error that this season shares with the others."""
    hatchery_share: float | None = None

    @property
    def goal_chances(self) -> tuple[float | None, float | None, float | None]:
        """The probabilities of being below, within and above the goal."""
        return sides_of_goal(self.chance, self.p_above)


@dataclass(frozen=True)
class History:
    """The escapements and trends of one series, or of one total over several streams."""

    series: tuple[str, str, str]
    streams: tuple[str, ...]
    goal: float | None
    years: list[Year]
    trends: list[Trend]
    goal_upper: float | None = None
    statuses: list[YearStatus] = field(default_factory=list)
    population: str | None = None
    """The population whose fit gives the statuses. They are added when that fit is ready."""
    is_index: bool = False
    benchmarks: tuple[float, ...] = ()
    """The lower and the upper benchmark, if the user has stated them."""

    @property
    def name(self) -> str:
        """The name for a heading. An index is always labelled as one."""
        return series_name(self.series) + " (index)" * self.is_index


@dataclass(frozen=True)
class MultiYearResults:
    """The histories of all series and totals, with the covariates' effects and any notes."""

    level: float
    histories: list[History] = field(default_factory=list)
    effects: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    table_warnings: list[str] = field(default_factory=list)
    """The warnings from reading the yearly tables."""


def write_multi_year_results(folder: Path, multi_year: MultiYearResults) -> None:
    """Write trends.csv, totals.csv, goals.csv, effects.csv and trends.json in `folder`."""

    def numbers(year: Year) -> list[float | None]:
        return [year.season, year.estimate, year.lower, year.upper, multi_year.level]

    years = [(history, year) for history in multi_year.histories for year in history.years]
    write_csv(
        folder / "trends.csv",
        TREND_COLUMNS,
        (
            [getattr(t, name) for name in TREND_COLUMNS]
            for h in multi_year.histories
            for t in h.trends
        ),
    )
    write_csv(
        folder / "totals.csv",
        ("total", "species", *_YEAR_COLUMNS, "streams", "unsurveyed", "flags"),
        (
            [*h.series[:2], *numbers(y), len(h.streams), ";".join(y.unsurveyed), ";".join(y.flags)]
            for h, y in years
            if h.streams
        ),
    )
    write_csv(
        folder / "goals.csv",
        (
            "stream",
            "species",
            "survey_type",
            *_YEAR_COLUMNS,
            "goal",
            "chance",
            "flags",
            *_RANGE_COLUMNS,
            "line",
        ),
        (
            [
                *h.series,
                *numbers(y),
                h.goal,
                y.chance,
                ";".join(y.flags),
                h.goal_upper,
                *y.goal_chances,
                line_of(h.series[1], y.season),
            ]
            for h, y in years
            if h.goal
        ),
    )
    effects = ([effect[column] for column in _EFFECT_COLUMNS] for effect in multi_year.effects)
    write_csv(folder / "effects.csv", _EFFECT_COLUMNS, effects)
    write_text(
        folder / "trends.json",
        TypeAdapter(MultiYearResults).dump_json(multi_year, indent=1).decode(),
    )


def read_multi_year_results(folder: Path) -> MultiYearResults:
    """Read the results that `write_multi_year_results` stored in `folder`."""
    return TypeAdapter(MultiYearResults).validate_json((folder / "trends.json").read_bytes())
