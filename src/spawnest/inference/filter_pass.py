"""One pass of a particle filter through a season. IF2 and the profile likelihood both use it.

A particle is one simulated run of fish. The model moves the particles from survey to survey, and
each particle is weighted by the probability that it gives to the count. When a few particles hold
most of the weight, they are resampled. The product of the mean weights is an unbiased estimate of
the likelihood. If the parameters also take a random walk, the same pass is one iteration of IF2
(Ionides and others 2015).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spawnest.arrays import FloatArray, IntArray
from spawnest.fast_math.arithmetic import exp
from spawnest.fast_math.compiling import entry_point, kernel, reduction
from spawnest.fast_math.draws import RandomState, fill_normal, uniform
from spawnest.inference.model_interface import FIRST_PARAMETER, Priors, Process, step

_RESAMPLE_BELOW = 0.5
"""Particles are resampled when the effective sample size is below this fraction of their number.

Resampling more often would only add Monte Carlo error.
"""


class Workspace(NamedTuple):
    """All the arrays that a filter pass needs, so that compiled code allocates no memory."""

    particles: FloatArray
    work: FloatArray
    log_weights: FloatArray
    weights: FloatArray
    ancestors: IntArray
    effective: FloatArray
    """The effective sample size at each step of the last pass. It is 0 once all particles fail."""
    kept: IntArray
    """The rows of the particles that are recorded at every step."""
    history: FloatArray
    """Those rows as they were before each step's resampling: steps x rows x particles."""
    parents: IntArray
    """The particle that each one copied at each step. It is filled only if rows are kept."""

    @classmethod
    def of(
        cls, process: Process, parameters: FloatArray, size: int, kept: Sequence[int] = ()
    ) -> "Workspace":
        """Return a workspace for `size` particles that all start with the given parameters."""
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
            np.array(kept, np.int64),
            np.empty((steps, len(kept), size)),
            np.empty((steps, size if kept else 0), np.int64),
        )

    def paths(self, chosen: IntArray) -> FloatArray:
        """Return the kept rows of the `chosen` particles' ancestors: steps x rows x particles."""
        paths = np.empty((*self.history.shape[:2], chosen.size))
        for survey in reversed(range(len(paths))):
            chosen = self.parents[survey, chosen]
            paths[survey] = self.history[survey][:, chosen]
        return paths


@reduction
def _sum_and_squares(values: FloatArray) -> tuple[float, float]:
    """Return the sum of the values and the sum of their squares."""
    total = squares = 0.0
    for i in range(values.size):
        total += values[i]
        squares += values[i] * values[i]
    return total, squares


@kernel
def _normalise(log_weights: FloatArray, weights: FloatArray) -> tuple[float, float]:
    """Scale the weights to a mean of one, in place.

    Return the log of their mean before scaling, and the effective sample size.
    """
    highest = -math.inf
    for i in range(weights.size):
        if log_weights[i] > highest:
            highest = log_weights[i]
    if not math.isfinite(highest):
        return -math.inf, 0.0
    for i in range(weights.size):
        # A particle whose log weight is NaN fails this comparison, and gets a weight of zero.
        weights[i] = exp(log_weights[i] - highest) if log_weights[i] <= highest else 0.0
    total, squares = _sum_and_squares(weights)
    log_mean, factor = highest + math.log(total / weights.size), weights.size / total
    for i in range(weights.size):
        log_weights[i] -= log_mean
        weights[i] *= factor
    return log_mean, total * total / squares


@kernel
def _choose_ancestors(weights: FloatArray, offset: float, ancestors: IntArray) -> None:
    """Fill `ancestors` with the index of the particle that each new particle copies.

    This is systematic resampling. The weights have a mean of one, and `offset` is a uniform random
    number. To avoid branches, one loop marks where the copies of each particle begin, and another
    fills the places between the marks.
    """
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
def _all_equal(values: FloatArray) -> bool:
    """Return whether every particle has the same value. This is true of fixed parameters."""
    if values[0] != values[-1]:
        return False
    different = 0
    for i in range(values.size):
        different += values[i] != values[0]
    return different == 0


@kernel
def _copy_from_ancestors(rows: FloatArray, ancestors: IntArray, scratch: FloatArray) -> None:
    """Replace each particle's values in `rows` by those of its ancestor, in place."""
    for row in range(rows.shape[0]):
        values = rows[row]
        if _all_equal(values):
            continue
        for i in range(scratch.size):
            scratch[i] = values[np.uint64(ancestors[i])]
        for i in range(scratch.size):
            values[i] = scratch[i]


@kernel
def _perturb_parameters(space: Workspace, sd: FloatArray, random_state: RandomState) -> None:
    """Add normal noise to each particle's parameters. This is one step of IF2's random walk."""
    noise = space.weights
    for k in range(sd.size):
        if sd[k] > 0.0:
            fill_normal(random_state, noise)
            values, size = space.particles[FIRST_PARAMETER + k], sd[k]
            for i in range(noise.size):
                values[i] += size * noise[i]


@kernel
def _apply_priors(space: Workspace, priors: Priors, random_state: RandomState) -> None:
    """Start a pass by drawing the parameters that are integrated over, and setting the weights.

    Those parameters are drawn from their proposal distribution. The log prior density of the other
    parameters becomes each particle's first log weight.
    """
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
def _add_importance_weights(space: Workspace, priors: Priors, share: float) -> None:
    """Add the fraction `share` of the importance weight, log(prior / proposal), to each log weight.

    The correction is divided among the surveys. If it were all applied at the start, resampling
    would turn the draws back into draws from the prior.
    """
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
    """Run the particle filter through the season, and return the log-likelihood plus the log prior.

    The log prior is that of the parameters that are not drawn. `walk_sd` holds the standard
    deviation of IF2's random walk for each parameter, and is all zeros for an ordinary filter.

    After the pass, the particles in `space` have equal weights. If every particle fails at some
    step, the result is minus infinity and `space.effective` is zero from that step on.
    """
    steps, size = process.counts.size, space.weights.size
    counted = 0
    for survey in range(steps):
        space.effective[survey] = 0.0
        counted += not math.isnan(process.counts[survey])
    loglik = 0.0
    for survey in range(steps):
        if survey == 0 or walk_every_step:
            _perturb_parameters(space, walk_sd, random_state)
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
            _add_importance_weights(space, priors, 1.0 / counted)
        for at in range(space.kept.size):
            values, recorded = space.particles[space.kept[at]], space.history[survey, at]
            for i in range(size):
                recorded[i] = values[i]
        log_mean, space.effective[survey] = _normalise(space.log_weights, space.weights)
        loglik += log_mean
        if loglik == -math.inf:
            break
        resamples = space.effective[survey] < _RESAMPLE_BELOW * size or survey == steps - 1
        if resamples:
            _choose_ancestors(space.weights, uniform(random_state), space.ancestors)
            _copy_from_ancestors(space.particles, space.ancestors, space.weights)
            for i in range(size):
                space.log_weights[i] = 0.0
        parents = space.parents[survey]
        for i in range(parents.size):
            parents[i] = space.ancestors[i] if resamples else i
    return loglik
