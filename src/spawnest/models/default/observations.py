"""The default model's observations: the likelihood of counts of live fish and of carcasses.

Each survey adds its expected counts to a running sum in every particle. The likelihood is computed
at the last survey of a group, for the group's summed count. A group is usually one survey. It is
several only in a season with many surveys (see `problem.survey_groups`).
"""

import math

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.fast_math.arithmetic import exp, log, log_gamma, log_gamma_ratio
from spawnest.fast_math.compiling import entry_point, kernel
from spawnest.inference.model_interface import PRESENT
from spawnest.models.default.model import (
    ALL_FOUND,
    CARCASS_NOISE,
    CARCASS_SCALE,
    DETECTION,
    ESCAPEMENT,
    EXPECTED_DEAD,
    EXPECTED_LIVE,
    FOUND_SHARE,
    LYING,
    NOISE,
    PARAMETERS,
    SCHOOL,
    DefaultModel,
    log_effect,
)

LEAST_NOISE = 0.1
"""The smallest CV of a count. Without it, very smooth counts would leave no particle any weight."""
TOTAL_CV = 0.07
"""The error of a season's total of new carcasses, beyond Poisson noise."""


@kernel
def _add_negative_binomial(
    count: float, mean: FloatArray, size: FloatArray, log_weights: FloatArray
) -> None:
    """Add the negative binomial log-likelihood of `count` to each weight, and clear `mean`."""
    constant = log_gamma(count + 1.0)
    # Several short loops are faster than a long one, as the processor can overlap their steps.
    for i in range(log_weights.size):
        log_weights[i] += log_gamma_ratio(count + size[i], size[i]) - constant
    for i in range(log_weights.size):
        per_total = 1.0 / (size[i] + mean[i])
        log_weights[i] += size[i] * log(size[i] * per_total) + count * log(mean[i] * per_total)
        mean[i] = 0.0


@kernel
def add_count_likelihood(
    process: DefaultModel,
    survey: int,
    particles: FloatArray,
    work: FloatArray,
    log_weights: FloatArray,
) -> None:
    """Add one survey's expected count of live fish, and weight the particles if its group ends."""
    seen, cv = process.seen_share[survey], process.detection_cv[survey]
    present, error, mean = particles[PRESENT], particles[DETECTION], particles[EXPECTED_LIVE]
    size, effect = work[10], work[11]
    log_effect(process.on_detection, survey, particles, effect)
    for i in range(mean.size):
        visible = exp(cv * error[i] + effect[i]) * (present[i] + process.residents)
        mean[i] += seen * (visible + process.background_fish)
    if math.isnan(process.counts[survey]):
        return
    log_school, log_noise = particles[SCHOOL], particles[NOISE]
    group_seen, factor = process.group_seen_share[survey], process.noise_factor[survey]
    for i in range(mean.size):
        squared_cv = factor * (LEAST_NOISE**2 + exp(2.0 * log_noise[i]))
        size[i] = mean[i] / (group_seen * exp(log_school[i]) + squared_cv * mean[i])
    _add_negative_binomial(process.counts[survey], mean, size, log_weights)


@kernel
def add_carcass_likelihood(
    process: DefaultModel,
    survey: int,
    particles: FloatArray,
    work: FloatArray,
    log_weights: FloatArray,
) -> None:
    """Add one survey's expected count of carcasses, and weight the particles if its group ends."""
    searched, removed = process.searched_share[survey], 1.0 if process.carcasses_are_new else 0.0
    lying, found_share, mean = particles[LYING], particles[FOUND_SHARE], particles[EXPECTED_DEAD]
    log_fish, log_scale = particles[ESCAPEMENT], particles[CARCASS_SCALE]
    for i in range(mean.size):
        found = searched * found_share[i] * lying[i]
        lying[i] -= removed * found
        mean[i] += process.dying_share * exp(log_fish[i] + log_scale[i]) * found
        mean[i] += searched * process.background_carcasses
    if math.isnan(process.carcasses[survey]):
        return
    log_noise, factor, size = particles[CARCASS_NOISE], process.noise_factor[survey], work[10]
    for i in range(mean.size):
        squared_cv = factor * (LEAST_NOISE**2 + exp(2.0 * log_noise[i]))
        size[i] = mean[i] / (process.carcass_cluster + squared_cv * mean[i])
    for i in range(mean.size):
        particles[ALL_FOUND, i] += mean[i]
    _add_negative_binomial(process.carcasses[survey], mean, size, log_weights)


@kernel
def add_carcass_total_likelihood(
    process: DefaultModel, particles: FloatArray, log_weights: FloatArray
) -> None:
    """Weight the particles by how well they give the season's total of new carcasses.

    Most of the noise in a count of new carcasses only moves them from one survey to another. The
    total is therefore much more exact than the separate counts suggest.
    """
    total = 0.0
    for count in process.carcasses:
        total += 0.0 if math.isnan(count) else count
    log_total, variance = math.log(total), TOTAL_CV**2 + 1.0 / total
    expected = particles[ALL_FOUND]
    for i in range(expected.size):
        log_weights[i] -= 0.5 * (log(expected[i]) - log_total) ** 2 / variance


@entry_point
def rescaled_likelihoods(
    counts: FloatArray, parts: FloatArray, factors: FloatArray, work: FloatArray, out: FloatArray
) -> None:
    """Add to `out` (factors x runs) the log-likelihood of the counts, with each run rescaled.

    `parts` is counts x 4 x runs. The four parts of a count are the expected fish of the run, which
    are multiplied by the factor; the background; the size of a cluster; and the squared CV.
    """
    mean, size = work[0], work[1]
    for at in range(counts.size):
        of_run, background, cluster, squared_cv = (
            parts[at, 0],
            parts[at, 1],
            parts[at, 2],
            parts[at, 3],
        )
        for place in range(factors.size):
            factor = factors[place]
            for i in range(mean.size):
                mean[i] = factor * of_run[i] + background[i]
                size[i] = mean[i] / (cluster[i] + squared_cv[i] * mean[i])
            _add_negative_binomial(counts[at], mean, size, out[place])


def count_moments(
    process: DefaultModel, present: FloatArray, parameters: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return the mean and the negative binomial size parameter of each group's live count.

    `present` and `parameters` have one row for each run.
    """
    of = dict(zip(PARAMETERS, parameters.T[:, :, None], strict=True))
    visible = np.exp(process.detection_cv * of["detection_error"]) * (present + process.residents)
    each = process.seen_share * (visible + process.background_fish)
    ends = np.flatnonzero(~np.isnan(process.counts))
    mean = np.add.reduceat(each, np.append(0, ends[:-1] + 1), axis=1)
    squared_cv = process.noise_factor[ends] * (LEAST_NOISE**2 + np.exp(2 * of["log_noise"]))
    school = process.group_seen_share[ends] * np.exp(of["log_school"])
    return mean, mean / (school + squared_cv * mean)
