"""The project's settings and their types. Run as a module, this prints their JSON schema."""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    field_validator,
    model_validator,
)

from spawnest.data.limits import (
    ASSUMED_CVS,
    ASSUMPTIONS,
    EVIDENCE,
    EXPANSION,
    GOAL,
    HATCHERY_SHARE,
    LEVEL,
    OLDEST_AGE,
    OTHER_FISH,
    REDDS,
    STATUS,
    Quantity,
    range_fault,
)
from spawnest.data.typical_values import TYPICAL, Typical
from spawnest.errors import InputError
from spawnest.estimators.registry import (
    DEFAULT_METHODS,
    METHODS,
    Affects,
    Arrivals,
    CountErrors,
    Likelihood,
    known_method,
)
from spawnest.inference.effort import Effort
from spawnest.pipeline.yaml_files import load_yaml
from spawnest.reading.cells.month_days import EXPECTED_MONTH_DAY, read_month_day
from spawnest.reading.options import LAYOUTS, SAME_DAY, ReadOptions, sheet_names

CONFIG_FILE = Path("config/config.yaml")
ADDED_FILE = Path("surveys/added.yaml")


def _within(quantity: Quantity, strict: bool = True) -> Any:  # noqa: ANN401
    """Return a pydantic field with the limits of `quantity`."""
    if quantity.excludes_low:
        return Field(gt=quantity.low, le=quantity.high, strict=strict)
    return Field(ge=quantity.low, le=quantity.high, strict=strict)


def _or_typical(quantity: Quantity) -> WrapValidator:
    """Return a check that gives one message for a value that is neither in range nor "typical"."""

    def check(value: object, handler: ValidatorFunctionWrapHandler, info: ValidationInfo) -> object:
        try:
            return handler(value.lower() if isinstance(value, str) else value)
        except ValidationError:
            raise ValueError(
                f"{info.field_name} is {value!r}. Give {quantity.expected}, or the word {TYPICAL}."
            ) from None

    return WrapValidator(check)


def _month_day(text: str) -> str:
    if (found := read_month_day(text)) is None:
        raise ValueError(f"usual_peak is {text!r}. Give {EXPECTED_MONTH_DAY}.")
    return found


def _names_of_sheets(value: object, handler: ValidatorFunctionWrapHandler) -> object:
    try:
        return handler(value)
    except ValidationError:
        raise ValueError(f"sheet is {value!r}. Give a name, or a list of names.") from None


def _one_of(words: Mapping[str, str]) -> AfterValidator:
    """Return a check that a setting is one of the `words`."""

    def check(value: str, info: ValidationInfo) -> str:
        if value not in words:
            raise ValueError(f"{info.field_name} is {value!r}. Give one of {', '.join(words)}.")
        return value

    return AfterValidator(check)


Layout = Annotated[str, _one_of(LAYOUTS), Field(json_schema_extra={"enum": [*LAYOUTS]})]
SameDay = Annotated[str, _one_of(SAME_DAY), Field(json_schema_extra={"enum": [*SAME_DAY]})]
SurveyLife = Annotated[
    Annotated[float, _within(ASSUMPTIONS["survey_life"])] | Typical,
    _or_typical(ASSUMPTIONS["survey_life"]),
]
SurveyLifeSd = Annotated[float, _within(ASSUMPTIONS["survey_life_sd"])]
Detection = Annotated[
    Annotated[float, _within(ASSUMPTIONS["detection"])] | Typical,
    _or_typical(ASSUMPTIONS["detection"]),
]
DetectionSd = Annotated[float, _within(ASSUMPTIONS["detection_sd"])]
Level = Annotated[float, _within(LEVEL, strict=False)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)


