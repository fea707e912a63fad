"""One pass of a particle filter over a season: the loop under every other algorithm here.

Particles are carried from survey to survey by the model, weighted by how well they explain each
count, and resampled when too few carry the weight. The mean weights multiply to an unbiased
estimate of the likelihood. With a random walk on the parameters, the same pass is one iteration
of IF2 (Ionides and others 2015).
"""

import math
from typing import NamedTuple

import numpy as np

from spawnest.arrays import FloatArray, IntArray
from spawnest.inference.model_interface import FIRST_PARAMETER, Priors, Process, step
from spawnest.kernels.arithmetic import exp
from spawnest.kernels.compiling import entry_point, kernel, reduction
from spawnest.kernels.draws import RandomState, fill_normal, uniform

_RESAMPLE_BELOW = 0.5
"""Share of the particles that must stay effective. Needless resampling only adds noise."""


class Workspace(NamedTuple):
    """All the memory that a pass needs, so that the kernels allocate nothing."""

    particles: FloatArray
    work: FloatArray
    log_weights: FloatArray
    weights: FloatArray
    ancestors: IntArray
    effective: FloatArray
    """The effective sample size at each step of the last pass; zero once every particle failed."""
    history: FloatArray
    """Steps x rows x particles: the leading rows of each particle's past, if it is kept."""

    @classmethod
    def of(cls, process: Process, parameters: FloatArray, size: int, kept: int = 0) -> "Workspace":
        particles = np.zeros((process.rows, size))
        particles[FIRST_PARAMETER : FIRST_PARAMETER + parameters.size] = parameters[:, None]
        steps = process.counts.size
        return cls(
            particles,
            np.empty((process.work_rows, size)),
            np.empty(size),
            np.empty(size),
            np.empty(size + 1, np.int64),
            np.empty(steps),
            np.empty((steps, kept, size)),
        )


@reduction
def _sum_and_squares(values: FloatArray) -> tuple[float, float]:
    total = squares = 0.0
    for i in range(values.size):
        total += values[i]
        squares += values[i] * values[i]
    return total, squares


@kernel
def _normalise(log_weights: FloatArray, weights: FloatArray) -> tuple[float, float]:
    """Scale the weights to a mean of one. Returns their old log mean and the effective size."""
    highest = -math.inf
    for i in range(weights.size):
        if log_weights[i] > highest:
            highest = log_weights[i]
    if not math.isfinite(highest):
        return -math.inf, 0.0
    for i in range(weights.size):
        # A particle whose density could not be computed has failed.
        weights[i] = exp(log_weights[i] - highest) if log_weights[i] <= highest else 0.0
    total, squares = _sum_and_squares(weights)
    log_mean, factor = highest + math.log(total / weights.size), weights.size / total
    for i in range(weights.size):
        log_weights[i] -= log_mean
        weights[i] *= factor
    return log_mean, total * total / squares


@kernel
def _choose_ancestors(weights: FloatArray, offset: float, ancestors: IntArray) -> None:
    """Systematic resampling without branches: mark where each family begins, then fill."""
    size = weights.size
    for i in range(size):
        ancestors[i] = 0
    for i in range(size):
        begins = min(int(offset), size) if weights[i] > 0.0 else size
        ancestors[begins] = i
        offset += weights[i]
    for i in range(1, size):
        ancestors[i] = max(ancestors[i], ancestors[i - 1])


@kernel
def _all_alike(values: FloatArray) -> bool:
    """As parameters are, outside IF2."""
    if values[0] != values[-1]:
        return False
    unlike = 0
    for i in range(values.size):
        unlike += values[i] != values[0]
    return unlike == 0


@kernel
def _inherit(rows: FloatArray, ancestors: IntArray, spare: FloatArray) -> None:
    for row in range(rows.shape[0]):
        values = rows[row]
        if _all_alike(values):
            continue
        for i in range(spare.size):
            spare[i] = values[np.uint64(ancestors[i])]
        for i in range(spare.size):
            values[i] = spare[i]


@kernel
def _walk(space: Workspace, sd: FloatArray, random_state: RandomState) -> None:
    noise = space.weights
    for k in range(sd.size):
        if sd[k] > 0.0:
            fill_normal(random_state, noise)
            values, size = space.particles[FIRST_PARAMETER + k], sd[k]
            for i in range(noise.size):
                values[i] += size * noise[i]


@kernel
def _apply_priors(space: Workspace, priors: Priors, random_state: RandomState) -> None:
    log_weights = space.log_weights
    for i in range(log_weights.size):
        log_weights[i] = 0.0
    for k in range(priors.mean.size):
        values, mean, sd = space.particles[FIRST_PARAMETER + k], priors.mean[k], priors.sd[k]
        if priors.drawn[k]:
            fill_normal(random_state, values)
            mean, sd = priors.proposal_mean[k], priors.proposal_sd[k]
            for i in range(values.size):
                values[i] = mean + sd * values[i]
        elif sd < math.inf:
            for i in range(values.size):
                log_weights[i] -= 0.5 * ((values[i] - mean) / sd) ** 2


@kernel
def _correct_proposal(space: Workspace, priors: Priors, share: float) -> None:
    """Weight by a share of prior / proposal. All at once, resampling would undo the proposal."""
    log_weights = space.log_weights
    for k in range(priors.mean.size):
        if priors.drawn[k] and priors.sd[k] > 0.0:
            values = space.particles[FIRST_PARAMETER + k]
            mean, per_sd = priors.mean[k], 1.0 / priors.sd[k]
            centre, per_width = priors.proposal_mean[k], 1.0 / priors.proposal_sd[k]
            constant = math.log(per_sd / per_width)
            for i in range(values.size):
                prior, proposal = (values[i] - mean) * per_sd, (values[i] - centre) * per_width
                log_weights[i] += share * (constant + 0.5 * (proposal * proposal - prior * prior))


@entry_point
def filter_pass(
    process: Process,
    priors: Priors,
    walk_sd: FloatArray,
    walk_every_step: bool,
    space: Workspace,
    random_state: RandomState,
) -> float:
    """Filter the season and return its log-likelihood, with the priors' penalty added.

    The particles are left as an unweighted sample. If every one fails, the result is minus
    infinity and `space.effective` is zero from that step on.
    """
    steps, size = process.counts.size, space.weights.size
    counted = 0
    for survey in range(steps):
        space.effective[survey] = 0.0
        counted += not math.isnan(process.counts[survey])
    loglik = 0.0
    for survey in range(steps):
        if survey == 0 or walk_every_step:
            _walk(space, walk_sd, random_state)
        if survey == 0:
            _apply_priors(space, priors, random_state)
        step(
            process,
            survey,
            walk_every_step,
            space.particles,
            space.work,
            random_state,
            space.log_weights,
        )
        if not math.isnan(process.counts[survey]):
            _correct_proposal(space, priors, 1.0 / counted)
        for row in range(space.history.shape[1]):
            for i in range(size):
                space.history[survey, row, i] = space.particles[row, i]
        log_mean, space.effective[survey] = _normalise(space.log_weights, space.weights)
        loglik += log_mean
        if loglik == -math.inf:
            break
        if space.effective[survey] < _RESAMPLE_BELOW * size or survey == steps - 1:
            _choose_ancestors(space.weights, uniform(random_state), space.ancestors)
            _inherit(space.particles, space.ancestors, space.weights)
            for past in range(survey + 1):
                _inherit(space.history[past], space.ancestors, space.weights)
            for i in range(size):
                space.log_weights[i] = 0.0
    return loglik
