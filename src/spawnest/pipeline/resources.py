"""The time and the memory that a job asks of a cluster. They follow the size of its work."""

import math
from typing import TYPE_CHECKING, NamedTuple

from spawnest.inference.effort import Effort

if TYPE_CHECKING:
    from spawnest.data.season_data import SeasonData

FEWEST_MINUTES, FEWEST_MB = 5, 800
"""Every job gets these, so that it can start Snakemake and Python, and compile its kernels."""
_SPARE_TIME, _SPARE_MEMORY = 4, 3
_PLAIN_SURVEYS = 8


class Cost(NamedTuple):
    """What one plain season adds to a job at each effort, measured by benchmarks/resources.py."""

    seconds: tuple[float, float, float]
    megabytes: float = 0.0


COSTS = {
    "baselines": Cost((0.005, 0.005, 0.005)),
    "searches": Cost((0.02, 0.06, 0.4)),
    "scores": Cost((0.01, 0.02, 0.1)),
    "profiles": Cost((0.03, 0.12, 0.8)),
    "draws": Cost((0.03, 0.12, 0.8)),
    "pool": Cost((0.05, 0.1, 0.3), 1),
    "series": Cost((0.05, 0.1, 0.3), 0.5),
    "joint": Cost((0.05, 0.1, 0.3), 1),
    "figures": Cost((0.6, 0.6, 0.6)),
    "power": Cost((0.1, 0.1, 0.1)),
    "report": Cost((0.1, 0.1, 0.1), 0.1),
}
"""By the step of the job's tasks, or by what the job writes."""


def size_of(season: "SeasonData") -> float:
    """Return a season's work, as a number of plain seasons of eight surveys."""
    has_carcasses = season.new_dead is not None or season.dead is not None
    slower = 8 if has_carcasses else 4 if season.residents else 1
    return slower * max(1.0, math.sqrt(len(season.days) / _PLAIN_SURVEYS))


def minutes_for(work: str, effort: Effort, size: float) -> int:
    seconds = COSTS[work].seconds[("quick", "standard", "thorough").index(effort)]
    return FEWEST_MINUTES + round(_SPARE_TIME * seconds * size / 60)


def megabytes_for(work: str, size: float) -> int:
    return FEWEST_MB + 100 * round(_SPARE_MEMORY * COSTS[work].megabytes * size / 100)
