"""The settings for whole stocks: yearly tables, totals, goals, status and populations."""

from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from spawnest.data.limits import (
    DECLINE,
    GOAL,
    OLDEST_AGE,
    STATUS,
    range_fault,
)
from spawnest.pipeline.sections import Section, TableFile, within
from spawnest.reading.options import ReadOptions


class Total(Section):
    """A named group of streams to add up. All the streams of a species are added up in any case."""

    name: Annotated[str, Field(min_length=1)]
    streams: Annotated[list[str], Field(min_length=2)]
    species: str | None = None


class YearlyFile(TableFile):
    """A table of yearly escapements that needs no surveys, such as the counts at a weir."""

    stream: str = ""
    species: str = ""

    def own_options(self) -> ReadOptions:
        return replace(super().own_options(), stream=self.stream, species=self.species)


class StockNames(Section):
    """The names that pick a stream or a total. A name that is left out matches every name."""

    stream: str | None = None
    species: str | None = None


class Goal(StockNames):
    """An escapement goal. `fish` is the number to reach, or the range as [lower, upper]."""

    fish: Annotated[float, within(GOAL)] | tuple[float, float]

    @field_validator("fish", mode="before")
    @classmethod
    def checked_ends(cls, value: object) -> object:
        ends: Any = value if isinstance(value, list | tuple) and len(value) == 2 else [value]
        if not all(type(end) in (int, float) and GOAL.allows(end) for end in ends):
            raise ValueError(
                f"fish is {value!r}. Give {GOAL.expected}, or a range as [4000, 9000]."
            )
        if fault := range_fault(ends[0], ends[-1], needs_both=False):
            raise ValueError(f"in the goal, {fault}")
        return value

    @property
    def ends(self) -> tuple[float, float | None]:
        return self.fish if isinstance(self.fish, tuple) else (self.fish, None)


class StatusRule(StockNames):
    """How to judge the status of a stream or a total.

    The benchmarks are two numbers, or they come from the fit of one of the `populations`.
    `index` is false for a whole conservation unit, and true for a part of one.
    """

    generation: Annotated[int, within(STATUS["generation"])] | None = None
    lower_benchmark: Annotated[float, within(STATUS["lower_benchmark"])] | None = None
    upper_benchmark: Annotated[float, within(STATUS["upper_benchmark"])] | None = None
    population: str | None = None
    index: bool | None = None
    smooth: bool = False
    smooth_long_trend: bool = False
    smooth_change: bool = False
    allow_missing_years: bool = False
    extra_years: Annotated[int, within(STATUS["extra_years"])] = 0

    @model_validator(mode="after")
    def _has_sound_benchmarks(self) -> Self:
        if fault := range_fault(self.lower_benchmark, self.upper_benchmark, needs_both=True):
            raise ValueError(f"of lower_benchmark and upper_benchmark, {fault}")
        if self.population and (self.lower_benchmark or self.stream is None):
            raise ValueError(
                "a `population` gives the benchmarks of one stream or total. Name that as "
                "`stream`, and give no other benchmarks."
            )
        return self


class Decline(Section):
    """A decline by `share` in `years` years. The trends give the probability of a steeper one."""

    share: Annotated[float, Field(gt=0, lt=1, strict=True)] = 0.3
    years: Annotated[int, within(DECLINE["years"])] = 10


class LaggedFile(TableFile):
    """A value for each year, which acts on the brood that was spawned `lag` years before."""

    lag: Annotated[int, Field(ge=-10, le=15, strict=True)]


class EscapementSource(TableFile):
    """The source of a population's escapements: a file, or a stream or total of the project."""

    file: str = ""
    stream: str = ""
    species: str | None = None
    survey_type: str | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if bool(self.file) == bool(self.stream) or (
            self.file and (self.species or self.survey_type)
        ):
            raise ValueError(
                "an escapement needs a `file`, whose rows `where` can pick, or else the `stream` "
                "or total whose estimates to use. Give one of the two."
            )
        return self


class Population(Section):
    """The data of one population model. `age` is for fish that all return at one age.

    Without `ages` or `age`, a stream of the project takes the ages of its samples.
    """

    name: Annotated[str, Field(min_length=1)]
    escapement: EscapementSource
    ages: TableFile | None = None
    age: Annotated[int, Field(ge=1, le=OLDEST_AGE, strict=True)] | None = None
    harvest: TableFile | None = None
    covariate: LaggedFile | None = None
    errors: Literal["ar1", "ma1"] = "ar1"
    flat_beta: bool = False

    @model_validator(mode="after")
    def _has_ages(self) -> Self:
        if (self.ages and self.age) or not (self.ages or self.age or self.escapement.stream):
            raise ValueError(
                "a population needs `ages: {file: NAME}`, or `age: 2` if all its fish return at "
                "one age. Give one of the two."
            )
        return self

    def files(self) -> list[TableFile]:
        parts = (self.escapement, self.ages, self.harvest, self.covariate)
        return [part for part in parts if part and part.file]


def named_apart(entries: list[Any]) -> list[Any]:
    names = [entry.name for entry in entries]
    for name in {name for name in names if names.count(name) > 1}:
        raise ValueError(f"two entries are named {name!r}. Rename one.")
    return entries


def with_known_population(rule: StatusRule, info: ValidationInfo) -> StatusRule:
    names = [one.name for one in info.data.get("populations", ())]
    if rule.population and "populations" in info.data and rule.population not in names:
        raise ValueError(
            f"there is no population {rule.population!r}. Add it to `populations`, or correct it."
        )
    return rule
