"""The options that several functions share, gathered into checked records.

Each function here takes a mapping of keywords, which is usually the `locals()` of a public
function or a command. It picks the keywords that it knows and ignores the others.
"""

from collections.abc import Mapping, Sequence
from typing import Any, get_args

from spawnest.api.values import as_pairs, number, one_of, whole_number
from spawnest.data.assumptions import Assumptions
from spawnest.data.limits import ASSUMPTIONS, CORES, LEVEL
from spawnest.estimators.estimate import FitOptions
from spawnest.estimators.registry import Arrivals, CountErrors, Likelihood
from spawnest.inference.effort import Effort
from spawnest.parallel import all_cores
from spawnest.reading.options import ReadOptions, parse_columns

Keywords = Mapping[str, Any]
Pairs = Mapping[str, Any] | Sequence[str] | str | None
"""The value of an option such as `column`: a dictionary, or one or more `NAME=VALUE` texts."""

_CHOICES = {
    "effort": Effort,
    "hilborn_arrivals": Arrivals,
    "hilborn_errors": CountErrors,
    "szerlong_likelihood": Likelihood,
}


def read_options(keywords: Keywords) -> ReadOptions:
    """Return the options that say how to read the survey table."""
    sheet = keywords["sheet"]
    return ReadOptions(
        parse_columns(as_pairs(keywords["column"])),
        tuple(as_pairs(keywords["where"])),
        None if sheet is None else str(sheet),
        one_of("day_first", keywords["day_first"], (True, False, None)),
    )


def assumptions(keywords: Keywords) -> Assumptions:
    """Return what the caller says about survey life and detection."""
    given = {name: keywords[name] for name in ASSUMPTIONS if keywords.get(name) is not None}
    return Assumptions(**{name: number(name, x, ASSUMPTIONS[name]) for name, x in given.items()})


def cores_to_use(cores: object) -> int:
    return all_cores() if cores is None else whole_number("cores", cores, CORES)


def fit_options(keywords: Keywords) -> FitOptions:
    """Return the options that control the methods."""
    chosen = {
        name: one_of(name, keywords[name], get_args(kind))
        for name, kind in _CHOICES.items()
        if name in keywords
    }
    return FitOptions(
        level=number("level", keywords["level"], LEVEL),
        seed=whole_number("seed", keywords["seed"]),
        cores=cores_to_use(keywords["cores"]),
        **chosen,
    )