class Knowledge(Section):
    """What is known of a season apart from its counts, such as survey life and detection."""

    survey_life: SurveyLife | None = None
    survey_life_sd: SurveyLifeSd | None = None
    detection: Detection | None = None
    detection_sd: DetectionSd | None = None
    carcass_recovery: Annotated[float, _within(EVIDENCE["carcass_recovery"])] | None = None
    carcass_recovery_sd: Annotated[float, _within(EVIDENCE["carcass_recovery_sd"])] | None = None
    usual_peak: Annotated[str, AfterValidator(_month_day)] | None = None
    usual_peak_sd: Annotated[float, _within(EVIDENCE["usual_peak_sd"])] | None = None
    residents: Annotated[float, _within(EVIDENCE["residents"])] | None = None
    leave_alive: Annotated[float, _within(EVIDENCE["leave_alive"])] | None = None
    believe_counts: bool | None = None
    redd_detection: Annotated[float, _within(REDDS["redd_detection"])] | None = None
    redd_detection_sd: Annotated[float, _within(REDDS["redd_detection_sd"])] | None = None
    redd_life: Annotated[float, _within(REDDS["redd_life"])] | None = None
    redd_life_sd: Annotated[float, _within(REDDS["redd_life_sd"])] | None = None
    fish_per_redd: Annotated[float, _within(REDDS["fish_per_redd"])] | None = None
    fish_per_redd_sd: Annotated[float, _within(REDDS["fish_per_redd_sd"])] | None = None
    hatchery_share: Annotated[float, _within(REDDS["hatchery_share"])] | None = None
    hatchery_share_sd: Annotated[float, _within(REDDS["hatchery_share_sd"])] | None = None


class TableFile(Section):
    """A file with a table, and the options for reading it."""

    file: str
    columns: dict[str, str] = {}
    where: list[str] = []
    sheet: Annotated[str | list[str] | None, WrapValidator(_names_of_sheets)] = None

    def read_options(self) -> ReadOptions:
        return ReadOptions(self.columns, tuple(self.where), sheet_names(self.sheet))


class KnownFile(TableFile):
    """A table of measured escapements. Its path alone stands for `{file: PATH}`."""

    model_config = ConfigDict(json_schema_extra={"type": ["object", "string"]})

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: object) -> object:
        return {"file": value} if isinstance(value, str) else value


class DatedFile(TableFile):
    day_first: bool | None = None
    stream: str = ""

    def read_options(self) -> ReadOptions:
        return replace(super().read_options(), day_first=self.day_first, stream=self.stream)


class SurveyFile(Knowledge, DatedFile):
    """A survey file and how to read it. What is known of its seasons fills blank cells."""

    species: str = ""
    survey_type: str = ""
    replace: bool = False
    carcasses: bool = True
    layout: Layout | None = None
    same_day: SameDay | None = None

    def read_options(self) -> ReadOptions:
        return replace(
            super().read_options(),
            species=self.species,
            survey_type=self.survey_type,
            carcasses=self.carcasses,
            layout=self.layout,
            same_day=self.same_day,
        )


class CovariateFile(DatedFile):
    """A column of dated values, and what they act on in the pooled model."""

    column: Annotated[str, Field(min_length=1)]
    affects: Affects
    species: str | None = None
    log: bool = False
    longest_gap: Annotated[int, Field(ge=0, le=60, strict=True)] = 7


class Total(Section):
    """A named group of streams to add up. All the streams of a species are added up in any case."""

    name: Annotated[str, Field(min_length=1)]
    streams: Annotated[list[str], Field(min_length=2)]
    species: str | None = None


class YearlyFile(TableFile):
    """A table of yearly escapements that needs no surveys, such as the counts at a weir."""

    stream: str = ""
    species: str = ""

    def read_options(self) -> ReadOptions:
        return replace(super().read_options(), stream=self.stream, species=self.species)


class StockNames(Section):
    """The names that pick a stream or a total. A name that is left out matches every name."""

    stream: str | None = None
    species: str | None = None


