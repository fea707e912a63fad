"""Find dates that are probably mistyped. They get a warning, but are used as typed."""

from collections.abc import Container, Iterator, Mapping, Sequence
from datetime import date, timedelta
from itertools import pairwise

from spawnest.reading.findings import Findings
from spawnest.reading.questions.question import Question, answer
from spawnest.reading.surveys.observations import Observation

_NEAR_DAYS = 45
# This is above 80 days, because real seasons have gaps of that length.
_FAR_DAYS = 100
_WELL_SURVEYED = 4

_SuspectDate = tuple[Observation, Sequence[Observation]]
"""An observation whose date may be mistyped, and the neighbours that it was compared with."""


def find_mistyped_dates(
    observations: Sequence[Observation],
    seasons: Mapping[int, Sequence[Observation]],
    findings: Findings,
) -> set[int]:
    """Warn of each date that seems mistyped, and return its row and its neighbours' rows.

    The caller flags the seasons of these rows, because each may have gained or lost a survey.
    """
    apart = _apart_in_time(seasons, observations, findings.confirmed_years)
    suspects = {suspect.row: (suspect, near) for suspect, near in apart}
    suspects |= {suspect.row: (suspect, near) for suspect, near in _out_of_sequence(observations)}
    for suspect, neighbours in suspects.values():
        distance = min(_days(suspect, other) for other in neighbours)
        years = round(distance / 365.25)
        how_far = f"{years} years" if years > 1 else f"{distance} days"
        dates = ", ".join(str(other.date) for other in neighbours)
        text = (
            f"the date {suspect.date} lies {how_far} from its neighbours ({dates}). "
            "If it is mistyped, correct it."
        )
        if not years:
            findings.warn(
                "dates far from their neighbours",
                [suspect.row],
                f"{text} Until then it is used as typed.",
            )
            continue
        near = neighbours[0].date
        moved = (
            suspect.date.replace(
                year=near.year + x,
                day=min(suspect.date.day, 28) if suspect.date.month == 2 else suspect.date.day,
            )
            for x in (-1, 0, 1)
        )
        meant = min(moved, key=lambda day: abs(day - near))
        answers = (
            answer("it is right as typed", confirmed=[f"{suspect.date} is right"]),
            answer(f"{meant} was meant", rename={str(suspect.date): str(meant)}),
        )
        findings.ask(
            Question(text, answers, change=0.2), [suspect.row], [x.row for x in neighbours]
        )
    return {each.row for suspect, near in suspects.values() for each in (suspect, *near)}


def _days(one: Observation, other: Observation) -> int:
    return abs((one.date - other.date).days)


def _days_ignoring_year(one: date, other: date) -> float:
    """Return the days between two dates, as if both were in the same or adjacent years."""
    days = abs((one - other).days) % 365.25
    return min(days, 365.25 - days)


def _out_of_sequence(observations: Sequence[Observation]) -> Iterator[_SuspectDate]:
    """Yield the rows whose dates break the order of a file that is otherwise sorted by date."""
    # Consecutive rows with the same date count once, because the reaches of one day usually share a
    # mistyped date.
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
            # In January people often still type the old year, which puts the rest of the run a year
            # early.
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
            # The first or last survey of a season has only one neighbour in the same run.
            other = min(before, after, key=lambda each: _days_ignoring_year(this.date, each.date))
            if _days_ignoring_year(this.date, other.date) <= _NEAR_DAYS / 2:
                yield this, (other,)


def _is_a_sparse_season(
    lone: Observation,
    nearest: Sequence[Observation],
    observations: Sequence[Observation],
    is_confirmed: bool,
) -> bool:
    """Return whether a year's only survey seems real, and not a mistyped one of the nearest season.

    It must be at the usual time of year. Then either a year column confirms it, or the file is in
    order of date and would not be if the survey were moved to the nearest season.
    """
    closest = min(nearest, key=lambda each: _days_ignoring_year(lone.date, each.date))
    if _days_ignoring_year(lone.date, closest.date) > _NEAR_DAYS:
        return False
    if is_confirmed:
        return True
    days = [each.date for each in observations if each.reach == lone.reach]
    moved = lone.date + timedelta(round(round((closest.date - lone.date).days / 365.25) * 365.25))
    is_inside = nearest[0].date <= moved if lone.date < closest.date else moved <= nearest[-1].date
    return is_inside and len(set(days)) > 1 and days in (sorted(days), sorted(days, reverse=True))


def _apart_in_time(
    seasons: Mapping[int, Sequence[Observation]],
    observations: Sequence[Observation],
    confirmed_rows: Container[int],
) -> Iterator[_SuspectDate]:
    """Yield the surveys whose dates are far from all the others, whatever the order of the rows."""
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
            # A year with a single survey is normal if it lies between other surveyed years.
            is_outside = len(others) == 1 or abs(nearest - year) > 1
            is_outside = is_outside and not min(others) < year < max(others)
            is_odd = is_outside and min(len(days[other]) for other in others) >= _WELL_SURVEYED
            is_odd = is_odd and not _is_a_sparse_season(
                visits[0], days[nearest], observations, visits[0].row in confirmed_rows
            )
            if is_odd or nearest <= date.today().year < year - 1:
                yield visits[0], (min(days[nearest], key=lambda each: _days(each, visits[0])),)
