"""IF2: maximum likelihood by iterated filtering (Ionides and others 2015).

Each particle carries its own parameters, which take a random walk. Filtering keeps those that
explain the counts, the survivors start the next pass, and the walk shrinks until the swarm has
settled on the maximum.
"""

import math
from dataclasses import dataclass

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.inference.effort import Controls
from spawnest.inference.filter_pass import Workspace, filter_pass
from spawnest.inference.model_interface import FIRST_PARAMETER, Problem
from spawnest.kernels.draws import new_random_state


@dataclass(frozen=True)
class Search:
    """The path of one search. A failed iteration has minus infinity and leaves the swarm be."""

    trace: FloatArray
    """Iterations x parameters: the swarm's mean after each."""
    logliks: FloatArray
    """These belong to the perturbed model: score the end point again before comparing."""

    @property
    def end(self) -> FloatArray:
        """The mean of the last third of the trace, which is steadier than its last point."""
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
    """Climb from `start`. With `hold_escapement`, climb in the other parameters only."""
    process = problem.process
    walk_sd = controls.walk * problem.scale
    if problem.walk_every_step:
        walk_sd /= math.sqrt(process.counts.size)
    if hold_escapement:
        walk_sd[0] = 0.0
    space, random_state = Workspace.of(process, start, controls.particles), new_random_state(rng)
    swarm = space.particles[FIRST_PARAMETER : FIRST_PARAMETER + start.size]
    last_good = swarm.copy()
    trace, logliks = np.empty((controls.iterations, start.size)), np.empty(controls.iterations)
    for iteration, cooled in enumerate(np.geomspace(1, controls.cooling, controls.iterations)):
        logliks[iteration] = filter_pass(
            process, problem.priors, cooled * walk_sd, problem.walk_every_step, space, random_state
        )
        if math.isfinite(logliks[iteration]):
            last_good[:] = swarm
        else:
            swarm[:] = last_good
        trace[iteration] = swarm.mean(axis=1)
    if hold_escapement:
        trace[:, 0] = start[0]
    return Search(trace, logliks)
