"""The default model's parameters, and its data for one season."""

from typing import NamedTuple

import numpy as np

from spawnest.arrays import FloatArray, IntArray
from spawnest.inference.model_interface import FIRST_PARAMETER
from spawnest.kernels.compiling import kernel

PARAMETERS = (
    "log_escapement",
    "peak_day",
    "log_spread",
    "skew",
    "logit_steady",
    "log_evenness",
    "log_noise",
    "log_school",
    "log_survey_life",
    "shortening",
    "detection_error",
)


(
    ESCAPEMENT, PEAK, SPREAD, SKEW, STEADY, EVENNESS, NOISE, SCHOOL,
    LIFE, SHORTENING, DETECTION,
) = range(FIRST_PARAMETER, FIRST_PARAMETER + len(PARAMETERS))  # fmt: skip


STAGES = 8
"""Lives then vary between fish with a CV of 1 / sqrt(8) = 0.35."""


EFFECT = FIRST_PARAMETER + len(PARAMETERS)
"""The effects of any covariates follow the other parameters, and the state follows them."""


SCALE, LEFT, WAITING, STAGE = range(-STAGES - 3, -STAGES + 1)


ROWS, WORK_ROWS = EFFECT - SCALE, 12


class DefaultModel(NamedTuple):
    """The default model, bound to one season's surveys."""

    counts: FloatArray
    seen_share: FloatArray
    detection_cv: FloatArray
    survey_life: float
    """As given. It sets the pace of deaths; the parameter, its true value, scales the fish-days.

    If the parameter set the pace too, smooth counts would pass for evidence of long lives.
    """
    background_fish: float
    """Fish that a survey may count at any time, though they are no part of the run."""
    log_highest_count: float
    """The prior on log escapement is flat above this, and falls away below it."""
    edges: FloatArray
    """The days that part the blocks of arrivals. Every survey falls on one."""
    steady_after: FloatArray
    """The share of the steady arrivals that comes later than each edge."""
    first_block: IntArray
    """Blocks `first_block[j]` up to `first_block[j + 1]` lead to survey j."""
    on_arrivals: FloatArray = np.empty((0, 0))
    on_mortality: FloatArray = np.empty((0, 0))
    on_detection: FloatArray = np.empty((0, 0))
    """Covariates x blocks, or x steps for detection. With no covariate of a kind, no rows."""
    rows: int = ROWS
    work_rows: int = WORK_ROWS


@kernel
def log_effect(covariates: FloatArray, place: int, particles: FloatArray, out: FloatArray) -> None:
    for i in range(out.size):
        out[i] = 0.0
    for k in range(covariates.shape[0]):
        value, effect = covariates[k, place], particles[EFFECT + k]
        for i in range(out.size):
            out[i] += value * effect[i]
