"""Correct for days on which some reaches were not counted.

The sum of such a day is too low. The survey is kept, and its coverage is reduced to the share of
the fish that its reaches hold on other days. Every estimator already corrects for coverage.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from spawnest.data.season import Survey
from spawnest.messages import listing, quoted
from spawnest.reading.findings import Findings
from spawnest.reading.surveys.reach_sums import sum_counts

_DAYS_FOR_ONE_SURVEY = 3
# A day whose reaches hold less than this share of the fish is too noisy to expand.
_LEAST_SHARE = 0.2


@dataclass
class Visit:
    """The count of each reach that was surveyed on one day."""

    date: date
    reaches: dict[str, Survey]

    def rows(self) -> list[int]:
        return [row for part in self.reaches.values() for row in part.source_rows]


def allow_for_missed_reaches(visits: Sequence[Visit], findings: Findings) -> list[Survey]:
    """Return the surveys of a season in which some days lack a reach, and warn of each such day.

    Such a day gets a lower coverage, or is left out if its reaches hold too few of the fish. If the
    shares of its reaches cannot be estimated, its count is used unchanged.
    """
    visits = _join_days(visits, findings)
    reaches = _regular_reaches(visits, findings)
    comparable = [
        visit
        for visit in visits
        if visit.reaches.keys() <= reaches or reaches <= visit.reaches.keys()
    ]
    shares = _shares(comparable, reaches)
    whole_days = sum(reaches <= visit.reaches.keys() for visit in visits)
    surveys = []
    for visit in visits:
        survey = sum_counts(visit.date, list(visit.reaches.values()), findings)
        skipped = sorted(reaches - visit.reaches.keys())
        if not skipped:
            surveys.append(survey)
            continue
        share = min(1.0, sum(shares.get(reach, 0) for reach in visit.reaches))
        # If most days are incomplete, a small share is normal, so the threshold is lowered.
        least = _LEAST_SHARE * (
            1 if whole_days >= len(visits) / 2 else len(visit.reaches) / len(reaches)
        )
        if not shares or not visit.reaches.keys() <= reaches:
            outcome = "Other days do not show its share, so the count is unchanged and may be low"
            surveys.append(survey)
        elif share < least:
            outcome = f"The other reaches hold only {share:.0%} of the fish, so the day is left out"
            for row in survey.source_rows:
                findings.leave_out(row, "too little of the stream was counted that day")
        else:
            outcome = f"The others usually hold {share:.0%} of the fish, so coverage is reduced"
            surveys.append(replace(survey, coverage=(survey.coverage or 1) * share))
        findings.warn(
            "days with a skipped reach",
            survey.source_rows,
            f"on {visit.date} there is no count for the reach "
            f"{listing([quoted(reach) for reach in skipped], most=5)}. {outcome}. "
            "If it was surveyed, add its count, even a zero.",
        )
    return surveys


def _join_days(visits: Sequence[Visit], findings: Findings) -> list[Visit]:
    """Return the visits, joining those that counted different reaches at most two days apart.

    A crew that cannot walk the whole stream in one day finishes it on a following day.
    """
    joined: list[Visit] = []
    for visit in visits:
        last = joined[-1] if joined else None
        if (
            last
            and (visit.date - last.date).days < _DAYS_FOR_ONE_SURVEY
            and last.reaches.keys().isdisjoint(visit.reaches)
        ):
            last.reaches.update(visit.reaches)
            findings.warn(
                "surveys over several days",
                visit.rows(),
                f"the reaches counted on {visit.date} were skipped on {last.date}, so they are "
                "added to that survey. If they are separate streams, give --column stream=NAME.",
            )
        else:
            joined.append(visit)
    return joined


def _regular_reaches(visits: Sequence[Visit], findings: Findings) -> set[str]:
    """Return the reaches that were counted regularly, and warn of the others.

    A regular reach has at least a third as many days as the most counted reach. A rarer one is a
    spot check or a misspelling, and must not cause the other days to be scaled up.
    """
    days = Counter(reach for visit in visits for reach in visit.reaches)
    regular = {reach for reach in days if days[reach] >= max(days.values()) / 3}
    for visit in visits:
        for reach in sorted(visit.reaches.keys() - regular):
            findings.warn(
                "counts of a seldom surveyed reach",
                visit.reaches[reach].source_rows,
                f"the reach {quoted(reach)} is counted on {visit.date} but skipped on most days, "
                "which may therefore be low. If the name is misspelled, correct it.",
            )
    return regular


def _shares(visits: Sequence[Visit], reaches: set[str]) -> dict[str, float]:
    """Return each reach's share of the fish, or an empty dict if no day has two reaches.

    The model is Poisson, with fish = the day's total x the reach's share. It is fitted by iterative
    proportional fitting, which also uses the incomplete days.
    """
    fish = [
        {
            reach: part.count / (part.detection or 1) / (part.coverage or 1)
            for reach, part in sorted(visit.reaches.items())
            if reach in reaches
        }
        for visit in visits
    ]
    if all(len(day) < 2 for day in fish):
        return {}
    seen: dict[str, float] = defaultdict(float)
    for day in fish:
        for reach, number in day.items():
            seen[reach] += number
    shares = dict.fromkeys(seen, 1 / len(seen))
    for _ in range(100 if any(seen.values()) else 0):
        exposure: dict[str, float] = defaultdict(float)
        for day in fish:
            total = sum(day.values()) / (sum(shares[reach] for reach in day) or 1)
            for reach in day:
                exposure[reach] += total
        rates = {reach: seen[reach] / (exposure[reach] or 1) for reach in seen}
        scale = sum(rates.values())
        shares = {reach: rate / scale for reach, rate in rates.items()}
    return shares
