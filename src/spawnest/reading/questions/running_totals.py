"""Ask about a column that never falls, although it should hold only what was new on each day."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from spawnest.data.season import Season
from spawnest.reading.questions.question import Question, Until, answer, choice

_FEWEST_RISES = 3
_NEARLY_GONE = 0.1


def _sequences(season: Season, role: str) -> Iterator[list[float]]:
    reaches = defaultdict(list)
    for one in (one for one in season.reach_counts if role in one.counts):
        reaches[one.reach].append(one.counts[role])
    yield from reaches.values()
    if own := [x for one in season.surveys if (x := getattr(one, role, None)) is not None]:
        yield own


def _levels_off(numbers: Sequence[float]) -> bool:
    steps = [later - earlier for earlier, later in pairwise(numbers)]
    return (
        len(steps) > _FEWEST_RISES
        and max(steps[-2:]) <= max(steps) / 2
        and steps[-1] < max(steps) / 4
    )


def about_running_total(seasons: Sequence[Season], role: str, header: str) -> Question | None:
    """Return the question if the role's numbers never fall in most of the reaches that can tell."""
    telling = [(s, own) for s in seasons for own in _sequences(s, role) if len(set(own)) > 2]
    rising = [(season, own) for season, own in telling if own == sorted(own)]
    says_so = bool(re.search("cum|running|to.?date|so.?far", header.lower()))
    if role == "new_dead" and not says_so:
        # New carcasses can rise for as long as there are live fish to die.
        rising = [
            (s, own)
            for s, own in rising
            if s.surveys[-1].count <= _NEARLY_GONE * max(one.count for one in s.surveys)
        ]
    rises = sum(len(set(own)) - 1 for _, own in rising)
    if 2 * len(rising) <= len(telling) or (rises < _FEWEST_RISES and not says_so):
        return None
    is_likely = says_so or (len(rising) == len(telling) and any(_levels_off(x) for _, x in rising))
    added, last = sum(sum(own) for _, own in rising), sum(own[-1] for _, own in rising)
    question = choice(
        f"the {'new carcasses' if role == 'new_dead' else 'new redds'} never fall, so they look "
        f"like a running total. They add up to {added:,.10g}, but if they are cumulative there "
        f"were only {last:,.10g}.",
        answer("each number was new on its day", confirmed=[f"{role} is no running total"]),
        answer("they are a running total", running_totals=[role]),
        Until.ASSUMED if is_likely else Until.AS_READ,
        added / last - 1,
    )
    return replace(question, visits=[(one.key[:3], one.visits[0].date) for one, _ in telling])
