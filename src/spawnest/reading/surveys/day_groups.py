"""Group observations by day, and join a group into one observation."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date

from spawnest.data.season import Survey
from spawnest.reading.findings import Findings
from spawnest.reading.surveys.observations import Observation
from spawnest.reading.surveys.reach_sums import sum_counts

Group = list[Observation]


def by_day(observations: Iterable[Observation], *, by_reach: bool = True) -> list[Group]:
    """Return the observations of each day and reach, or of each day."""
    groups: dict[tuple[date, str], Group] = defaultdict(list)
    for one in observations:
        groups[one.date, one.reach if by_reach else ""].append(one)
    return list(groups.values())


def shared(groups: Iterable[Group]) -> list[Group]:
    """Return the groups that have several rows."""
    return [group for group in groups if len(group) > 1]


def rows_of(groups: Iterable[Group]) -> list[int]:
    return [row for group in groups for one in group for row in one.rows]


def joined(group: Sequence[Observation], count: float, findings: Findings) -> Observation:
    """Return one observation with this count, which stands for all the rows of the group."""
    first = group[0]
    if len(group) == 1:
        return first
    parts = [
        Survey(o.date, o.count, o.detection, o.detection_sd, o.coverage, o.rows) for o in group
    ]
    total = sum_counts(first.date, parts, findings)
    return replace(
        first,
        values={role: value for one in reversed(group) for role, value in one.values.items()},
        count=count,
        detection=total.detection,
        detection_sd=total.detection_sd,
        coverage=total.coverage,
        further_rows=tuple(row for row in total.source_rows if row != first.row),
    )
