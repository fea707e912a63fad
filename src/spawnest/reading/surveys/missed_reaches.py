"""Correct for rounds in which some reaches were not counted.

The sum of such a round is too low. The survey is kept, and its coverage is reduced to the share of
the fish that its reaches hold on other days. Every estimator already corrects for coverage.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from spawnest.data.season import Survey
from spawnest.evidence.reach_shares import FEWEST_FISH, fish_that_compare, log_sd_of, shares_of
from spawnest.messages import listing, quoted
from spawnest.reading.findings import Findings
from spawnest.reading.surveys.reach_sums import fish_present, sum_counts
from spawnest.reading.surveys.rounds import Round, hardly_recur, regular_reaches

LEAST_SHARE = 0.2
"""A round whose reaches hold less than this share of the fish is too noisy to expand."""
_UNKNOWN_SHARE_SD = 1.0
"""The sd of the logit of a share that no other day shows."""


def allow_for_missed_reaches(rounds: Sequence[Round], findings: Findings) -> list[Survey]:
    """Return a survey for each round, dated on its first day, and warn of each missed reach.

    A round that lacks a reach gets a lower coverage, or is left out if its reaches hold too few of
    the fish. If the shares of its reaches cannot be estimated, its count is used unchanged.
    """
    reaches = regular_reaches(rounds)
    whole_days = sum(reaches <= each.reaches.keys() for each in rounds)
    comparable = [
        each for each in rounds if each.reaches.keys() <= reaches or reaches <= each.reaches.keys()
    ]
    is_unknown = not whole_days and hardly_recur(rounds)
    days = [
        {
            reach: fish_present(part)
            for reach, part in sorted(one.reaches.items())
            if reach in reaches
        }
        for one in comparable
    ]
    shares = {} if is_unknown or whole_days == len(rounds) else shares_of(days)
    surveys = []
    for each in rounds:
        survey = sum_counts(each.first_day, list(each.reaches.values()), findings)
        missed = sorted(reaches - each.reaches.keys())
        fish = fish_that_compare(days, each.reaches) if missed else 0.0
        if not missed:
            surveys.append(survey)
        elif not shares or not each.reaches.keys() <= reaches or fish < FEWEST_FISH:
            outcome = "Other days do not show its share, so the count is unchanged and may be low"
            _warn("days with a skipped reach", survey, missed, outcome, findings)
            sd = log_sd_of(1 - len(missed) / len(reaches), math.inf, _UNKNOWN_SHARE_SD)
            surveys.append(replace(survey, reach_log_sd=sd))
        else:
            share = min(1.0, sum(shares.get(reach, 0) for reach in each.reaches))
            # If most days are incomplete, a small share is normal, so the threshold is lowered.
            least = LEAST_SHARE * (
                1 if whole_days >= len(rounds) / 2 else len(each.reaches) / len(reaches)
            )
            survey = replace(survey, reach_log_sd=log_sd_of(share, fish))
            surveys += scale_up(survey, missed, share, least, "The others usually hold", findings)
    return surveys


def scale_up(
    survey: Survey, missed: list[str], share: float, least: float, basis: str, findings: Findings
) -> list[Survey]:
    """Return the survey with its coverage reduced to `share`, or nothing if that is under `least`.

    `basis` starts the sentence of the warning that says where the share came from.
    """
    kind = "days with a skipped reach"
    if share < least:
        _warn(
            kind,
            survey,
            missed,
            f"{basis} only {share:.0%} of the fish, so it is left out",
            findings,
        )
        for row in survey.source_rows:
            findings.leave_out(row, "too little of the stream was counted that day")
        return []
    outcome = f"{basis} {share:.0%} of the fish, so coverage is reduced"
    if share < LEAST_SHARE:
        # These have a kind of their own, so that milder warnings cannot hide them.
        kind = "counts that are scaled up more than five times"
        outcome += (
            f" and the count is multiplied by {1 / share:.0f}. If the column does not hold "
            "reaches, give --column reach="
        )
    _warn(kind, survey, missed, outcome, findings)
    findings.same_day.append("A survey that missed a reach is given a lower coverage.")
    return [replace(survey, coverage=(survey.coverage or 1) * share)]


def _warn(kind: str, survey: Survey, missed: list[str], outcome: str, findings: Findings) -> None:
    findings.warn(
        kind,
        survey.source_rows,
        f"the survey that starts on {survey.date} has no count for the reach "
        f"{listing([quoted(reach) for reach in missed], most=5)}. {outcome}. "
        "If the reach was surveyed, add its count, even a zero.",
    )


def warn_of_seldom_reaches(rounds: Sequence[Round], findings: Findings) -> None:
    """Warn of each count of a reach that is not counted regularly."""
    regular = regular_reaches(rounds)
    for each in rounds:
        for reach in sorted(each.reaches.keys() - regular):
            part = each.reaches[reach]
            findings.warn(
                "counts of a seldom surveyed reach",
                part.source_rows,
                f"the reach {quoted(reach)} is counted on {part.date} but skipped on most days, "
                "which may therefore be low. If the name is misspelled, correct it.",
            )
