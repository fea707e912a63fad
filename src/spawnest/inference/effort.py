"""How hard inference works."""

from dataclasses import dataclass, replace
from typing import Literal

Effort = Literal["quick", "standard", "thorough"]


@dataclass(frozen=True)
class Controls:
    starts: int
    particles: int
    """In each IF2 iteration."""
    iterations: int
    """In a search from a scattered start. A profile point starts close, and takes half."""
    scoring_particles: int
    replicates: int
    """Filters that score each end point."""
    profile_points: int
    tolerance: float
    """The Monte Carlo error of log escapement to work for. Its limits may have twice as much."""
    retries: int = 2
    """How often a fit may redouble its work when one of its checks on itself fails."""
    start_spread: float = 1.0
    walk: float = 0.7
    """The random walk's size over one pass at the first iteration, in the problem's scale."""
    cooling: float = 0.3
    """The share of that size that is left at the last iteration."""

    def with_particles_times(self, factor: int) -> "Controls":
        return replace(
            self,
            particles=factor * self.particles,
            scoring_particles=factor * self.scoring_particles,
        )


# From the `controls` study: the searches settle early, and the scoring filters set the error.
EFFORTS: dict[Effort, Controls] = {
    "quick": Controls(
        starts=4,
        particles=256,
        iterations=10,
        scoring_particles=1024,
        replicates=3,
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
        profile_points=24,
        tolerance=0.02,
    ),
    "thorough": Controls(
        starts=24,
        particles=1024,
        iterations=32,
        scoring_particles=8192,
        replicates=8,
        profile_points=32,
        tolerance=0.01,
    ),
}


@dataclass(frozen=True)
class PoolControls:
    filters: int
    """Run on each season, to draw its parameters."""
    draws: int
    """Kept for each season."""
    chains: int
    sweeps: int
    """Of each chain, after a third as many that are thrown away."""
    fewest_effective: int
    """A season with fewer distinct draws left after pooling is drawn again."""


POOL_EFFORTS: dict[Effort, PoolControls] = {
    "quick": PoolControls(filters=20, draws=2048, chains=8, sweeps=240, fewest_effective=40),
    "standard": PoolControls(filters=80, draws=8192, chains=16, sweeps=480, fewest_effective=150),
    "thorough": PoolControls(filters=320, draws=16384, chains=32, sweeps=960, fewest_effective=400),
}
