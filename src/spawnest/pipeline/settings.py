"""The project's settings and their types. After a change, run `make reference`."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    create_model,
    model_validator,
)

from spawnest.data.choices import Affects, Arrivals, CountErrors, Fill, Likelihood
from spawnest.data.limits import ASSUMED_CVS, EXPANSION, LEVEL, OTHER_FISH, Quantity
from spawnest.data.stated import StatedValue
from spawnest.data.typical_values import TYPICAL, Typical
from spawnest.errors import InputError
from spawnest.evidence.carcasses import HATCHERY_SHARE
from spawnest.evidence.catalogue import (
    CHOICES,
    DEFAULT_METHODS,
    METHODS,
    OF_A_REACH,
    RECOMMENDED,
    STATED,
    known_method,
)
from spawnest.inference.effort import Effort
from spawnest.messages import listing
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
from spawnest.pipeline.yaml_files import load_yaml, validated
from spawnest.reading.cells.month_days import EXPECTED_MONTH_DAY, read_month_day
from spawnest.reading.choices import checked_choices, files_of
from spawnest.reading.options import LAYOUTS, SAME_DAY, ReadOptions, choices_in
from spawnest.reading.wording import Wording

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


def _month_day(text: str, info: ValidationInfo) -> str:
    if (found := read_month_day(text)) is None:
        raise ValueError(f"{info.field_name} is {text!r}. Give {EXPECTED_MONTH_DAY}.")
    return found


def _type_of(value: StatedValue) -> Any:  # noqa: ANN401
    """Return the type of the setting for a stated value."""
    if value.is_date:
        return Annotated[str, AfterValidator(_month_day)]
    number: Any = Annotated[float, within(value.quantity)]
    return (
        Annotated[number | Typical, _or_typical(value.quantity)] if value.takes_typical else number
    )


def _one_of(words: Mapping[str, str]) -> AfterValidator:
    """Return a check that a setting is one of the `words`."""

    def check(value: str, info: ValidationInfo) -> str:
        if value not in words:
            raise ValueError(f"{info.field_name} is {value!r}. Give one of {', '.join(words)}.")
        return value

    return AfterValidator(check)


Layout = Annotated[str, _one_of(LAYOUTS), Field(json_schema_extra={"enum": [*LAYOUTS]})]
SameDay = Annotated[str, _one_of(SAME_DAY), Field(json_schema_extra={"enum": [*SAME_DAY]})]
MethodName = Annotated[str, AfterValidator(known_method)]
Expansion = Annotated[float, within(EXPANSION)]
Level = Annotated[float, within(LEVEL, strict=False)]


if TYPE_CHECKING:
    SurveyLife = float | Typical
    _StatedValues = Section

    class _Choices(Section): ...

else:
    _Choices = create_model(
        "_Choices",
        __base__=Section,
        **{
            name: (Literal[*one.words] | None if one.words else str | list[float] | None, None)
            for name, one in CHOICES.items()
        },
    )
    SurveyLife = _type_of(STATED["survey_life"])
    _StatedValues = create_model(
        "_StatedValues",
        __base__=Section,
        **{name: (_type_of(value) | None, None) for name, value in STATED.items()},
    )


class Knowledge(_StatedValues):
    """What is known of a season apart from its counts: a setting for each stated value."""

    believe_counts: bool | None = None

    def given(self) -> dict[str, Any]:
        """Return the values that are not blank."""
        return self.model_dump(include=set(Knowledge.model_fields), exclude_none=True)


class KnownFile(TableFile):
    """A table of measured escapements or of samples. Its path alone stands for `{file: PATH}`."""

    model_config = ConfigDict(json_schema_extra={"type": ["object", "string"]})

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: object) -> object:
        return {"file": value} if isinstance(value, str) else value


class DatedFile(TableFile):
    day_first: bool | None = None
    stream: str = ""

    def own_options(self) -> ReadOptions:
        return replace(super().own_options(), day_first=self.day_first, stream=self.stream)


class SurveyFile(_Choices, Knowledge, DatedFile):
    """A survey file and how to read it. What is known of its seasons fills blank cells."""

    species: str = ""
    survey_type: str = ""
    replace: bool = False
    carcasses: bool = True
    layout: Layout | None = None
    same_day: SameDay | None = None

    _is_of_surveys: ClassVar[bool] = True

    def own_options(self) -> ReadOptions:
        return replace(
            super().own_options(),
            species=self.species,
            survey_type=self.survey_type,
            carcasses=self.carcasses,
            layout=self.layout,
            same_day=self.same_day,
            wording=Wording.OPTIONS,
            **checked_choices(choices_in(self), lambda name: f"{CONFIG_FILE}: {name}"),
        )

    def paths(self) -> list[str]:
        """Return the file, its mapping, and the files that hold the numbers of its choices."""
        return [*super().paths(), *files_of(choices_in(self))]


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

    reach: str | None = None
    usual_method: MethodName | None = None
    expansion: Expansion | None = None

    @model_validator(mode="after")
    def _suits_a_reach(self) -> Self:
        given = [*self.given(), *(n for n in ("usual_method", "expansion") if getattr(self, n))]
        if self.reach is not None and (others := [n for n in given if n not in OF_A_REACH]):
            raise ValueError(
                f"{others[0]} cannot be given for one reach. Remove `reach`, or move {others[0]} "
                f"to an entry of its own. A reach can have {listing(OF_A_REACH)}."
            )
        return self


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
    expansion: Expansion | None = None
    jacks: OtherFish | None = None
    broodstock: OtherFish | None = None
    jack_broodstock: OtherFish | None = None
    other_removals: OtherFish | None = None
    hatchery_share: Annotated[float, within(HATCHERY_SHARE.quantity)] | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not self.reason.strip():
            raise ValueError("the reason is blank. Say why, because the report prints it.")
        about = {"reason", *SeasonNames.model_fields}
        if not self.model_dump(exclude=about, exclude_defaults=True):
            choices = ", ".join(name for name in type(self).model_fields if name not in about)
            raise ValueError(f"this decision decides nothing. Add one of: {choices}.")
        return self


class IndexEntry(DatedFile):
    """A table of streams by years, from its own file or else from the project's surveys."""

    name: Annotated[str, Field(min_length=1)]
    file: str = ""
    streams: list[str] = Field(default=[])
    species: str = ""
    method: MethodName | None = None
    fill: Fill = "model"
    base_years: str | None = None
    zero_is_missing: bool = False
    leave_out: list[str] = Field(default=[])
    goal: float | tuple[float, float] | None = None

    _is_of_surveys: ClassVar[bool] = True

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        plain = [name for name, one in METHODS.items() if one.is_index and one.needs != "known"]
        if self.method not in (None, *plain, *[RECOMMENDED] * (not self.file)):
            raise ValueError(
                f"the method of an index is {self.method!r}. Give one of {', '.join(plain)}. "
                f"Without a `file`, {RECOMMENDED} takes the numbers on record."
            )
        if self.goal is not None:
            Goal.checked_ends(self.goal)
        return self

    def own_options(self) -> ReadOptions:
        return replace(super().own_options(), species=self.species)

    def paths(self) -> list[str]:
        return super().paths() if self.file else []


