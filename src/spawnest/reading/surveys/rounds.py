"""Group the counts of reaches into rounds. In one round, a crew walks each reach at most once."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from statistics import fmean, median

from spawnest.data.season import Survey

_DAYS_FOR_ONE_SURVEY = 3
# A count can join a round up to this share of the usual time between two walks of one reach.
_LATEST_IN_ROUND = 0.8
_ENOUGH_COUNTS = 4


@dataclass
class Round:
    """The count of each reach that was walked, on one day or on several."""

    reaches: dict[str, Survey]

    @property
    def first_day(self) -> date:
        return min(part.date for part in self.reaches.values())

    @property
    def length(self) -> int:
        """The number of days from the first count to the last, including both."""
        return (max(part.date for part in self.reaches.values()) - self.first_day).days + 1

    @property
    def has_span(self) -> bool:
        """Whether one row gave the counts of several reaches, which must then stay together."""
        return len(rows := self.rows()) > len(set(rows))

    def rows(self) -> list[int]:
        return [row for part in self.reaches.values() for row in part.source_rows]


def regular_reaches(rounds: Sequence[Round]) -> set[str]:
    """Return the reaches with four counts, or with a third as many as the most counted reach.

    A rarer one is a spot check or a misspelling, and must not cause other days to be scaled up.
    """
    counts = Counter(reach for each in rounds for reach in each.reaches)
    least = min(_ENOUGH_COUNTS, max(counts.values()) / 3)
    return {reach for reach in counts if counts[reach] >= least}


def hardly_recur(rounds: Sequence[Round]) -> bool:
    """Return whether most counts have a reach of their own, as they would with record numbers."""
    counts = Counter(reach for each in rounds for reach in each.reaches)
    return 2 * sum(number == 1 for number in counts.values()) > counts.total()


def group_into_rounds(days: Sequence[Round]) -> list[Round]:
    """Return the rounds of a season, given the reaches that were counted on each day.

    If the crew usually walks the whole stream in a day, or if the names do not show a schedule,
    only days that are at most two days apart are joined.
    """
    days = sorted(days, key=lambda day: day.first_day)
    regular = regular_reaches(days)
    if hardly_recur(days):
        is_one_week = (days[-1].first_day - days[0].first_day).days < 5
        return _join_near_days(days, 5 if is_one_week else _DAYS_FOR_ONE_SURVEY)
    if 2 * sum(regular <= day.reaches.keys() for day in days) >= len(days):
        return _join_near_days(days, _DAYS_FOR_ONE_SURVEY)
    return _follow_schedule(days)


def _join_near_days(days: Sequence[Round], longest: int) -> list[Round]:
    """Return rounds of at most `longest` days, each made of whole days with different reaches."""
    rounds: list[Round] = []
    start = date.min
    for day in days:
        is_near = (day.first_day - start).days < longest
        if is_near and rounds[-1].reaches.keys().isdisjoint(day.reaches):
            rounds[-1].reaches.update(day.reaches)
        else:
            rounds.append(Round(dict(day.reaches)))
            start = day.first_day
    return rounds


def _follow_schedule(days: Sequence[Round]) -> list[Round]:
    """Return rounds that may be of any length, and may overlap."""
    walks: dict[str, list[Survey]] = defaultdict(list)
    for day in days:
        for reach, part in day.reaches.items():
            walks[reach].append(part)
    interval = median(
        (b.date - a.date).days for parts in walks.values() for a, b in pairwise(parts)
    )
    rounds = _by_date(days, interval)
    # Dates do not tell long rounds apart. If no reach has fewer counts, their order does.
    is_long = median(each.length for each in rounds) > interval / 2
    is_even = len({len(parts) for parts in walks.values()}) == 1
    if is_long and is_even and not any(day.has_span for day in days):
        ranks = zip(*walks.values(), strict=True)
        in_order = [Round(dict(zip(walks, parts, strict=True))) for parts in ranks]
        if max(each.length for each in in_order) <= 1.5 * interval:
            return in_order
    return rounds


def _by_date(days: Sequence[Round], interval: float) -> list[Round]:
    """Return rounds of counts that are near in time, given the usual days between two walks.

    Each count joins the earliest recent round that lacks its reach. That is too early for the count
    after a missed one, so counts then move on to the next round if it is nearer and has room.
    """
    latest = max(_LATEST_IN_ROUND * interval, _DAYS_FOR_ONE_SURVEY - 1)
    rounds: list[Round] = []
    middles: list[float] = []
    next_place: dict[str, int] = defaultdict(int)
    oldest = 0
    for day in days:
        today = day.first_day.toordinal()
        while oldest < len(rounds) and today - middles[oldest] > latest:
            oldest += 1
        together = max(next_place[reach] for reach in day.reaches) if day.has_span else 0
        for reach, part in sorted(day.reaches.items()):
            place = max(oldest, together, next_place[reach])
            if place == len(rounds):
                rounds.append(Round({}))
                middles.append(today)
            rounds[place].reaches[reach] = part
            middles[place] += (today - middles[place]) / len(rounds[place].reaches)
            next_place[reach] = place + 1
    fixed = {day.first_day for day in days if day.has_span}
    for earlier, later in reversed(list(pairwise(rounds))):
        if later.reaches:
            halfway = (_middle(earlier) + _middle(later)) / 2
            for reach in earlier.reaches.keys() - later.reaches.keys():
                walked = earlier.reaches[reach].date
                if walked.toordinal() > halfway and walked not in fixed:
                    later.reaches[reach] = earlier.reaches.pop(reach)
    return [each for each in rounds if each.reaches]


def _middle(one: Round) -> float:
    return fmean(part.date.toordinal() for part in one.reaches.values())
