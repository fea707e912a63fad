"""The time and the memory that a job asks of a cluster. They follow the size of its work."""

import math
from typing import TYPE_CHECKING, NamedTuple

from spawnest.inference.effort import Effort

if TYPE_CHECKING:
    from spawnest.data.season_data import SeasonData

FEWEST_MINUTES, FEWEST_MB = 5, 800
"""Every job gets these, so that it can start Snakemake and Python, and compile its kernels."""
_SPARE_TIME, _SPARE_MEMORY = 4, 2
_PLAIN_SURVEYS, _EFFORTS = 8, ("quick", "standard", "thorough")


class Cost(NamedTuple):
    """What one plain season adds to a job at each effort."""

    seconds: tuple[float, float, float]
    megabytes: tuple[float, float, float] = (0, 0, 0)


_OF_A_POOL = Cost((0.14, 0.38, 1.8), (0.5, 1.8, 3.1))
COSTS = {
    "baselines": Cost((0.002, 0.002, 0.002)),
    "searches": Cost((0.06, 0.31, 1.3)),
    "scores": Cost((0.004, 0.006, 0.01)),
    "profiles": Cost((0.02, 0.035, 0.035)),
    "draws": Cost((0.04, 0.07, 0.26)),
    **dict.fromkeys(("pool", "series", "joint"), _OF_A_POOL),
    "figures": Cost((0.6, 0.6, 0.6)),
    "power": Cost((0.1, 0.1, 0.1)),
    "report": Cost((0.1, 0.1, 0.1), (0.1, 0.1, 0.1)),
}
"""By the step of the job's tasks, or by what the job writes.

benchmarks/resources.py measures those as far as the pool. The others are rough guesses.
"""


def size_of(season: "SeasonData") -> float:
    """Return a season's work, as a number of plain seasons of eight surveys."""
    has_carcasses = season.new_dead is not None or season.dead is not None
    slower = 8 if has_carcasses else 4 if season.residents else 1
    return slower * max(1.0, math.sqrt(len(season.days) / _PLAIN_SURVEYS))


def minutes_for(work: str, effort: Effort, size: float) -> int:
    seconds = COSTS[work].seconds[_EFFORTS.index(effort)]
    return FEWEST_MINUTES + round(_SPARE_TIME * seconds * size / 60)


def megabytes_for(work: str, effort: Effort, size: float) -> int:
    each = COSTS[work].megabytes[_EFFORTS.index(effort)]
    return FEWEST_MB + 100 * round(_SPARE_MEMORY * each * size / 100)
