"""Turn each round of reaches into one survey, and warn of the reaches that it skipped.

The counts stay as they were typed. `spawnest.evidence.skipped_reaches` estimates the share of the
fish that they stand for. That share is the survey's coverage, for which every method corrects.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

from spawnest.data.season import Survey
from spawnest.evidence.skipped_reaches import LEAST_SHARE, Allowance, Walk, allowances
from spawnest.messages import listing, quoted
from spawnest.reading.findings import Findings
from spawnest.reading.surveys.reach_sums import fish_present, sum_counts
from spawnest.reading.surveys.rounds import Round, hardly_recur, regular_reaches

_LONG_PAUSE = 6


def surveys_of_rounds(rounds: Sequence[Round], findings: Findings) -> list[Survey]:
    """Return a survey for each round, except those that cover too little of the stream."""
    regular = regular_reaches(rounds)
    _warn_of_seldom_reaches(rounds, regular, findings)
    walks = [
        {name: Walk(x.date.toordinal(), fish_present(x)) for name, x in each.reaches.items()}
        for each in rounds
    ]
    found, surveys = allowances(walks, regular, not hardly_recur(rounds)), []
    if any(each.length > 1 for each in rounds):
        _warn_of_long_pauses(rounds, findings)
        findings.same_day += [
            "Reaches that were walked on different days of one round are added up into one survey.",
            "Where rounds are uneven, each is dated on the mean day on which its fish were counted."
            if found[0].is_from_own_curves
            else "A round is dated on its first day.",
        ]
    for each, one in zip(rounds, found, strict=True):
        survey = sum_counts(each.first_day, list(each.reaches.values()), findings)
        if one.skipped:
            _warn_of_skipped_reaches(survey, one, findings)
        if one.skipped and one.share:
            survey = replace(survey, coverage=(survey.coverage or 1) * one.share)
        if one.is_usable:
            day = date.fromordinal(round(one.day))
            surveys.append(replace(survey, date=day, reach_log_sd=one.log_sd))
    return surveys


def _warn_of_skipped_reaches(survey: Survey, one: Allowance, findings: Findings) -> None:
    kind, basis = "days with a skipped reach", "The others usually hold"
    if one.is_from_own_curves:
        basis = "Judged by its own earlier and later counts, the others held"
    if one.share is None:
        outcome = "Other days do not show its share, so the count is unchanged and may be low"
    elif not one.is_usable:
        outcome = f"{basis} only {one.share:.0%} of the fish, so it is left out"
        for row in survey.source_rows:
            findings.leave_out(row, "too little of the stream was counted that day")
    else:
        outcome = f"{basis} {one.share:.0%} of the fish, so coverage is reduced"
        findings.same_day.append("A survey that missed a reach is given a lower coverage.")
        if one.share < LEAST_SHARE:
            # These have a kind of their own, so that milder warnings cannot hide them.
            kind = "counts that are scaled up more than five times"
            outcome += (
                f" and the count is multiplied by {1 / one.share:.0f}. If the column does not "
                "hold reaches, give --column reach="
            )
    findings.warn(
        kind,
        survey.source_rows,
        f"the survey that starts on {survey.date} has no count for the reach "
        f"{listing([quoted(reach) for reach in one.skipped], most=5)}. {outcome}. "
        "If the reach was surveyed, add its count, even a zero.",
    )


def _warn_of_seldom_reaches(rounds: Sequence[Round], regular: set[str], findings: Findings) -> None:
    for each in rounds:
        for reach in sorted(each.reaches.keys() - regular):
            part = each.reaches[reach]
            findings.warn(
                "counts of a seldom surveyed reach",
                part.source_rows,
                f"the reach {quoted(reach)} is counted on {part.date} but skipped on most days, "
                "which may therefore be low. If the name is misspelled, correct it.",
            )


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
