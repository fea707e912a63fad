"""Dates that are probably mistyped. They are reported, and used as typed."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import pairwise

from spawnest.reading.findings import Findings
from spawnest.reading.surveys.observations import Observation

_NEAR_DAYS = 45
# Real seasons hold gaps of 80 days.
_FAR_DAYS = 100
_WELL_SURVEYED = 4

_Stray = tuple[Observation, Sequence[Observation]]


def find_mistyped_dates(
    observations: Sequence[Observation],
    seasons: Mapping[int, Sequence[Observation]],
    findings: Findings,
) -> set[int]:
    """Warn of each stray date, and give the rows of the seasons that gained or lost a survey."""
    strays = {stray.row: (stray, near) for stray, near in _apart_in_time(seasons)}
    strays |= {stray.row: (stray, near) for stray, near in _out_of_sequence(observations)}
    for stray, neighbours in strays.values():
        distance = min(_days(stray, other) for other in neighbours)
        years = round(distance / 365.25)
        apart = f"{years} years" if years > 1 else f"{distance} days"
        dates = ", ".join(str(other.date) for other in neighbours)
        findings.warn(
            "dates far from their neighbours",
            [stray.row],
            f"the date {stray.date} lies {apart} from its neighbours ({dates}). "
            "If it is mistyped, correct it. Until then it is used as it stands.",
        )
    return {each.row for stray, near in strays.values() for each in (stray, *near)}


def _days(one: Observation, other: Observation) -> int:
    return abs((one.date - other.date).days)


def _days_ignoring_year(one: date, other: date) -> float:
    days = abs((one - other).days) % 365.25
    return min(days, 365.25 - days)


def _out_of_sequence(observations: Sequence[Observation]) -> Iterator[_Stray]:
    """Rows that break the order of a file that is otherwise in order."""
    # The reaches of one day count as one step, since they usually share a mistyped date.
    visits = [
        *observations[:1],
        *(late for early, late in pairwise(observations) if late.date != early.date),
    ]
    triples = list(zip(visits, visits[1:], visits[2:], strict=False))
    steps = [late.date > early.date for early, late in pairwise(visits)]
    against = min(sum(steps), len(steps) - sum(steps))
    if against > max(1, len(steps) / 4):
        return
    if against < sum(steps):
        for before, this in pairwise(visits):
            # The old year, still typed in January, puts the rest of a run a year early.
            is_old_year = before.date.year == this.date.year and before.date.month >= 11
            if is_old_year and this.date.month <= 2:
                yield this, (before,)
    for before, this, after in triples:
        if min(_days(this, before), _days(this, after)) <= _FAR_DAYS:
            continue
        if min(before.date, after.date) < this.date < max(before.date, after.date):
            continue
        if _days(before, after) <= 2 * _NEAR_DAYS:
            yield this, (before, after)
        elif len(steps) >= 2 * _WELL_SURVEYED:
            # At the edge of a season, only the neighbour on one side is of the same run.
            other = min(before, after, key=lambda each: _days_ignoring_year(this.date, each.date))
            if _days_ignoring_year(this.date, other.date) <= _NEAR_DAYS / 2:
                yield this, (other,)


def _apart_in_time(seasons: Mapping[int, Sequence[Observation]]) -> Iterator[_Stray]:
    """Lone dates, whatever the order of the rows."""
    days = {
        year: list({each.date: each for each in season}.values())
        for year, season in seasons.items()
    }
    for year, visits in days.items():
        if len(visits) > 2:
            for end, inner in ((visits[0], visits[1]), (visits[-1], visits[-2])):
                if _days(end, inner) > _FAR_DAYS:
                    yield end, (inner,)
        elif len(visits) == 1 and len(days) > 1:
            others = [other for other in days if other != year]
            nearest = min(others, key=lambda other: abs(other - year))
            # One visit in a lean year between others is ordinary.
            is_outside = len(others) == 1 or abs(nearest - year) > 1
            is_outside = is_outside and not min(others) < year < max(others)
            is_odd = is_outside and min(len(days[other]) for other in others) >= _WELL_SURVEYED
            if is_odd or nearest <= date.today().year < year - 1:
                yield visits[0], (min(days[nearest], key=lambda each: _days(each, visits[0])),)
