"""The errors of the reaches' stated values. Values that have one source share its error."""

import math
from collections.abc import Sequence

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.reaches import ReddReach
from spawnest.data.stated import Stated, StatedValue
from spawnest.evidence.redds import NET_ERROR
from spawnest.evidence.rules import stated_log_sd


def net_error(reach: ReddReach) -> Stated:
    source = reach.sources.get(NET_ERROR.name, reach.detection)
    return Stated(reach.detection, reach.detection_sd, source)


def by_source(stated: Sequence[Stated], value: StatedValue) -> FloatArray:
    """Return the log sd of each reach's value, as independent errors x reaches."""
    sds, sources = (
        np.array([stated_log_sd(one, value) for one in stated]),
        [s.source for s in stated],
    )
    return np.array([sds * [one == own for one in sources] for own in dict.fromkeys(sources)])


def error_groups(reaches: Sequence[ReddReach]) -> FloatArray:
    return by_source([*map(net_error, reaches)], NET_ERROR)


def sizes_of(reaches: Sequence[ReddReach]) -> FloatArray:
    """Return the fewest redds of each reach, corrected for the net error and the coverage."""
    return np.array([reach.found / reach.recorded_share for reach in reaches])


def shared_log_sd(reaches: Sequence[ReddReach]) -> float:
    """Return the log sd that the net errors give to the sum of the reaches' redds."""
    sizes = sizes_of(reaches)
    return math.hypot(*(error_groups(reaches) @ sizes / (sizes.sum() or 1.0)))
