"""The default model's parameters, the layout of its particles, and its data for one season.

docs/methods.md gives the model's equations, and explains each parameter.
"""

from typing import NamedTuple

import numpy as np

from spawnest.arrays import FloatArray, IntArray
from spawnest.fast_math.beta_draws import SCRATCH_ROWS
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
    "recovery_score",
    "log_vanishing",
    "log_carcass_noise",
    "log_carcass_scale",
    "log_death_delay",
)

# The row of the particle array that holds each parameter.
(
    ESCAPEMENT, PEAK, SPREAD, SKEW, STEADY, EVENNESS, NOISE, SCHOOL,
    LIFE, SHORTENING, DETECTION, RECOVERY, VANISHING, CARCASS_NOISE, CARCASS_SCALE, DEATH_DELAY,
) = range(FIRST_PARAMETER, FIRST_PARAMETER + len(PARAMETERS))  # fmt: skip

STAGES = 8
"""The number of stages in a fish's life. Lives then vary with a CV of 1 / sqrt(8) = 0.35."""

EFFECT = FIRST_PARAMETER + len(PARAMETERS)
"""The row of the first covariate effect, if there is one. The state follows the effects."""

(
    SCALE, SHAPE_LEFT, FOUND_SHARE, VANISHING_RATE,
    NOT_ARRIVED, EXPECTED_LIVE, EXPECTED_DEAD, ALL_FOUND, DIED, LYING, STAGE,
) = range(-STAGES - 10, -STAGES + 1)  # fmt: skip
"""The rows of the state, counted from the end because the number of covariates varies.

`NOT_ARRIVED` is the share of the run that has not yet arrived. The rows from `STAGE` on hold the
share in each stage of life. `DIED` is the share that has died, and `LYING` the share that lies in
the stream as carcasses that can be counted. The two `EXPECTED` rows sum the expected counts of a
group of surveys, and `ALL_FOUND` sums the expected carcasses of the whole season.
`FOUND_SHARE` and `VANISHING_RATE` follow from the carcass parameters. The first
two rows are used only if a covariate affects arrivals: `SCALE` normalises the arrival curve, and
`SHAPE_LEFT` is the Dirichlet parameter of all later days.
"""

ROWS, WORK_ROWS = EFFECT - SCALE, 12 + SCRATCH_ROWS


class DefaultModel(NamedTuple):
    """The default model together with the surveys of one season."""

    counts: FloatArray
    """At the last step of each group of surveys, the group's summed live count. Otherwise NaN."""
    seen_share: FloatArray
    """Detection times coverage at each step. It is zero at a step that is not a survey."""
    group_seen_share: FloatArray
    noise_factor: FloatArray
    """For each group, its mean `seen_share`, and the factor on the squared CV of its count."""
    detection_cv: FloatArray
    survey_life: float
    """The survey life that the user gave, in days. It sets how fast fish die in the model.

    The parameter `log_survey_life` is the true survey life, and only scales the fish-days. If it
    also set how fast fish die, the fit would wrongly take smooth counts as evidence of long lives.
    """
    background_fish: float
    """A small number of fish that any survey may count, although they are not part of the run."""
    residents: float
    log_fewest_fish: float
    """The log of the floor on escapement. The prior is flat above it and falls below it."""
    carcasses: FloatArray
    """Like `counts`, for the carcasses. It is empty if the season has no carcass counts."""
    searched_share: FloatArray
    """The share of the stream that was searched for carcasses at each step."""
    carcasses_are_new: bool
    dying_share: float
    """The share of the run that dies in the stream."""
    background_carcasses: float
    carcass_cluster: float
    """Carcasses are found or missed in clusters of about this many."""
    usual_gap: float
    log_recoveries: FloatArray
    """The days between searches for carcasses, and the table of `carcasses.log_recoveries`."""
    edges: FloatArray
    """The days that separate the blocks in which fish arrive. Every survey is on an edge."""
    steady_after: FloatArray
    """The share of the steady (constant-rate) arrivals that comes after each edge."""
    first_block: IntArray
    """The blocks from `first_block[j]` up to `first_block[j + 1]` lie just before survey j."""
    peak_mixture: FloatArray = np.empty((0, 0))
    peak_sampled: FloatArray = np.empty(0)
    """The mixture prior of the peak day, and the mean and sd of the normal that is drawn instead.

    Both are empty if the peak day is drawn from its prior.
    """
    on_arrivals: FloatArray = np.empty((0, 0))
    on_mortality: FloatArray = np.empty((0, 0))
    on_detection: FloatArray = np.empty((0, 0))
    """The covariates that affect arrivals, mortality and detection, one in each row.

    The columns are blocks, or steps for detection. An array has no rows if no covariate has that
    kind of effect.
    """
    for_rescaling: bool = False
    """Whether the runs will be rescaled (see `shared_runs.py`). This matters only with carcasses.

    The row `ESCAPEMENT` then starts as the log of the carcasses that surveys would count in all,
    and the likelihood of the total of new carcasses is left for later.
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
