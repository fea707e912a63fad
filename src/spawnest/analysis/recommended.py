"""Choose the one number to report for a season.

It is the known escapement if there is one. Otherwise each kind of count gives its best estimate,
and these are combined.
"""

from collections.abc import Mapping
from dataclasses import replace

from spawnest.analysis.combined import combined
from spawnest.analysis.origin import with_origin
from spawnest.analysis.results import OWN_COLUMNS
from spawnest.data.estimate import Result
from spawnest.data.season_data import SeasonData
from spawnest.evidence.catalogue import RECOMMENDED
from spawnest.evidence.known import KNOWN
from spawnest.evidence.known.measured import known_estimate
from spawnest.evidence.rules import ResultBy, Rules, count_of_surveys, kinds_in, rules_of


def recommend(season: SeasonData, level: float, result_by: ResultBy) -> Result:
    """Return the recommended result of a season. It has no basis if no method gives a number."""
    found = Result(*season.key, RECOMMENDED, None, None, None, level, count_of_surveys(season), ())
    if season.known:
        known = known_estimate(season.known, level)
        found = replace(
            found, estimate=known.estimate, lower=known.lower, upper=known.upper, basis=KNOWN
        )
    else:
        kinds = map(rules_of, kinds_in(season))
        if best := {rules: one for rules in kinds if (one := rules.best(season, result_by))}:
            found = _together(season, best)
    return with_origin(replace(found, method=RECOMMENDED), season)


def _together(season: SeasonData, best: Mapping[Rules, Result]) -> Result:
    """Return the result from all the kinds of count, or from the one that says most."""
    if len(best) == 1:
        return next(iter(best.values()))
    numbered = [one for one in best.values() if one.estimate is not None]
    fewest = max(rules.fewest_fish(season) for rules in best)
    # A count of none, or an estimate without an upper limit, says less than the others.
    chosen = combined({rules.diagnostic: one for rules, one in best.items()}, fewest) or max(
        numbered or best.values(), key=lambda one: (bool(one.estimate), bool(one.upper))
    )
    blank = (rules.why_blank(one) for rules, one in best.items() if one.estimate is None)
    flags = [*chosen.flags, *(flag for own in blank for flag in own)]
    flags += ["evidence_disagrees"] * (len({bool(one.estimate) for one in numbered}) > 1)
    own = {
        name: getattr(one, name)
        for one in best.values()
        for name in OWN_COLUMNS
        if getattr(one, name) is not None
    }
    return replace(chosen, flags=tuple(dict.fromkeys(flags)), **own)
