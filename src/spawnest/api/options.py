"""The options that several functions share, gathered into checked records.

The public functions and the commands both call these, so a value gets the same check everywhere.
"""

import os
from collections.abc import Container, Mapping, Sequence
from dataclasses import asdict
from typing import Any, get_args

from spawnest.api.values import (
    as_pairs,
    month_day,
    number,
    number_or_typical,
    one_of,
    option_name,
    switch,
    whole_number,
)
from spawnest.data.choices import Arrivals, CountErrors, Likelihood
from spawnest.data.limits import (
    ASSUMED_CVS,
    CORES,
    EXPANSION,
    FIRST_YEAR,
    LAST_YEAR,
    LEVEL,
    Quantity,
)
from spawnest.data.stated import Assumptions
from spawnest.evidence.catalogue import CHOICES, STATED
from spawnest.evidence.estimator import FitOptions
from spawnest.inference.effort import Effort
from spawnest.messages import shell_word
from spawnest.parallel import all_cores
from spawnest.reading.choices import checked_choices
from spawnest.reading.options import (
    LAYOUTS,
    SAME_DAY,
    ReadOptions,
    choices_in,
    parse_columns,
    parse_renames,
    sheet_names,
)

Pairs = Mapping[str, Any] | Sequence[str] | str | None
"""The value of an option such as `column`: a dictionary, or one or more `NAME=VALUE` texts."""

MappingPath = str | os.PathLike[str] | None
_SEASON = Quantity("Season", "", FIRST_YEAR, LAST_YEAR, "a year")
_OPPOSITES = {"day_first": "--month-first", "carcasses": "--no-carcasses"}


def _name(value: object) -> str:
    return "" if value is None else " ".join(str(value).split())


def read_options(
    *,
    column: Pairs = None,
    where: Pairs = None,
    sheet: object = None,
    layout: str | None = None,
    same_day: str | None = None,
    day_first: bool | None = None,
    stream: object = "",
    species: object = "",
    survey_type: object = "",
    carcasses: bool = True,
    mapping: object = None,
    rename: Pairs = None,
    season: object = None,
    of_surveys: bool = True,
    **choices: object,
) -> ReadOptions:
    """Return the options that say how to read a table of surveys, or else a yearly table."""
    return ReadOptions(
        parse_columns(as_pairs(column), of_surveys),
        tuple(as_pairs(where)),
        sheet_names(sheet),
        one_of("day_first", day_first, (True, False, None)),
        stream=_name(stream),
        species=_name(species),
        survey_type=_name(survey_type),
        carcasses=switch("carcasses", carcasses),
        layout=one_of("layout", layout, (*LAYOUTS, None)),
        same_day=one_of("same_day", same_day, (*SAME_DAY, None)),
        mapping="" if mapping is None else str(mapping),
        rename=parse_renames(as_pairs(rename)),
        season=None if season is None else whole_number("season", season, _SEASON),
        **checked_choices(choices, option_name),
    )


def taken_choices(function: str, keywords: dict[str, Any], others: Container[str] = ()) -> Any:  # noqa: ANN401
    """Take the `CHOICES` out of a function's further keywords, which must be these or `others`."""
    if unknown := [name for name in keywords if name not in CHOICES and name not in others]:
        raise TypeError(f"{function}() got an unexpected keyword argument {unknown[0]!r}")
    return {name: keywords.pop(name) for name in CHOICES if name in keywords}


def assumptions(
    day_first: bool | None = None, believe_counts: bool = False, **values: object
) -> Assumptions:
    """Return what the caller says about a season. `values` are stated values and assumed CVs."""

    def checked(name: str, value: object) -> object:
        if name in ASSUMED_CVS:
            return number(name, value, ASSUMED_CVS[name])
        if STATED[name].is_date:
            return month_day(name, value, day_first)
        read = number_or_typical if STATED[name].takes_typical else number
        return read(name, value, STATED[name].quantity)

    given = {name: checked(name, value) for name, value in values.items() if value is not None}
    return Assumptions.of(**given, believe_counts=switch("believe_counts", believe_counts) or None)


def cores_to_use(cores: object) -> int:
    return all_cores() if cores is None else whole_number("cores", cores, CORES)


def fit_options(
    *,
    level: float = 0.9,
    seed: int = 1,
    effort: str = "standard",
    cores: int | None = None,
    expansion: float | None = None,
    hilborn_arrivals: str = "beta",
    hilborn_errors: str = "pseudo-poisson",
    szerlong_likelihood: str = "poisson",
) -> FitOptions:
    """Return the options that control the methods."""
    return FitOptions(
        number("level", level, LEVEL),
        whole_number("seed", seed),
        one_of("effort", effort, get_args(Effort)),
        cores_to_use(cores),
        one_of("hilborn_arrivals", hilborn_arrivals, get_args(Arrivals)),
        one_of("hilborn_errors", hilborn_errors, get_args(CountErrors)),
        one_of("szerlong_likelihood", szerlong_likelihood, get_args(Likelihood)),
        None if expansion is None else number("expansion", expansion, EXPANSION),
    )


def changed_options(options: FitOptions) -> dict[str, object]:
    """Return the keywords that give these options, without `cores` and the defaults."""
    usual = asdict(FitOptions(cores=options.cores))
    return {name: value for name, value in asdict(options).items() if value != usual[name]}


def reading_keywords(options: ReadOptions) -> dict[str, object]:
    """Return the keywords that give these options. One that has its default is None or empty."""
    return {
        "layout": options.layout,
        "same_day": options.same_day,
        "sheet": options.sheets,
        "column": as_pairs(options.columns),
        "where": options.where,
        "mapping": options.mapping or None,
        "rename": as_pairs(options.rename),
        "season": options.season,
        **choices_in(options),
        "day_first": options.day_first,
        "carcasses": options.carcasses and None,
        **{name: getattr(options, name) or None for name in ("stream", "species", "survey_type")},
    }


def as_options(keywords: Mapping[str, object]) -> str:
    """Return keywords as the options of a command, quoted for a shell. None is left out."""
    words = []
    for name, given in keywords.items():
        option = option_name(name)
        if isinstance(given, bool):
            words.append(option if given else _OPPOSITES.get(name, ""))
            continue
        for value in as_pairs(given):
            # A value that starts with a hyphen would be taken for an option if it stood alone.
            words.append(f"{option}{'=' if value.startswith('-') else ' '}{shell_word(value)}")
    return " ".join(filter(None, words))
