"""Fit the joint model to several kinds of count, such as live fish and redds."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import combinations, groupby

from spawnest.analysis.measures import Measure, as_measured, measures_of
from spawnest.analysis.recommended import Accounts, accounts_of, as_recommended, without_joining
from spawnest.analysis.results import apply_with_life
from spawnest.analysis.tasks import Output
from spawnest.arrays import FloatArray
from spawnest.data.estimate import Result
from spawnest.data.lognormal import sd_of_interval, z_of
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.evidence.catalogue import COMBINED, METHODS
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.joining import Joined, drawn_between
from spawnest.evidence.rules import Rules, has_several_kinds, is_calibrated, kinds_in
from spawnest.inference.normal_scores import scores_of
from spawnest.joint.draws import stretched
from spawnest.joint.index import Errors, Index

_DISAGREE = 2.33
"""Two estimates differ by this many standard errors in 2% of seasons, if both are right."""

Limits = tuple[float, float, float]
"""An estimate with its lower and upper limit."""


def _limits(result: Result) -> Limits | None:
    if result.estimate and result.lower and result.upper and result.lower < result.upper:
        return result.estimate, result.lower, result.upper
    return None


def _index_from(
    rules: Rules, season: SeasonData, limits: Limits, is_checked: bool, options: FitOptions
) -> Index:
    """Return an estimate as an index, for a method that gives the joint model none of its own."""
    (fish, lower, upper), name = limits, rules.kind.name
    sds = [math.log(ratio) / z_of(options.level) for ratio in (fish / lower, upper / fish)]
    shared, errors = min(rules.shared_variance(season), max(sds) ** 2), Errors(name, season.key)
    parts = errors.of_stated("values", name, math.sqrt(shared))
    parts += errors.simply_wrong() if is_checked else ()
    return Index(name, drawn_between(season.key, name, fish, sds, shared, options), parts)


def _disagree(accounts: Sequence[Limits], fewest_fish: float, level: float) -> bool:
    """Return whether two estimates are far apart, or one is below the fish that were counted."""

    def distance(a: Limits, b: Limits) -> float:
        sd = math.hypot(sd_of_interval(*a[1:], level), sd_of_interval(*b[1:], level))
        return abs(math.log(a[0] / b[0])) / sd

    pairs = combinations(accounts, 2)
    return any(distance(a, b) > _DISAGREE or min(a[0], b[0]) < fewest_fish for a, b in pairs)


def _joined_row(
    season: SeasonData,
    accounts: Accounts,
    indexed: Sequence[Rules],
    measure: Measure | None,
    joined: Joined | None,
) -> tuple[Result, FloatArray | None]:
    """Return a season's row and draws. The row keeps the flags of each kind's own estimate.

    `indexed` are the kinds that have given the joint model an index.
    """
    fewest = max(rules.fewest_fish(season) for rules in accounts)
    alone = as_measured(measure, accounts, fewest) if measure else without_joining(accounts)
    # Counts that lack the value that turns them into fish can still be calibrated.
    used = [x for x in indexed if _limits(accounts[x]) or accounts[x].estimate is None]
    if not (used and joined) or (measure and not measure.gains_from_surveys):
        return alone, None
    log_fish = joined.log_fish(season.key, fewest)
    found = joined.estimate(season.key, log_fish)
    assert found.estimate
    assert found.lower
    if not (found.upper or alone.estimate):
        return alone, None
    used += [measure.rules] if measure else []
    mended = {flag for x in used if not accounts[x].estimate for flag in x.why_blank(accounts[x])}
    flags = [*alone.flags, *(flag for rules in used for flag in accounts[rules].flags)]
    flags = [*(flag for flag in flags if flag not in mended), *found.flags]
    limits = [*filter(None, (_limits(accounts[rules]) for rules in used))]
    if found.upper and not measure and _disagree(limits, fewest, alone.level):
        # One of them is wrong and we cannot tell which, so the interval holds all their intervals.
        lower = max(min(found.lower, *(one[1] for one in limits)), fewest)
        upper = max(found.upper, *(one[2] for one in limits))
        log_fish = stretched(scores_of(log_fish), found.estimate, lower, upper, alone.level)
        log_fish = log_fish.clip(math.log(fewest) if fewest else -math.inf)
        found, flags = replace(found, lower=lower, upper=upper), [*flags, "evidence_disagrees"]
    diagnostics = {n: x for rules in reversed(used) for n, x in accounts[rules].diagnostics.items()}
    own = {rules.diagnostic: accounts[rules].estimate for rules in used if len(used) > 1}
    row = replace(
        alone,
        estimate=found.estimate,
        lower=found.lower,
        upper=found.upper,
        flags=tuple(dict.fromkeys(flags)),
        diagnostics={**diagnostics, **found.diagnostics, **own},
        basis=COMBINED if own else alone.basis or accounts[used[0]].method,
    )
    return row, log_fish if found.upper else None


def combine(
    accounts: Mapping[SeasonData, Accounts], inputs: Sequence[Output], options: FitOptions
) -> Output:
    """Return the rows and draws of the series that have several kinds of count in some season.

    The `inputs` hold the indices of those methods that give their own.
    """
    given = {(r.key, r.method): out.indices.get(r.key) for out in inputs for r in out.results}
    measures, as_known = measures_of(accounts)
    is_checked, indices = any(one.known for one in as_known), dict[SeasonKey, list[Index]]()
    indexed = {season: list[Rules]() for season in accounts}
    for season, own in accounts.items():
        indices[season.key] = []
        for rules, result in own.items():
            # A pool's row for a known season is its measurement, and says nothing of the counts.
            is_measured = season.known and METHODS[result.method].is_pooled
            if season in measures and measures[season].rules is rules:
                continue
            if of_method := given.get((season.key, result.method)):
                indices[season.key] += of_method
            elif (limits := _limits(result)) and not is_measured:
                indices[season.key].append(_index_from(rules, season, limits, is_checked, options))
            else:
                continue
            indexed[season].append(rules)
    joined = cache(lambda: Joined(as_known, indices, options))
    rows, log_fish = [], dict[SeasonKey, FloatArray]()
    has_measures, is_taught = any(map(is_calibrated, accounts)), any(map(indexed.get, measures))
    for _, some in groupby(accounts, lambda season: season.key[:3]):
        series = list(some)
        is_linked = any(sum(map(bool, map(_limits, accounts[one].values()))) > 1 for one in series)
        for season in series if has_measures or has_several_kinds(series) else ():
            if accounts[season] and not season.known:
                fit = joined() if is_linked or is_taught else None
                row, draws = _joined_row(
                    season, accounts[season], indexed[season], measures.get(season), fit
                )
                rows.append(as_recommended(season, row))
                log_fish |= {} if draws is None else {season.key: draws}
    return Output(rows, log_fish=log_fish)


def join_kinds(
    seasons: Sequence[SeasonData], inputs: Sequence[Output], options: FitOptions
) -> Output:
    """Return `combine` for the seasons of a species, from the outputs of each kind's own tasks."""
    found = {(result.key, result.method): result for one in inputs for result in one.results}

    def result_by(season: SeasonData, name: str) -> Result | None:
        method = METHODS[name]
        has_task = method.is_state_space or method.is_pooled or method.by_series
        if has_task or not any(name in kind.defaults for kind in kinds_in(season)):
            return found.get((season.key, name))
        return apply_with_life(season, name, options)

    return combine({s: accounts_of(s, partial(result_by, s)) for s in seasons}, inputs, options)
