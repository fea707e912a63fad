"""Find where one season of a series ends and the next begins.

Splitting by calendar year would cut a winter run in two. Splitting at long gaps would cut a run
whose surveys were interrupted by a flood. So the surveys of all years are placed on one calendar,
and seasons are split at the time of year with no surveys or the fewest fish.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Protocol, TypeVar

_YEAR = 366
# If no gap is this long, the stream is surveyed all year and only low counts show the off season.
_OFF_SEASON_DAYS = 60


class Dated(Protocol):
    @property
    def date(self) -> date: ...

    @property
    def count(self) -> float: ...


SurveyT = TypeVar("SurveyT", bound=Dated)


def split_into_seasons(surveys: Sequence[SurveyT]) -> dict[int, list[SurveyT]]:
    """Return the surveys of one series, grouped by the year in which their run starts.

    The surveys of each season are in order of date.
    """
    if not surveys:
        return {}
    boundary = _boundary_day(surveys)
    cycles: dict[int, list[SurveyT]] = defaultdict(list)
    for survey in sorted(surveys, key=lambda survey: survey.date):
        cycles[survey.date.year - (_day_in_year(survey.date) < boundary)].append(survey)
    years = _starting_years({cycle: members[0].date.year for cycle, members in cycles.items()})
    return dict(zip(years, cycles.values(), strict=True))


def _day_in_year(day: date) -> int:
    """Return the day of the year from 0, counted as in a leap year so that all years agree."""
    return (day.replace(year=2000) - date(2000, 1, 1)).days


def _boundary_day(surveys: Iterable[Dated]) -> int:
    """Return the day of the year at which to split the seasons.

    It is the middle of the longest gap between surveys. If no gap is at least 60 days long, it is
    the middle of the gap with the fewest fish near it.
    """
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
        """Return the sum of the counts, with weights that fall with the days from `middle`.

        The weights put the boundary in the middle of a period of zero counts.
        """
        apart = ((min((day - middle) % _YEAR, (middle - day) % _YEAR), day) for day in days)
        return sum(fish[day] * 0.9**distance for distance, day in apart)

    return min(gaps, key=lambda middle: (fish_near(middle), -gaps[middle]))


def _starting_years(first_survey_years: dict[int, int]) -> list[int]:
    """Return the year after which each season is named.

    The argument maps the year of the boundary before each season to the year of its first survey.
    """
    cycles, firsts = list(first_survey_years), list(first_survey_years.values())
    early = sum(cycle == first for cycle, first in first_survey_years.items())
    # A run that usually starts before New Year keeps that year, even in a season whose first survey
    # is after New Year.
    if early > len(cycles) / 2:
        return cycles
    if len(set(firsts)) == len(firsts):
        return firsts
    return cycles if early == len(cycles) / 2 else [cycle + 1 for cycle in cycles]
