"""The project's settings and their types. Run as a module, this prints their JSON schema."""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from spawnest.data.choices import Affects, Arrivals, CountErrors, Likelihood
from spawnest.data.limits import (
    ASSUMED_CVS,
    ASSUMPTIONS,
    EVIDENCE,
    EXPANSION,
    HATCHERY_SHARE,
    LEVEL,
    OTHER_FISH,
    REDDS,
    Quantity,
)
from spawnest.data.typical_values import TYPICAL, Typical
from spawnest.errors import InputError
from spawnest.estimators.registry import DEFAULT_METHODS, METHODS, known_method
from spawnest.inference.effort import Effort
from spawnest.pipeline.sections import Section, TableFile, within
from spawnest.pipeline.stock_settings import (
    Decline,
    Goal,
    Population,
    StatusRule,
    Total,
    YearlyFile,
    named_apart,
    with_known_population,
)
from spawnest.pipeline.yaml_files import load_yaml
from spawnest.reading.cells.month_days import EXPECTED_MONTH_DAY, read_month_day
from spawnest.reading.options import LAYOUTS, SAME_DAY, ReadOptions

CONFIG_FILE = Path("config/config.yaml")
ADDED_FILE = Path("surveys/added.yaml")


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
    Annotated[float, within(ASSUMPTIONS["survey_life"])] | Typical,
    _or_typical(ASSUMPTIONS["survey_life"]),
]
SurveyLifeSd = Annotated[float, within(ASSUMPTIONS["survey_life_sd"])]
Detection = Annotated[
    Annotated[float, within(ASSUMPTIONS["detection"])] | Typical,
    _or_typical(ASSUMPTIONS["detection"]),
]
DetectionSd = Annotated[float, within(ASSUMPTIONS["detection_sd"])]
Level = Annotated[float, within(LEVEL, strict=False)]


class Knowledge(Section):
    """What is known of a season apart from its counts, such as survey life and detection."""

    survey_life: SurveyLife | None = None
    survey_life_sd: SurveyLifeSd | None = None
    detection: Detection | None = None
    detection_sd: DetectionSd | None = None
    carcass_recovery: Annotated[float, within(EVIDENCE["carcass_recovery"])] | None = None
    carcass_recovery_sd: Annotated[float, within(EVIDENCE["carcass_recovery_sd"])] | None = None
    usual_peak: Annotated[str, AfterValidator(_month_day)] | None = None
    usual_peak_sd: Annotated[float, within(EVIDENCE["usual_peak_sd"])] | None = None
    residents: Annotated[float, within(EVIDENCE["residents"])] | None = None
    leave_alive: Annotated[float, within(EVIDENCE["leave_alive"])] | None = None
    believe_counts: bool | None = None
    redd_detection: Annotated[float, within(REDDS["redd_detection"])] | None = None
    redd_detection_sd: Annotated[float, within(REDDS["redd_detection_sd"])] | None = None
    redd_life: Annotated[float, within(REDDS["redd_life"])] | None = None
    redd_life_sd: Annotated[float, within(REDDS["redd_life_sd"])] | None = None
    fish_per_redd: Annotated[float, within(REDDS["fish_per_redd"])] | None = None
    fish_per_redd_sd: Annotated[float, within(REDDS["fish_per_redd_sd"])] | None = None
    hatchery_share: Annotated[float, within(REDDS["hatchery_share"])] | None = None
    hatchery_share_sd: Annotated[float, within(REDDS["hatchery_share_sd"])] | None = None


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
OtherFish = Annotated[float, within(OTHER_FISH)]
EmptyDay = Annotated[str, BeforeValidator(str), AfterValidator(_date_or_month_day)]


class DecisionRule(SeasonNames):
    """An analyst's decision about the seasons that match, with the reason for it."""

    reason: str
    leave_out: Annotated[
        list[Annotated[str, AfterValidator(_iso_date)]],
        BeforeValidator(_as_dates),
        Field(json_schema_extra={"type": ["array", "string"]}),
    ] = Field(default=[])
    empty_before: EmptyDay | None = None
    empty_after: EmptyDay | None = None
    method: MethodName | None = None
    usual_method: MethodName | None = None
    jacks: OtherFish | None = None
    broodstock: OtherFish | None = None
    jack_broodstock: OtherFish | None = None
    other_removals: OtherFish | None = None
    hatchery_share: Annotated[float, within(HATCHERY_SHARE)] | None = None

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
    surveys: list[SurveyFile] = Field(default=[])
    assumptions: list[AssumptionRule] = Field(default=[])
    fallback_survey_life: SurveyLife | None = None
    assumed_survey_life_cv: (
        Annotated[float, within(ASSUMED_CVS["assumed_survey_life_cv"])] | None
    ) = None
    assumed_detection_cv: Annotated[float, within(ASSUMED_CVS["assumed_detection_cv"])] | None = (
        None
    )
    known: KnownFile | None = None
    carcasses: bool = True
    believe_counts: bool = False
    methods: Annotated[
        list[MethodName],
        Field(min_length=1),
        AfterValidator(lambda methods: list(dict.fromkeys(methods))),
    ] = Field(default=list(DEFAULT_METHODS))
    usual_method: Annotated[MethodName, AfterValidator(_computed_method)] = "trapezoid"
    decisions: list[Annotated[DecisionRule, AfterValidator(_with_computed_methods)]] = Field(
        default=[]
    )
    hilborn_arrivals: Arrivals = "beta"
    hilborn_errors: CountErrors = "pseudo-poisson"
    szerlong_likelihood: Likelihood = "poisson"
    expansion: Annotated[float, within(EXPANSION)] | None = None
    covariates: list[CovariateFile] = Field(default=[])
    escapements: list[YearlyFile] = Field(default=[])
    totals: list[Total] = Field(default=[])
    goals: list[Goal] = Field(default=[])
    decline: Decline = Decline()
    populations: Annotated[list[Population], AfterValidator(named_apart)] = Field(default=[])
    status: list[Annotated[StatusRule, AfterValidator(with_known_population)]] = Field(default=[])
    level: Level = 0.9
    seed: int = 1
    effort: Effort = "standard"
    detail: Literal["auto", "full", "brief"] = "auto"

    def read_options_of(self, entry: SurveyFile) -> ReadOptions:
        """Return how to read a survey file. Its entry or the project can turn carcasses off."""
        return replace(entry.read_options(), carcasses=entry.carcasses and self.carcasses)


class AddedFile(SurveyFile):
    """A stored copy of a survey file."""

    original: list[str] = Field(default=[])
    """Where to look for the original: its path from the project folder, then its full path.

    The first still holds if the two are moved together, and the second if only the project is.
    """


class AddedFiles(Section):
    """The list that `spawnest add` keeps, so that it never rewrites the user's configuration."""

    format_version: Literal[1] = 1
    surveys: list[AddedFile] = Field(default=[])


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
