"""Find the reaches of a season that are the sum of the others, or another spelling of one."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from os.path import commonprefix

from spawnest.data.season import ReachCount
from spawnest.messages import quoted
from spawnest.reading.cells.text import has_digit, identity
from spawnest.reading.findings import Findings
from spawnest.reading.surveys.reaches import as_reaches

_FEWEST_DAYS = 3
"""A named reach could equal the sum of the others by chance on fewer days than this."""
_SHORTEST_WORD = 4


def _is_sum(reach: str, counts: Sequence[ReachCount]) -> bool:
    own, others = {}, defaultdict(list)
    for one in counts:
        if one.reach == reach:
            own[one.date] = one.count
        else:
            others[one.date].append(one.count)
    if not all(others[day] and math.isclose(sum(others[day]), x) for day, x in own.items()):
        return False
    telling = sum(sum(map(bool, others[day])) > 1 for day in own)
    is_unnamed = not as_reaches(reach) and all(len(others[day]) > 1 for day in own)
    return is_unnamed or telling >= _FEWEST_DAYS


def without_sums(counts: Sequence[ReachCount], findings: Findings) -> list[ReachCount]:
    """Return the counts without a reach that is the sum of the others on each of its days."""
    reaches = dict.fromkeys(one.reach for one in counts)
    total = next((name for name in reaches if len(reaches) > 2 and _is_sum(name, counts)), None)
    rows = [row for one in counts if one.reach == total for row in one.source_rows]
    for row in rows:
        findings.leave_out(row, "the total of that day's reaches")
    if total and as_reaches(total):
        problem = (
            f"{quoted(total)} is the sum of the other reaches on every day, so it is left out."
        )
        findings.warn("reaches that are sums", rows, problem)
    return [one for one in counts if one.reach != total]


def _is_misspelling(one: str, other: str) -> bool:
    """Return whether two names differ by one letter of a long word, or by two that are swapped."""
    words = set(identity(one).split()) ^ set(identity(other).split())
    if len(words) != 2 or any(len(word) < _SHORTEST_WORD or has_digit(word) for word in words):
        return False
    a, b = (word.removeprefix(commonprefix([*words]))[::-1] for word in words)  # noqa: RUF071
    a, b = (word.removeprefix(commonprefix([a, b])) for word in (a, b))  # noqa: RUF071
    return max(len(a), len(b)) == 1 or (len(a) == 2 and a == b[::-1])


def warn_of_misspelt_reaches(counts: Sequence[ReachCount], findings: Findings) -> None:
    """Warn of two reaches that have nearly the same name, and are never counted on one day."""
    days, rows = defaultdict(set), dict[str, int]()
    for one in counts:
        days[one.reach].add(one.date)
        rows.setdefault(one.reach, one.source_rows[0])
    for first, second in combinations(days, 2):
        if days[first].isdisjoint(days[second]) and _is_misspelling(first, second):
            findings.warn(
                "names that look alike",
                [rows[second]],
                f"the reach {quoted(second)} is kept apart from {quoted(first)}, so each seems to "
                "have missed surveys. If they are the same, spell them the same way.",
            )
