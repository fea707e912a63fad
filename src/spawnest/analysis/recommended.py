"""The one number to report for a season.

It is the known escapement if there is one. Otherwise it comes from the joint model. For a series
with one kind of count, that kind's own method has already fitted the model.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from spawnest.analysis.origin import with_origin
from spawnest.analysis.results import OWN_COLUMNS
from spawnest.data.estimate import Result
from spawnest.data.season_data import SeasonData
from spawnest.evidence.catalogue import RECOMMENDED
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.known import KNOWN
from spawnest.evidence.known.measured import known_estimate
from spawnest.evidence.rules import ResultBy, Rules, count_of_surveys, kinds_in, rules_of

Accounts = Mapping[Rules, Result]
"""What each kind of count says about a season by itself."""


def accounts_of(season: SeasonData, result_by: ResultBy) -> Accounts:
    kinds = map(rules_of, kinds_in(season))
    return {rules: one for rules in kinds if (one := rules.best(season, result_by))}


def as_recommended(season: SeasonData, result: Result) -> Result:
    return with_origin(replace(result, method=RECOMMENDED), season)


def own_columns(accounts: Accounts) -> dict[str, Any]:
    """Return the columns that only one kind fills, such as the redds."""
    pairs = ((name, getattr(one, name)) for one in accounts.values() for name in OWN_COLUMNS)
    return {name: value for name, value in pairs if value is not None}


def without_joining(accounts: Accounts) -> Result:
    """Return the account that says most, with the columns of the others and why they are blank."""
    if len(accounts) == 1:
        return next(iter(accounts.values()))
    numbered = [one for one in accounts.values() if one.estimate is not None]
    # A count of none, or an estimate without an upper limit, says less than the others.
    chosen = max(numbered or accounts.values(), key=lambda x: (bool(x.estimate), bool(x.upper)))
    blank = (rules.why_blank(one) for rules, one in accounts.items() if one.estimate is None)
    flags = [*chosen.flags, *(flag for own in blank for flag in own)]
    flags += ["evidence_disagrees"] * (len({bool(one.estimate) for one in numbered}) > 1)
    return replace(chosen, flags=tuple(dict.fromkeys(flags)), **own_columns(accounts))


def recommend(season: SeasonData, options: FitOptions, result_by: ResultBy) -> Result:
    """Return the recommended result of a season. It has no basis if no method gives a number."""
    level = options.level
    found = Result(*season.key, RECOMMENDED, None, None, None, level, count_of_surveys(season), ())
    if season.known:
        known = known_estimate(season.known, level)
        found = replace(found, estimate=known.estimate, lower=known.lower, upper=known.upper)
        return as_recommended(season, replace(found, basis=KNOWN))
    accounts = accounts_of(season, result_by)
    return as_recommended(season, without_joining(accounts) if accounts else found)