class Goal(StockNames):
    """An escapement goal. `fish` is the number to reach, or the range as [lower, upper]."""

    fish: Annotated[float, _within(GOAL)] | tuple[float, float]

    @field_validator("fish", mode="before")
    @classmethod
    def _is_number_or_range(cls, value: object) -> object:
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

    generation: Annotated[int, _within(STATUS["generation"])] | None = None
    lower_benchmark: Annotated[float, _within(STATUS["lower_benchmark"])] | None = None
    upper_benchmark: Annotated[float, _within(STATUS["upper_benchmark"])] | None = None
    population: str | None = None
    index: bool | None = None
    smooth: bool = False
    extra_years: Annotated[int, _within(STATUS["extra_years"])] = 0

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
    years: Annotated[int, Field(ge=3, le=100, strict=True)] = 10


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
    """The data of one population model. `age` is for fish that all return at one age."""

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
        if (self.ages is None) == (self.age is None):
            raise ValueError(
                "a population needs `ages: {file: NAME}`, or `age: 2` if all its fish return at "
                "one age. Give one of the two."
            )
        return self

    def files(self) -> list[TableFile]:
        parts = (self.escapement, self.ages, self.harvest, self.covariate)
        return [part for part in parts if part and part.file]


def _named_apart(populations: list[Population]) -> list[Population]:
    names = [population.name for population in populations]
    for name in {name for name in names if names.count(name) > 1}:
        raise ValueError(f"two populations are named {name!r}. Rename one.")
    return populations


def _with_known_population(rule: StatusRule, info: ValidationInfo) -> StatusRule:
    names = [one.name for one in info.data.get("populations", ())]
    if rule.population and "populations" in info.data and rule.population not in names:
        raise ValueError(
            f"there is no population {rule.population!r}. Add it to `populations`, or correct it."
        )
    return rule


class SeasonNames(Section):
    """The names that pick seasons. A name that is left out matches every name."""

    species: str | None = None
    stream: str | None = None
    survey_type: str | None = None
    season: int | None = None


class AssumptionRule(SeasonNames, Knowledge):
    """Assumptions for the seasons that match. A name that is left out matches every name."""


def _iso_date(text: str) -> str:
    try:
        return str(date.fromisoformat(text))
    except ValueError:
        raise ValueError(f"{text!r} is not a date. Write it like 2021-10-25.") from None


def _date_or_month_day(text: str) -> str:
    if re.fullmatch(r"\d\d?-\d\d?", text) and (found := read_month_day(text)):
        return found
    try:
        return _iso_date(text)
    except ValueError as error:
        raise ValueError(f"{error} For the same day in every season, write 10-25.") from None


def _as_dates(value: object) -> object:
    return [str(one) for one in (value if isinstance(value, list) else [value])]


MethodName = Annotated[str, AfterValidator(known_method)]
OtherFish = Annotated[float, _within(OTHER_FISH)]
EmptyDay = Annotated[str, BeforeValidator(str), AfterValidator(_date_or_month_day)]


class DecisionRule(SeasonNames):
    """An analyst's decision about the seasons that match, with the reason for it."""

    reason: str
    leave_out: Annotated[
        list[Annotated[str, AfterValidator(_iso_date)]],
        BeforeValidator(_as_dates),
        Field(json_schema_extra={"type": ["array", "string"]}),
    ] = []
    empty_before: EmptyDay | None = None
    empty_after: EmptyDay | None = None
    method: MethodName | None = None
    usual_method: MethodName | None = None
    jacks: OtherFish | None = None
    broodstock: OtherFish | None = None
    jack_broodstock: OtherFish | None = None
    other_removals: OtherFish | None = None
    hatchery_share: Annotated[float, _within(HATCHERY_SHARE)] | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not self.reason.strip():
            raise ValueError("the reason is blank. Say why, because the report prints it.")
        about = {"reason", *SeasonNames.model_fields}
        if not self.model_dump(exclude=about, exclude_defaults=True):
            choices = ", ".join(name for name in type(self).model_fields if name not in about)
            raise ValueError(f"this decision decides nothing. Add one of: {choices}.")
        return self


