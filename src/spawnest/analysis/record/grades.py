"""Suggest a grade for an estimate, on the scale of types that Canada's NuSEDS database uses."""

import re
from collections.abc import Iterator

import numpy as np

from spawnest.analysis.record.reasons import surveys_used
from spawnest.data.estimate import Result
from spawnest.data.season_data import SeasonData
from spawnest.evidence import KINDS
from spawnest.evidence.catalogue import METHODS
from spawnest.evidence.known import KNOWN
from spawnest.evidence.rules import quality_flags, rules_of
from spawnest.messages import listing

_VISITS_FOR_TYPE_2, _VISITS_FOR_TYPE_3 = 5, 3
_NOT_A_WEIR = re.compile("mark|recapture|sonar|didson|aris|acoustic|partial|breach", re.IGNORECASE)
_SHORTCOMINGS = {
    "no_rise": "the surveys missed the rise of the run",
    "no_tail": "the surveys missed the tail of the run",
    "low_coverage": "a survey covered under 80% of the spawners",
    "evidence_disagrees": "the kinds of count disagree",
}


def suggested_grade(
    surveyed: SeasonData, result: Result, is_aerial: bool
) -> tuple[int | None, str]:
    """Return the type, from 1 (best) to 5, and the reason for it. A blank estimate has no type.

    `surveyed` must hold only real surveys.
    """
    if result.estimate is None:
        return None, ""
    if result.basis == KNOWN and surveyed.known:
        if _NOT_A_WEIR.search(surveyed.known.source):
            return 2, "The escapement was measured, but not by a weir that spans the run."
        return 1, "The escapement was measured. Type 1 holds only if a weir spanned the run."
    rules = rules_of(surveys_used(surveyed, result)[0])
    visits = np.unique(rules.days(surveyed)).size
    if visits == 1:
        return 5, "There was only one visit."
    if visits < _VISITS_FOR_TYPE_3:
        return 4, "There were only two visits. Type 3 needs three."
    if faults := list(dict.fromkeys(_shortcomings(surveyed, result, is_aerial, visits))):
        return 3, f"There were {visits} visits. It is not type 2, because {listing(faults)}."
    return 2, (
        f"There were {visits} visits over the rise, peak and tail. Type 2 holds only if the "
        f"{rules.measured_values} were measured, and the surveys covered 80% of the habitat."
    )


def _shortcomings(
    surveyed: SeasonData, result: Result, is_aerial: bool, visits: int
) -> Iterator[str]:
    """Yield each reason why a season with three or more visits is not of type 2."""
    if is_aerial:
        yield "the fish were counted from the air"
    if visits < _VISITS_FOR_TYPE_2:
        yield "type 2 needs five visits"
    if (method := METHODS.get(result.basis or result.method)) and method.is_index:
        yield "the estimate comes from an index"
    if surveyed.has_live and not surveyed.counts.any():
        yield "no fish were seen"
    flags = {*quality_flags(surveyed), *surveyed.flags, *result.flags}
    for own in (_SHORTCOMINGS, *(rules_of(kind).shortcomings for kind in KINDS)):
        yield from (text for flag, text in own.items() if flag in flags)
