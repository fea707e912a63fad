"""The model of new redds: its parameters, its data and its step in the particle filter.

Redds are dug along the default model's arrival curve, in Dirichlet shares. Given a reach's total,
its counts of new redds are then Dirichlet-multinomial, so their likelihood needs no simulation.
Each step takes one reach, and draws the share of its redds that were dug by its last survey.
docs/methods.md gives the equations.
"""

import math
from typing import NamedTuple

from spawnest.arrays import FloatArray, IntArray
from spawnest.fast_math.arithmetic import exp, log, log_gamma_ratio, squash
from spawnest.fast_math.beta_draws import SCRATCH_ROWS, fill_beta
from spawnest.fast_math.compiling import kernel
from spawnest.fast_math.draws import RandomState
from spawnest.inference.model_interface import ARRIVED, FIRST_PARAMETER, PRESENT, register_step
from spawnest.models.default import model as of_fish
from spawnest.models.default.model import ESCAPEMENT, EVENNESS, PEAK, SKEW, SPREAD, STEADY
from spawnest.models.default.process import share_after
from spawnest.models.default.step import weigh_peak_days

PARAMETERS = of_fish.PARAMETERS[: EVENNESS - FIRST_PARAMETER + 1]
"""The log of the number of redds, followed by the default model's parameters of arrivals."""
TOTAL, VARIANCE, DUG = ARRIVED, PRESENT, EVENNESS + 1
"""The rows for the redds of the reaches so far, their variance, and those dug by the last surveys.

After the last step, `VARIANCE` is that of the log of `TOTAL`, and includes the net errors.
"""
_TINY = 1e-9


class ReddModel(NamedTuple):
    """The model together with the new redds of one season. Only reaches with redds are in it."""

    counts: FloatArray
    """The new redds that were recorded in each reach."""
    recorded_share: FloatArray
    noise: FloatArray
    """The squared CV of each reach's redds that is due to the observers."""
    first_survey: IntArray
    """The surveys of reach k are those from `first_survey[k]` up to `first_survey[k + 1]`."""
    days: FloatArray
    new_redds: FloatArray
    steady_after: FloatArray
    """The share of the steady (constant-rate) digging that comes after each survey."""
    peak_mixture: FloatArray
    peak_sampled: FloatArray
    """The mixture prior of the peak day, and the mean and sd of the normal that is drawn."""
    shared_variance: float
    """The variance of the log of the total that is due to the uncertainty of the net errors."""
    weighs_total: bool = True
    """Whether the last step compares the reaches' total with the parameter for the total."""
    rows: int = DUG + 1
    work_rows: int = 7 + SCRATCH_ROWS


@kernel
def _weigh_counts(
    process: ReddModel, reach: int, particles: FloatArray, work: FloatArray, log_weights: FloatArray
) -> None:
    """Add the log-likelihood of when a reach's redds were found, given how many were found.

    Rows 4 and 5 of `work` get the Dirichlet parameters before and after the last survey.
    """
    per_spread, skew, steady, evenness = work[0], work[1], work[2], work[3]
    peak, before, after = particles[PEAK], work[4], work[5]
    for i in range(peak.size):
        before[i], after[i] = 0.0, evenness[i]
    for at in range(process.first_survey[reach], process.first_survey[reach + 1]):
        day, count, steady_after = process.days[at], process.new_redds[at], process.steady_after[at]
        for i in range(peak.size):
            z = (day - peak[i]) * per_spread[i]
            later = evenness[i] * share_after(z, skew[i], steady[i], steady_after)
            shape = max(after[i] - later, _TINY)
            log_weights[i] += log_gamma_ratio(shape + count, shape)
            before[i] += shape
            after[i] = max(later, _TINY)
    for i in range(peak.size):
        log_weights[i] -= log_gamma_ratio(before[i] + process.counts[reach], before[i])


@kernel
def step(
    process: ReddModel,
    survey: int,
    moved: bool,
    particles: FloatArray,
    work: FloatArray,
    random_state: RandomState,
    log_weights: FloatArray,
) -> None:
    """Weight the particles by the reach numbered `survey`, and add its redds to their total."""
    total, variance, dug, share = particles[TOTAL], particles[VARIANCE], particles[DUG], work[6]
    for i in range(total.size):
        work[0, i] = exp(-particles[SPREAD, i])
        work[1, i] = squash(particles[SKEW, i])
        work[2, i] = 1.0 / (1.0 + exp(-particles[STEADY, i]))
        work[3, i] = exp(particles[EVENNESS, i])
    if survey == 0:
        weigh_peak_days(process.peak_mixture, process.peak_sampled, particles[PEAK], log_weights)
        for i in range(total.size):
            total[i] = variance[i] = dug[i] = 0.0
    _weigh_counts(process, survey, particles, work, log_weights)
    fill_beta(random_state, work[4], work[5], share, work[7:])
    by_last_survey = process.counts[survey] / process.recorded_share[survey]
    for i in range(total.size):
        redds = by_last_survey / max(share[i], _TINY)
        total[i] += redds
        dug[i] += by_last_survey
        variance[i] += redds * redds * (process.noise[survey] + (1.0 - share[i]) / by_last_survey)
    if survey < process.counts.size - 1:
        return
    for i in range(total.size):
        variance[i] = log(1.0 + variance[i] / (total[i] * total[i])) + process.shared_variance
    if process.weighs_total:
        for i in range(total.size):
            distance = particles[ESCAPEMENT, i] - log(total[i])
            log_weights[i] -= 0.5 * (distance * distance / variance[i] + math.log(variance[i]))


register_step(ReddModel, step)