def _is_computed(method: str | None, info: ValidationInfo) -> None:
    """Raise `ValueError` if the record would have no estimate by this method."""
    computed = {None, "recommended", "redds", *info.data.get("methods", METHODS)}
    if method and method not in computed and not METHODS[method].is_instant:
        raise ValueError(
            f"{info.field_name} names the method {method}, which the project does not compute. "
            "Add it to `methods`."
        )


def _computed_method(method: str, info: ValidationInfo) -> str:
    _is_computed(method, info)
    return method


def _with_computed_methods(rule: DecisionRule, info: ValidationInfo) -> DecisionRule:
    _is_computed(rule.method, info)
    _is_computed(rule.usual_method, info)
    return rule


class Settings(Section):
    """The settings in config/config.yaml."""

    format_version: Literal[1] = 1
    surveys: list[SurveyFile] = []
    assumptions: list[AssumptionRule] = []
    fallback_survey_life: SurveyLife | None = None
    assumed_survey_life_cv: (
        Annotated[float, _within(ASSUMED_CVS["assumed_survey_life_cv"])] | None
    ) = None
    assumed_detection_cv: Annotated[float, _within(ASSUMED_CVS["assumed_detection_cv"])] | None = (
        None
    )
    known: KnownFile | None = None
    carcasses: bool = True
    believe_counts: bool = False
    methods: Annotated[
        list[MethodName],
        Field(min_length=1),
        AfterValidator(lambda methods: list(dict.fromkeys(methods))),
    ] = list(DEFAULT_METHODS)
    usual_method: Annotated[MethodName, AfterValidator(_computed_method)] = "trapezoid"
    decisions: list[Annotated[DecisionRule, AfterValidator(_with_computed_methods)]] = []
    hilborn_arrivals: Arrivals = "beta"
    hilborn_errors: CountErrors = "pseudo-poisson"
    szerlong_likelihood: Likelihood = "poisson"
    expansion: Annotated[float, _within(EXPANSION)] | None = None
    covariates: list[CovariateFile] = []
    escapements: list[YearlyFile] = []
    totals: list[Total] = []
    goals: list[Goal] = []
    decline: Decline = Decline()
    populations: Annotated[list[Population], AfterValidator(_named_apart)] = []
    status: list[Annotated[StatusRule, AfterValidator(_with_known_population)]] = []
    level: Level = 0.9
    seed: int = 1
    effort: Effort = "standard"
    detail: Literal["auto", "full", "brief"] = "auto"

    def read_options_of(self, entry: SurveyFile) -> ReadOptions:
        """Return how to read a survey file. Its entry or the project can turn carcasses off."""
        return replace(entry.read_options(), carcasses=entry.carcasses and self.carcasses)


class AddedFile(SurveyFile):
    """A stored copy of a survey file."""

    original: list[str] = []
    """Where to look for the original: its path from the project folder, then its full path.

    The first still holds if the two are moved together, and the second if only the project is.
    """


class AddedFiles(Section):
    """The list that `spawnest add` keeps, so that it never rewrites the user's configuration."""

    format_version: Literal[1] = 1
    surveys: list[AddedFile] = []


def load_added(project: Path = Path()) -> AddedFiles:
    """Read the list of files that `spawnest add` has copied into a project."""
    if not (project / ADDED_FILE).exists():
        return AddedFiles()
    return load_yaml(project, ADDED_FILE, AddedFiles, {})


def load_settings(project: Path, overrides: Mapping[str, object] | None = None) -> Settings:
    """Read a project's settings. The files from `spawnest add` follow the configuration's own."""
    if not (project / CONFIG_FILE).is_file():
        raise InputError(
            f"There is no {CONFIG_FILE} in {project}. Go to a project folder, or make one with "
            "`spawnest init FOLDER`."
        )
    settings = load_yaml(project, CONFIG_FILE, Settings, overrides or {})
    return settings.model_copy(update={"surveys": settings.surveys + load_added(project).surveys})


if __name__ == "__main__":
    print(json.dumps(Settings.model_json_schema(), indent=2))
