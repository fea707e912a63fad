"""Find the reaches of a season that are the sum of the others."""

import math
from collections import defaultdict
from collections.abc import Sequence

from spawnest.data.season import ReachCount
from spawnest.messages import quoted
from spawnest.reading.findings import Findings
from spawnest.reading.surveys.reaches import as_reaches

_FEWEST_DAYS = 3
"""A named reach could equal the sum of the others by chance on fewer days than this."""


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
