"""Turn a method's estimate into a row of results."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from spawnest.analysis.origin import with_origin
from spawnest.analysis.tasks import Output
from spawnest.data.estimate import Estimate, Result
from spawnest.data.season_data import SeasonData
from spawnest.evidence.catalogue import METHODS, RECOMMENDED, kind_of, needs_survey_life
from spawnest.evidence.estimator import FitOptions, SeriesFit
from spawnest.evidence.kind import load
from spawnest.evidence.rules import Rules, rules_of

OWN_COLUMNS = ("redds", "redds_se")
"""The diagnostics that are columns of the table of results."""


def _rules_for(method: str, season: SeasonData) -> Rules:
    """Return the rules of the method's kind, or of the kind that it falls back on."""
    own, other = rules_of(kind_of(method)), METHODS[method].falls_back_on
    return rules_of(kind_of(other)) if other and not own.has(season) else own


def applies(method: str, season: SeasonData) -> bool:
    """Return whether the season has the kind of count that the method uses."""
    return method == RECOMMENDED or season.is_blank or _rules_for(method, season).has(season)


def result_of(season: SeasonData, method: str, level: float, estimate: Estimate) -> Result:
    """Return an estimate as a row of results, with the season's name and all its flags."""
    rules = _rules_for(method, season)
    if rules.has(season):
        estimate = rules.checked(season, method, estimate)
    else:
        estimate = Estimate(flags=(rules.kind.lacking_flag,))
    diagnostics = {n: x if math.isfinite(x) else None for n, x in estimate.diagnostics.items()}
    columns: dict[str, Any] = {name: diagnostics.pop(name, None) for name in OWN_COLUMNS}
    result = Result(
        *season.key,
        method,
        estimate.estimate,
        estimate.lower,
        estimate.upper,
        level,
        surveys=rules.days(season).size,
        flags=tuple(dict.fromkeys(estimate.flags)),
        diagnostics=diagnostics,
        **columns,
    )
    return with_origin(result, season)


def apply_method(season: SeasonData, method: str, options: FitOptions) -> Result:
    """Return the result of a method that takes one season and has no stages."""
    found = METHODS[method].load()(season, options) if applies(method, season) else Estimate()
    return result_of(season, method, options.level, found)


def apply_with_life(season: SeasonData, method: str, options: FitOptions) -> Result | None:
    """Return `apply_method`, or None if the method needs a survey life and the season has none."""
    has_life = season.survey_life > 0 or not needs_survey_life(method)
    return apply_method(season, method, options) if has_life else None


def as_counted(season: SeasonData, method: str, options: FitOptions) -> Result:
    """Return an index method's result from the counts alone, as an agency works it out.

    Its expansion factor already allows for the fish that were not seen.
    """
    whole = np.ones_like(season.counts)
    plain = replace(season, detection=whole, coverage=whole, believe_counts=True)
    return apply_method(plain, method, options)


def apply_to_series(seasons: Sequence[SeasonData], method: str, options: FitOptions) -> Output:
    """Fit a series. Its method may return only the estimates, or also what the joint model gave."""
    found = load(METHODS[method].location)(seasons, options)
    fit = found if isinstance(found, SeriesFit) else SeriesFit(found)
    results = [result_of(one, method, options.level, fit.estimates[one.key]) for one in seasons]
    return Output(results, log_fish=fit.log_fish, indices=fit.indices)
