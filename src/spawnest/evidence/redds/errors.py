"""The uncertainty that the reaches' net errors give to the redds."""

from collections.abc import Sequence

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.reaches import ReddReach
from spawnest.data.stated import Stated
from spawnest.evidence.redds import NET_ERROR
from spawnest.evidence.stated_errors import by_source, log_sd_of_sum


def net_error(reach: ReddReach) -> Stated:
    source = reach.sources.get(NET_ERROR.name, reach.detection)
    return Stated(reach.detection, reach.detection_sd, source)


def error_groups(reaches: Sequence[ReddReach]) -> FloatArray:
    return by_source([*map(net_error, reaches)], NET_ERROR)


def sizes_of(reaches: Sequence[ReddReach]) -> FloatArray:
    """Return the fewest redds of each reach, corrected for the net error and the coverage."""
    return np.array([reach.found / reach.recorded_share for reach in reaches])


def shared_log_sd(reaches: Sequence[ReddReach]) -> float:
    """Return the log sd that the net errors give to the sum of the reaches' redds."""
    return log_sd_of_sum([*map(net_error, reaches)], NET_ERROR, sizes_of(reaches))
