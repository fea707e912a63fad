"""The default model's parameters, the layout of its particles, and its data for one season.

docs/methods.md gives the model's equations, and explains each parameter.
"""

from typing import NamedTuple

import numpy as np

from spawnest.arrays import FloatArray, IntArray
from spawnest.fast_math.compiling import kernel
from spawnest.inference.model_interface import FIRST_PARAMETER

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

# The row of the particle array that holds each parameter.
(
    ESCAPEMENT, PEAK, SPREAD, SKEW, STEADY, EVENNESS, NOISE, SCHOOL,
    LIFE, SHORTENING, DETECTION,
) = range(FIRST_PARAMETER, FIRST_PARAMETER + len(PARAMETERS))  # fmt: skip

STAGES = 8
"""The number of stages in a fish's life. Lives then vary with a CV of 1 / sqrt(8) = 0.35."""

EFFECT = FIRST_PARAMETER + len(PARAMETERS)
"""The row of the first covariate effect, if there is one. The state follows the effects."""

SCALE, SHAPE_LEFT, NOT_ARRIVED, STAGE = range(-STAGES - 3, -STAGES + 1)
"""The rows of the state, counted from the end because the number of covariates varies.

`NOT_ARRIVED` is the share of the run that has not yet arrived. The rows from `STAGE` on hold the
share in each stage of life. The other two are used only if a covariate affects arrivals: `SCALE`
normalises the arrival curve, and `SHAPE_LEFT` is the Dirichlet parameter of all later days.
"""

ROWS, WORK_ROWS = EFFECT - SCALE, 12


class DefaultModel(NamedTuple):
    """The default model together with the surveys of one season."""

    counts: FloatArray
    seen_share: FloatArray
    detection_cv: FloatArray
    survey_life: float
    """The survey life that the user gave, in days. It sets how fast fish die in the model.

    The parameter `log_survey_life` is the true survey life, and only scales the fish-days. If it
    also set how fast fish die, the fit would wrongly take smooth counts as evidence of long lives.
    """
    background_fish: float
    """A small number of fish that any survey may count, although they are not part of the run."""
    log_highest_count: float
    """The log of the highest count. Log escapement's prior is flat above it and falls below."""
    edges: FloatArray
    """The days that separate the blocks in which fish arrive. Every survey is on an edge."""
    steady_after: FloatArray
    """The share of the steady (constant-rate) arrivals that comes after each edge."""
    first_block: IntArray
    """The blocks from `first_block[j]` up to `first_block[j + 1]` lie just before survey j."""
    on_arrivals: FloatArray = np.empty((0, 0))
    on_mortality: FloatArray = np.empty((0, 0))
    on_detection: FloatArray = np.empty((0, 0))
    """The covariates that affect arrivals, mortality and detection, one in each row.

    The columns are blocks, or steps for detection. An array has no rows if no covariate has that
    kind of effect.
    """
    rows: int = ROWS
    work_rows: int = WORK_ROWS


@kernel
def log_effect(covariates: FloatArray, place: int, particles: FloatArray, out: FloatArray) -> None:
    """Fill `out` with each particle's sum of effect x covariate, at block or step `place`."""
    for i in range(out.size):
        out[i] = 0.0
    for k in range(covariates.shape[0]):
        value, effect = covariates[k, place], particles[EFFECT + k]
        for i in range(out.size):
            out[i] += value * effect[i]
