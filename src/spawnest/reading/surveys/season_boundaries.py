"""Where one season of a series ends and the next begins.

Calendar years would cut a winter run in two, and a rule on gaps would cut a run that a flood kept
the crew away from. So all the years of a series are laid over one another, and the seasons part
at the time of year when the least is going on.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Protocol, TypeVar

_YEAR = 366
# With no gap this long, the stream is surveyed all year and only the counts show the off season.
_OFF_SEASON_DAYS = 60


class Dated(Protocol):
    @property
    def date(self) -> date: ...

    @property
    def count(self) -> float: ...


SurveyT = TypeVar("SurveyT", bound=Dated)


def split_into_seasons(surveys: Sequence[SurveyT]) -> dict[int, list[SurveyT]]:
    """The surveys of one series in order of date, by the year in which their run starts."""
    if not surveys:
        return {}
    cut = _quietest_day(surveys)
    cycles: dict[int, list[SurveyT]] = defaultdict(list)
    for survey in sorted(surveys, key=lambda survey: survey.date):
        cycles[survey.date.year - (_day_in_year(survey.date) < cut)].append(survey)
    years = _starting_years({cycle: members[0].date.year for cycle, members in cycles.items()})
    return dict(zip(years, cycles.values(), strict=True))


def _day_in_year(day: date) -> int:
    """Counted in a leap year, so that a day of the calendar has one number."""
    return (day.replace(year=2000) - date(2000, 1, 1)).days


def _quietest_day(surveys: Iterable[Dated]) -> int:
    fish: dict[int, float] = defaultdict(float)
    for survey in surveys:
        fish[_day_in_year(survey.date)] += survey.count
    days = sorted(fish)
    gaps = {
        (early + (late - early + 1) // 2) % _YEAR: late - early
        for early, late in zip(days, [*days[1:], days[0] + _YEAR], strict=True)
    }
    if max(gaps.values()) >= _OFF_SEASON_DAYS:
        return max(gaps, key=lambda middle: gaps[middle])

    def fish_near(middle: int) -> float:
        """Nearer days weigh more, which puts the cut in the middle of a stretch of zeros."""
        apart = ((min((day - middle) % _YEAR, (middle - day) % _YEAR), day) for day in days)
        return sum(fish[day] * 0.9**distance for distance, day in apart)

    return min(gaps, key=lambda middle: (fish_near(middle), -gaps[middle]))


def _starting_years(first_survey_years: dict[int, int]) -> list[int]:
    """Name the seasons, given the year of each cycle's cut and of its first survey."""
    cycles, firsts = list(first_survey_years), list(first_survey_years.values())
    early = sum(cycle == first for cycle, first in first_survey_years.items())
    # A run that usually starts before New Year keeps that year when the crew comes only after it.
    if early > len(cycles) / 2:
        return cycles
    if len(set(firsts)) == len(firsts):
        return firsts
    return cycles if early == len(cycles) / 2 else [cycle + 1 for cycle in cycles]
