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
from spawnest.evidence.rules import Rules, quality_flags, rules_of
from spawnest.messages import listing

_VISITS_FOR_TYPE_2, _VISITS_FOR_TYPE_3 = 5, 3
_HALF_THE_HABITAT = 0.5
_WEIR = re.compile(r"weir|fence|counter|tower|video|camera|ladder|fishway|\bdam\b")
_NOT_A_WEIR = re.compile(r"mark|recapture|sonar|didson|\baris|acoustic|trap|partial|breach")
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
        return _of_known_total(surveyed.known.source)
    grades = (
        rules.grade(surveyed, result) or _of_surveys(rules, surveyed, result, is_aerial)
        for place, rules in enumerate(map(rules_of, surveys_used(surveyed, result)))
        if not place or rules.kind.measures
    )
    # Of equal grades the last is taken, which is that of a measure.
    return min(reversed([*grades]), key=lambda grade: grade[0])


def _of_surveys(
    rules: Rules, surveyed: SeasonData, result: Result, is_aerial: bool
) -> tuple[int, str]:
    visits = np.unique(rules.days(surveyed)).size
    if visits < _VISITS_FOR_TYPE_3:
        few = "was only one visit" if visits == 1 else "were only two visits"
        return 4, f"There {few}. Type 3 needs three."
    if {"peak_first", "peak_last"} & {*quality_flags(surveyed)}:
        return 4, "The first or the last count was the highest. Type 3 needs a visit near the peak."
    if surveyed.has_live and surveyed.coverage.max() < _HALF_THE_HABITAT:
        return 4, "No survey covered half of the spawners, as type 3 needs."
    if faults := list(dict.fromkeys(_shortcomings(surveyed, result, is_aerial, visits))):
        return 3, f"There were {visits} visits. It is not type 2, because {listing(faults)}."
    return 2, (
        f"There were {visits} visits over the rise, peak and tail. Type 2 holds only if the "
        f"{rules.measured_values} were measured, and the surveys covered 80% of the habitat."
    )


def _of_known_total(source: str) -> tuple[int, str]:
    if _NOT_A_WEIR.search(source.casefold()):
        return 2, "The escapement was measured, but not by a weir that spans the run."
    if _WEIR.search(source.casefold()):
        return 1, "Type 1 holds only if the count spanned the run, and worked for 95% of it."
    return 5, "The method of the known total is not given. Name it in its table, under 'source'."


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
