"""The likelihood of every escapement, from one set of simulated runs.

Live counts depend on escapement, survey life and detection only through their product. We call its
log the *level*: it is log escapement if the stated life and detection are right. The *gap* is the
level minus log escapement. Carcasses depend on escapement alone. So the likelihood is a curve over
the level, or with carcasses a surface over the level and log escapement. `shared_runs.py` estimates
it on a grid, and this module interpolates it.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.inference.model_interface import FIRST_PARAMETER, Problem
from spawnest.inference.particle_filter import Score
from spawnest.models.default.model import DETECTION, LIFE, DefaultModel
from spawnest.models.default.step import OVERCOUNT_SD

OF_LIFE, OF_DETECTION = LIFE - FIRST_PARAMETER, DETECTION - FIRST_PARAMETER
"""The places of the two parameters that make the gap."""
_FALL_OFF_GRID = 10.0
"""No run came near a value that is off the grid, so the log-likelihood falls there at this rate."""
_FINER = np.linspace(-1, 1, 41)


class GapPrior(NamedTuple):
    """The prior standard deviations of log survey life and of log detection."""

    life: float
    detection: float

    @classmethod
    def of(cls, problem: Problem) -> "GapPrior":
        model = cast(DefaultModel, problem.process)
        return cls(float(problem.priors.sd[OF_LIFE]), float(model.detection_cv.max()))

    @property
    def variance(self) -> float:
        return self.life**2 + self.detection**2


def _interpolate(grid: FloatArray, table: FloatArray, values: FloatArray) -> FloatArray:
    """Interpolate the last axis of `table` at `values`, by a cubic through the four nearest points.

    The grid is evenly spaced. A value that is off the grid gets the result of its nearest end.
    """
    place = ((values - grid[0]) / (grid[1] - grid[0])).clip(0, grid.size - 1)
    at = place.astype(int).clip(1, grid.size - 3)
    x = place - at
    outer = (table[..., at + 2] * (x + 1) - table[..., at - 1] * (x - 2)) * x * (x - 1) / 6
    inner = (table[..., at] * (x - 1) - table[..., at + 1] * x) * (x + 1) * (x - 2) / 2
    return np.asarray(outer + inner)


def _distance_from(grid: FloatArray, values: FloatArray) -> FloatArray:
    return np.asarray(np.abs(values - values.clip(grid[0], grid[-1])))


@dataclass(frozen=True)
class GridLikelihood:
    """One season's likelihood on a grid, and some runs from its posterior."""

    problem: Problem
    proposals: FloatArray
    """The mean and the sd of the proposal distribution of the level, and then of the shortfall."""
    levels: FloatArray
    log_fish: FloatArray
    """The grid of log escapement. It is empty for a season without carcasses."""
    highest: float
    """The log of the factor that was taken out of `likelihoods`."""
    smallest_ess: float
    likelihoods: FloatArray
    """Each replicate's likelihood: replicates x levels x log escapements (or x 1)."""
    present: FloatArray
    parameters: FloatArray
    """The fish present (runs x steps) and the parameters (runs x parameters) of the runs."""

    @cached_property
    def _table(self) -> FloatArray:
        """The log of the replicates' mean likelihood, followed by each one's ratio to that mean."""
        mean = self.likelihoods.mean(axis=0, dtype=float).clip(1e-30)
        return np.concatenate([[np.log(mean)], self.likelihoods / mean])

    def _at(self, log_fish: float, gaps: FloatArray, rows: int | None = None) -> FloatArray:
        """Return the first `rows` of the table at each gap, with the prior of escapement added."""
        table, fish, levels = self._table[:rows], np.array([log_fish]), log_fish + gaps
        beyond = _distance_from(self.levels, levels)
        if self.log_fish.size:
            table = _interpolate(self.log_fish, table, fish)
            beyond += _distance_from(self.log_fish, fish)
        found = _interpolate(self.levels, table[..., 0], levels)
        overcount = max(cast(DefaultModel, self.problem.process).log_fewest_fish - log_fish, 0.0)
        found[0] += self.highest - _FALL_OFF_GRID * beyond - 0.5 * (overcount / OVERCOUNT_SD) ** 2
        return found

    def score(self, parameters: FloatArray) -> Score:
        """Return the log-likelihood plus the log prior, as a filter would estimate it."""
        priors = self.problem.priors
        gap = parameters[OF_LIFE] - priors.mean[OF_LIFE]
        gap += GapPrior.of(self.problem).detection * parameters[OF_DETECTION]
        found = self._at(parameters[0], np.array([gap]))[:, 0]
        loglik, ratios = float(found[0]) + priors.penalty(parameters), found[1:]
        errors = (ratios - ratios.mean()) / math.sqrt(ratios.size * (ratios.size - 1))
        return Score(loglik, float(np.linalg.norm(errors)), self.smallest_ess, errors=errors)

    def best_at(self, log_escapement: float) -> FloatArray:
        """Return the parameters that have the highest score at this escapement."""
        prior, slope = GapPrior.of(self.problem), 0.0
        if prior.variance:
            gaps = np.append(self.levels - log_escapement, 0)
            width = min(self.levels[1] - self.levels[0], 4 * math.sqrt(prior.variance))
            for _ in range(2):
                scores = self._at(log_escapement, gaps, 1)[0] - gaps**2 / (2 * prior.variance)
                gap = gaps[scores.argmax()]
                gaps, slope = gap + width * _FINER, gap / prior.variance
        best = self.parameters.mean(axis=0, dtype=float)
        # The likeliest way to make a gap divides it in proportion to the two variances.
        life = self.problem.priors.mean[OF_LIFE] + slope * prior.life**2
        best[[0, OF_LIFE, OF_DETECTION]] = log_escapement, life, slope * prior.detection
        return np.asarray(best)
