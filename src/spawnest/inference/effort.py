"""The amount of computation that each effort level (quick, standard, thorough) spends on a fit."""

import math
from dataclasses import dataclass, replace
from typing import Literal

Effort = Literal["quick", "standard", "thorough"]
_KEPT_PER_CHAIN = 240


@dataclass(frozen=True)
class Controls:
    """The settings of the searches and the profile likelihood for one season."""

    starts: int
    """The number of IF2 searches, each from a different starting point."""
    particles: int
    """The number of particles in each IF2 iteration."""
    iterations: int
    """The IF2 iterations in one search. A profile point starts near its maximum, and uses half."""
    scoring_particles: int
    """The number of particles in each filter that estimates the likelihood where a search ended."""
    replicates: int
    """The number of such filters that are averaged."""
    shared_replicates: int
    """The independent estimates that are averaged, where one set of runs serves all escapements."""
    profile_points: int
    """The number of values of escapement in the profile's grid."""
    tolerance: float
    """The accepted Monte Carlo error of log escapement. The interval's limits may have twice it."""
    retries: int = 2
    """How many times a fit may repeat a stage with more work, when a convergence check fails."""
    start_spread: float = 1.0
    """The standard deviation of the starting points, in units of `Problem.scale`."""
    walk: float = 0.7
    """The standard deviation of IF2's random walk over its first iteration, in the same units."""
    cooling: float = 0.3
    """The fraction of that standard deviation that remains in the last iteration."""

    def with_particles_times(self, factor: int) -> "Controls":
        """Return these settings with `factor` times as many particles."""
        return replace(
            self,
            particles=factor * self.particles,
            scoring_particles=factor * self.scoring_particles,
        )


# The `controls` study shows that the searches converge early, and that the Monte Carlo error
# depends mostly on `scoring_particles`.
EFFORTS: dict[Effort, Controls] = {
    "quick": Controls(
        starts=4,
        particles=256,
        iterations=10,
        scoring_particles=1024,
        replicates=3,
        shared_replicates=4,
        profile_points=14,
        tolerance=0.05,
        retries=1,
    ),
    "standard": Controls(
        starts=10,
        particles=512,
        iterations=16,
        scoring_particles=4096,
        replicates=4,
        shared_replicates=6,
        profile_points=24,
        tolerance=0.02,
    ),
    "thorough": Controls(
        starts=24,
        particles=1024,
        iterations=32,
        scoring_particles=8192,
        replicates=8,
        shared_replicates=16,
        profile_points=32,
        tolerance=0.01,
    ),
}


@dataclass(frozen=True)
class PoolControls:
    """The settings of the two stages of the `pooled` method."""

    filters: int
    """The number of filters that draw a season's parameters near the pool's typical values.

    Half as many make the first draws, under a broad prior.
    """
    draws: int
    """The number of posterior draws that are kept for each season."""
    chains: int
    """The number of independent Markov chains in the Gibbs sampler."""
    sweeps: int
    """The iterations of each Markov chain, after a burn-in of a third as many."""
    fewest_effective: int
    """A season is drawn again if pooling leaves it a smaller effective sample size than this."""

    @property
    def kept(self) -> int:
        """Return the number of joint draws that a fit gives."""
        return self.chains * _KEPT_PER_CHAIN

    def schedule(self) -> list[bool]:
        """Return, for each iteration of a chain from the start of burn-in, whether it is kept."""
        step = math.ceil(self.sweeps / _KEPT_PER_CHAIN)
        return [at >= 0 and at % step == 0 for at in range(-self.sweeps // 3, self.sweeps)]


POOL_EFFORTS: dict[Effort, PoolControls] = {
    "quick": PoolControls(filters=6, draws=2048, chains=8, sweeps=240, fewest_effective=40),
    "standard": PoolControls(filters=14, draws=8192, chains=16, sweeps=480, fewest_effective=150),
    "thorough": PoolControls(filters=64, draws=16384, chains=32, sweeps=960, fewest_effective=400),
}
