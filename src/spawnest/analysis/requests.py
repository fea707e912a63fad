"""What a command, a call, the app or a project asks for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from spawnest.analysis.results import applies
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.data.season_notes import SeasonNotes
from spawnest.evidence.catalogue import RECOMMENDED, SURVEYED
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.rules import kinds_in, main_kind

if TYPE_CHECKING:
    from spawnest.pooling.covariates import Covariate

Rows = Callable[[SeasonData], Sequence[str]]
"""Returns the methods that have a row for a season, in their order."""


@dataclass(frozen=True)
class Request:
    rows: Rows
    options: FitOptions
    notes: Mapping[SeasonKey, SeasonNotes] | None = None
    """The notes of each season, if the record is wanted."""
    covariates: "Mapping[str, Sequence[Covariate]]" = field(default_factory=dict)
    """The covariates of each species."""
    compares_covariates: bool = True
    """Whether a pool is also fitted without each covariate, to measure how much that one helps."""


def exactly(*methods: str) -> Rows:
    """Give every season these rows. A method that does not apply gives a blank with a flag."""
    return lambda season: list(dict.fromkeys(methods))


def where_they_apply(*methods: str) -> Rows:
    return lambda season: [name for name in dict.fromkeys(methods) if applies(name, season)]


def with_other_kinds(*methods: str) -> Rows:
    """Give a season the methods that apply, and all those of any other kind than live fish."""

    def rows(season: SeasonData) -> list[str]:
        more = [name for kind in kinds_in(season, SURVEYED[1:]) for name in kind.methods]
        first = [name for name in methods if name != RECOMMENDED] if more else []
        return list(where_they_apply(*first, *more, *methods)(season))

    return rows


def defaults_of_main_kind(season: SeasonData) -> Sequence[str]:
    return main_kind(season).defaults
