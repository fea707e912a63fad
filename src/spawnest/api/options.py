"""The options that several functions share, gathered into checked records.

Each function here takes a mapping of keywords, which is usually the `locals()` of a public
function or a command. It picks the keywords that it knows and ignores the others.
"""

from collections.abc import Mapping, Sequence
from typing import Any, get_args

from spawnest.api.values import (
    as_pairs,
    month_day,
    number,
    number_or_typical,
    one_of,
    switch,
    whole_number,
)
from spawnest.data.assumptions import Assumptions
from spawnest.data.choices import Arrivals, CountErrors, Likelihood
from spawnest.data.limits import ASSUMED_CVS, ASSUMPTIONS, CORES, EVIDENCE, EXPANSION, LEVEL, REDDS
from spawnest.evidence.estimator import FitOptions
from spawnest.inference.effort import Effort
from spawnest.messages import shell_word
from spawnest.parallel import all_cores
from spawnest.reading.options import LAYOUTS, SAME_DAY, ReadOptions, parse_columns, sheet_names

Keywords = Mapping[str, Any]
Pairs = Mapping[str, Any] | Sequence[str] | str | None
"""The value of an option such as `column`: a dictionary, or one or more `NAME=VALUE` texts."""

_CHOICES = {
    "effort": Effort,
    "hilborn_arrivals": Arrivals,
    "hilborn_errors": CountErrors,
    "szerlong_likelihood": Likelihood,
}
_OPPOSITES = {"day_first": "--month-first", "carcasses": "--no-carcasses"}


def _name(value: object) -> str:
    return "" if value is None else " ".join(str(value).split())


def read_options(keywords: Keywords) -> ReadOptions:
    """Return the options that say how to read the survey table."""
    return ReadOptions(
        parse_columns(as_pairs(keywords["column"])),
        tuple(as_pairs(keywords["where"])),
        sheet_names(keywords["sheet"]),
        one_of("day_first", keywords["day_first"], (True, False, None)),
        stream=_name(keywords.get("stream")),
        species=_name(keywords.get("species")),
        survey_type=_name(keywords.get("survey_type")),
        carcasses=switch("carcasses", keywords.get("carcasses", True)),
        layout=one_of("layout", keywords["layout"], (*LAYOUTS, None)),
        same_day=one_of("same_day", keywords["same_day"], (*SAME_DAY, None)),
    )


def assumptions(keywords: Keywords) -> Assumptions:
    """Return what the caller says about survey life, detection and the rest of a season."""
    given: dict[str, Any] = {}
    for name, quantity in (ASSUMPTIONS | EVIDENCE | REDDS | ASSUMED_CVS).items():
        if (value := keywords.get(name)) is not None:
            read = number_or_typical if name in ("survey_life", "detection") else number
            given[name] = read(name, value, quantity)
    if (peak := keywords.get("usual_peak")) is not None:
        given["usual_peak"] = month_day("usual_peak", peak, keywords.get("day_first"))
    believe = switch("believe_counts", keywords.get("believe_counts", False))
    return Assumptions(**given, believe_counts=believe or None)


def cores_to_use(cores: object) -> int:
    return all_cores() if cores is None else whole_number("cores", cores, CORES)


def fit_options(keywords: Keywords) -> FitOptions:
    """Return the options that control the methods."""
    chosen = {
        name: one_of(name, keywords[name], get_args(kind))
        for name, kind in _CHOICES.items()
        if name in keywords
    }
    expansion = keywords.get("expansion")
    return FitOptions(
        level=number("level", keywords["level"], LEVEL),
        seed=whole_number("seed", keywords["seed"]),
        cores=cores_to_use(keywords["cores"]),
        expansion=None if expansion is None else number("expansion", expansion, EXPANSION),
        **chosen,
    )


def as_options(keywords: Keywords) -> str:
    """Return keywords as the options of a command, quoted for a shell. None is left out."""
    words = []
    for name, given in keywords.items():
        option = "--" + name.replace("_", "-")
        if isinstance(given, bool):
            words.append(option if given else _OPPOSITES.get(name, ""))
            continue
        for value in as_pairs(given):
            # A value that starts with a hyphen would be taken for an option if it stood alone.
            words.append(f"{option}{'=' if value.startswith('-') else ' '}{shell_word(value)}")
    return " ".join(filter(None, words))
