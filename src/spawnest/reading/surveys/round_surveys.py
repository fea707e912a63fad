"""Turn each round of reaches into one survey, with its counts as typed, a date and a coverage.

A round is dated on its first day, and a missed reach is given its usual share of the fish. Where
rounds take several days, this is checked against the sum of each reach's own area under the curve.
If the two disagree, the dates and coverages are taken from the reaches' own curves.
"""

import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise
from statistics import fmean

from spawnest.data.season import Survey
from spawnest.evidence.reach_shares import log_sd_of
from spawnest.reading.findings import Findings
from spawnest.reading.surveys.missed_reaches import (
    LEAST_SHARE,
    allow_for_missed_reaches,
    scale_up,
    warn_of_seldom_reaches,
)
from spawnest.reading.surveys.reach_sums import fish_present, sum_counts
from spawnest.reading.surveys.rounds import Round, hardly_recur, regular_reaches

# Two areas that differ by less than this share agree. Counting errors are much larger.
_AGREEMENT = 0.03
# The survey life is not yet known when a file is read. This typical value, in days, only shapes the
# tail of a reach that was missed at the start or the end of the season.
_TAIL = 12.0
_LONG_PAUSE = 6

_Curve = dict[int, float]
"""The fish present on each day with a count, in order of day number."""


def surveys_of_rounds(rounds: Sequence[Round], findings: Findings) -> list[Survey]:
    """Return a survey for each round, except those that cover too little of the stream."""
    warn_of_seldom_reaches(rounds, findings)
    if all(each.length == 1 for each in rounds):
        return allow_for_missed_reaches(rounds, findings)
    findings.same_day.append(
        "Reaches that were walked on different days of one round are added up into one survey."
    )
    _warn_of_long_pauses(rounds, findings)
    curves = _curves(rounds)
    area = sum(map(_area, curves.values()))
    simple = allow_for_missed_reaches(rounds, Findings(""))
    days = {each.date.toordinal(): fish_present(each) for each in simple}
    agrees = len(days) == len(simple) and abs(_area(days) - area) <= _AGREEMENT * area
    if agrees or hardly_recur(rounds):
        findings.same_day.append("A round is dated on its first day.")
        return allow_for_missed_reaches(rounds, findings)
    findings.same_day.append(
        "Where rounds are uneven, each is dated on the mean day on which its fish were counted."
    )
    return _from_own_curves(rounds, curves, area, findings)


def _warn_of_long_pauses(rounds: Sequence[Round], findings: Findings) -> None:
    """Warn if most rounds join counts a week apart, which may be two names for the same water."""
    paused = []
    for each in rounds:
        days = sorted(part.date for part in each.reaches.values())
        if any((later - day).days >= _LONG_PAUSE for day, later in pairwise(days)):
            paused.append(each)
    if 2 * len(paused) > len(rounds):
        findings.warn(
            "seasons whose reaches are walked far apart",
            paused[0].rows(),
            f"these reaches are added up, though they are usually counted {_LONG_PAUSE} or more "
            "days apart. If each count is of the whole stream, give --column reach=.",
        )


def _curves(rounds: Sequence[Round]) -> dict[str, _Curve]:
    """Return the curve of each reach. A seldom counted reach adds nothing to the other rounds."""
    regular = regular_reaches(rounds)
    curves: dict[str, _Curve] = defaultdict(dict)
    for each in rounds:
        seldom = 0.0
        for reach, part in sorted(each.reaches.items()):
            if reach in regular:
                curves[reach][part.date.toordinal()] = fish_present(part)
            else:
                seldom += fish_present(part)
        curves[""][each.first_day.toordinal()] = 0.0 if _is_misnamed(each, regular) else seldom
    return curves


def _is_misnamed(one: Round, regular: set[str]) -> bool:
    """Return whether the round has a rare name in place of each regular reach that it lacks."""
    return 0 < len(regular - one.reaches.keys()) <= len(one.reaches.keys() - regular)


def _area(curve: _Curve) -> float:
    """Return the area as `spawnest.models.fish_days` does, without the slow import of NumPy."""
    if not curve:
        return 0.0
    points = [(min(curve) - _TAIL, 0.0), *sorted(curve.items()), (max(curve) + _TAIL, 0.0)]
    return sum((b - a) * (at_a + at_b) / 2 for (a, at_a), (b, at_b) in pairwise(points))


def _fish_on(day: float, curve: _Curve) -> float:
    """Return the fish in a reach on a day when it was not counted, by linear interpolation.

    Outside the counts, it is the value that leaves the area of the curve's tail unchanged.
    """
    days = list(curve)
    if 0 < (at := bisect(days, day)) < len(days):
        before, after = days[at - 1], days[at]
        return fmean([curve[before], curve[after]], [after - day, day - before])
    end = days[-1] if at else days[0]
    return curve[end] * max(_TAIL - abs(day - end), 0) / (_TAIL + abs(day - end))


def _from_own_curves(
    rounds: Sequence[Round], curves: dict[str, _Curve], area: float, findings: Findings
) -> list[Survey]:
    """Return the surveys, with each missed reach judged by its own earlier and later counts."""
    regular = regular_reaches(rounds)
    dated = []
    for each in rounds:
        parts = list(each.reaches.values())
        weights = [fish_present(part) for part in parts]
        offsets = [(part.date - each.first_day).days for part in parts]
        offset = fmean(offsets, weights if any(weights) else None)
        day = each.first_day.toordinal() + round(offset, 6)
        survey = sum_counts(each.first_day, parts, findings)
        missed = [] if _is_misnamed(each, regular) else sorted(regular - each.reaches.keys())
        if missed:
            # Less than one fish is no reason to leave out a count of zero.
            counted, rest = sum(weights), sum(_fish_on(day, curves[reach]) for reach in missed)
            share = counted / (counted + rest) if counted else float(rest < 1)
            basis = "Judged by its own earlier and later counts, the others held"
            survey = replace(survey, reach_log_sd=log_sd_of(share, counted + rest))
            scaled = scale_up(survey, missed, share, LEAST_SHARE, basis, findings)
            dated += [(day, one) for one in scaled]
        else:
            dated.append((day, survey))
    return _on_whole_days(sorted(dated, key=lambda pair: pair[0]), area)


def _on_whole_days(dated: Sequence[tuple[float, Survey]], area: float) -> list[Survey]:
    """Return the surveys, each with its mean day rounded up or down to a date of its own.

    Rounding every day to the nearest can change the area by several percent. So a day is rounded
    the other way if that brings the area nearer to `area`.
    """
    days: list[int] = []
    for day, _ in dated:
        days.append(max(round(day), days[-1] + 1) if days else round(day))
    fish = [fish_present(survey) for _, survey in dated]
    excess = _area(dict(zip(days, fish, strict=True))) - area
    for at, (day, _) in enumerate(dated):
        other = math.floor(day) if days[at] > day else math.ceil(day)
        before = fish[at - 1] if at else -fish[at]
        after = fish[at + 1] if at + 1 < len(fish) else -fish[at]
        change = (other - days[at]) * (before - after) / 2
        if abs(excess + change) < abs(excess) and other not in days[max(at - 1, 0) : at + 2]:
            days[at], excess = other, excess + change
    return [
        replace(survey, date=date.fromordinal(day))
        for day, (_, survey) in zip(days, dated, strict=True)
    ]
