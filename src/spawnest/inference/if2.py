"""Maximum likelihood by iterated filtering, with the IF2 algorithm (Ionides and others 2015).

Each particle has its own parameter values, which take a random walk. The particle filter keeps the
values that explain the counts well, and those values start the next pass. The random walk gets
smaller with each pass, so the particles converge on the maximum of the likelihood.
"""

import math
from dataclasses import dataclass

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.fast_math.draws import new_random_state
from spawnest.inference.effort import Controls
from spawnest.inference.filter_pass import Workspace, filter_pass
from spawnest.inference.model_interface import FIRST_PARAMETER, Problem


@dataclass(frozen=True)
class Search:
    """The record of one IF2 search.

    An iteration in which every particle fails has a log-likelihood of minus infinity, and does not
    change the parameters.
    """

    trace: FloatArray
    """The mean of the particles' parameters after each iteration: iterations x parameters."""
    logliks: FloatArray
    """The log-likelihood of each iteration.

    It includes the effect of the random walk. To compare searches, use `rescoring.rescore`.
    """

    @property
    def end(self) -> FloatArray:
        """The search's result: the mean of the last third of the trace, which reduces its noise."""
        point: FloatArray = self.trace[-math.ceil(len(self.trace) / 3) :].mean(axis=0)
        return point


def search(
    problem: Problem,
    start: FloatArray,
    controls: Controls,
    rng: np.random.Generator,
    *,
    hold_escapement: bool = False,
) -> Search:
    """Run one IF2 search for the maximum likelihood from `start`, and return its record.

    With `hold_escapement`, log escapement stays at its starting value, as a profile requires.
    """
    process = problem.process
    walk_sd = controls.walk * problem.scale
    if problem.walk_every_step:
        walk_sd /= math.sqrt(process.counts.size)
    if hold_escapement:
        walk_sd[0] = 0.0
    space, random_state = Workspace.of(process, start, controls.particles), new_random_state(rng)
    parameters = space.particles[FIRST_PARAMETER : FIRST_PARAMETER + start.size]
    last_good = parameters.copy()
    trace, logliks = np.empty((controls.iterations, start.size)), np.empty(controls.iterations)
    for iteration, cooled in enumerate(np.geomspace(1, controls.cooling, controls.iterations)):
        logliks[iteration] = filter_pass(
            process, problem.priors, cooled * walk_sd, problem.walk_every_step, space, random_state
        )
        if math.isfinite(logliks[iteration]):
            last_good[:] = parameters
        else:
            parameters[:] = last_good
        trace[iteration] = parameters.mean(axis=1)
    if hold_escapement:
        trace[:, 0] = start[0]
    return Search(trace, logliks)
