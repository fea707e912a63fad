"""Notice a running total in a column that should hold only what was new on each day."""

from collections.abc import Sequence
from itertools import pairwise

from spawnest.reading.findings import Findings

_FEWEST_RISES = 3


def warn_of_running_total(
    what: str, numbers: Sequence[float], rows: Sequence[int], findings: Findings
) -> None:
    """Warn if a season's numbers never fall, and level off as a running total does."""
    steps = [later - earlier for earlier, later in pairwise(numbers)]
    if (
        sum(x > 0 for x in steps) >= _FEWEST_RISES
        and min(steps) >= 0
        and steps[-1] < max(steps) / 3
    ):
        findings.warn(
            "columns that never fall",
            rows,
            f"the {what} never fall, so they look like a running total. They are added up to "
            f"{sum(numbers):,.10g}. If they are cumulative, the season had only "
            f"{numbers[-1]:,.10g}: write on each row only those that were new.",
        )