class Settings(Section):
    """The settings in config/config.yaml."""

    format_version: Literal[1] = 1
    """The version of the file's layout."""
    surveys: list[SurveyFile] = Field(default=[])
    """The survey files, apart from those that `spawnest add` keeps."""
    assumptions: list[AssumptionRule] = Field(default=[])
    """The stated values of the seasons or reaches that match."""
    fallback_survey_life: SurveyLife | None = None
    """The survey life of the seasons that have none: a number of days, or `typical`."""
    assumed_survey_life_cv: (
        Annotated[float, within(ASSUMED_CVS["assumed_survey_life_cv"])] | None
    ) = None
    """The CV of a survey life that has no SD. The default means 0.27."""
    assumed_detection_cv: Annotated[float, within(ASSUMED_CVS["assumed_detection_cv"])] | None = (
        None
    )
    """The CV of a detection that has no SD. The default means 0.25, or 0.4 from the air."""
    known: KnownFile | None = None
    """A table of measured escapements. Its path alone is enough."""
    samples: KnownFile | None = None
    """A table of sampled fish. Its path alone is enough."""
    carcasses: bool = True
    """Whether to use the counts of dead fish."""
    believe_counts: bool = False
    """Whether to use every count, even one that looks mistyped."""
    methods: Annotated[
        list[MethodName],
        Field(min_length=1),
        AfterValidator(lambda methods: list(dict.fromkeys(methods))),
    ] = Field(default=list(DEFAULT_METHODS))
    """The methods to show for every season. With `recommended`, its number goes on record."""
    usual_method: MethodName = "trapezoid"
    """The method whose number stands beside the number to report."""
    decisions: list[DecisionRule] = Field(default=[])
    """The analyst's decisions."""
    hilborn_arrivals: Arrivals = "beta"
    """The arrival curve of `hilborn`: normal or beta."""
    hilborn_errors: CountErrors = "pseudo-poisson"
    """Its count errors: normal, lognormal, poisson or pseudo-poisson."""
    szerlong_likelihood: Likelihood = "poisson"
    """The likelihood of `szerlong`: poisson, binomial or beta-binomial."""
    expansion: Expansion | None = None
    """The factor that multiplies the peak indices."""
    covariates: list[CovariateFile] = Field(default=[])
    """Dated values that act on arrivals, mortality or detection in `pooled`."""
    escapements: list[YearlyFile] = Field(default=[])
    """Tables of yearly escapements that need no surveys."""
    indices: Annotated[list[IndexEntry], AfterValidator(named_apart)] = Field(default=[])
    """The tables of streams by years, with their gaps filled."""
    totals: list[Total] = Field(default=[])
    """The streams to add up."""
    goals: list[Goal] = Field(default=[])
    """The escapement goals of streams or totals."""
    decline: Decline = Decline()
    """The decline whose chance the trends give."""
    as_of: date | None = None
    """The day of the analysis. It decides whether a season with few surveys is still running."""
    populations: Annotated[list[Population], AfterValidator(named_apart)] = Field(default=[])
    """The populations to model."""
    status: list[Annotated[StatusRule, AfterValidator(with_known_population)]] = Field(default=[])
    """How to judge the status of a stream or a total."""
    level: Level = 0.9
    """The level of the intervals."""
    seed: int = 1
    """The seed of the random numbers."""
    effort: Effort = "standard"
    """quick, standard or thorough. More effort leaves less Monte Carlo error."""
    detail: Literal["auto", "full", "brief"] = "auto"
    """How much the full report draws: full, brief, or auto, which is full up to 200 seasons."""
    report: Literal["summary", "full"] = "summary"
    """The length of report.html and report.docx. `detail: full` also gives the full report."""
    template: str | None = None
    """A Word file whose styles, header and footer the Word reports get."""

    def read_options_of(self, entry: SurveyFile) -> ReadOptions:
        """Return how to read a survey file. Its entry or the project can turn carcasses off."""
        options = entry.read_options()
        return replace(options, carcasses=options.carcasses and self.carcasses)


class AddedFile(SurveyFile):
    """A stored copy of a survey file."""

    original: list[str] = Field(default=[])
    """Where to look for the original: its path from the project folder, then its full path.

    The first still holds if the two are moved together, and the second if only the project is.
    """

    def mapping_file(self) -> Path | None:
        """Return only the mapping that it names. One beside the copy may be another entry's."""
        return Path(self.mapping) if self.mapping else None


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


def settings_of_module(project: Path, config: Mapping[str, object]) -> Settings:
    """Return the settings that another workflow gives. Its own configuration file is not read."""
    settings = validated(config, Settings, lambda _: "the module's config")
    return settings.model_copy(update={"surveys": settings.surveys + load_added(project).surveys})
