"""The model of Simonis and Caldwell (2017), equations 4 to 8, exactly as written.

Each day some fish die (binomial), then others arrive (negative binomial); counts are binomial.
Rates are taken at the start of the day, and the stream is empty on the start date.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.model.fish_days import centre_of_counts, fish_days
from spawnest.model.memo_step import PARAMETERS, ROWS, TURN, WORK_ROWS, YEAR, step
from spawnest.model.process import (
    Priors,
    Problem,
    register_step,
)
from spawnest.model.timeline import Timeline
from spawnest.surveys.assumptions import SeasonData

LEAD_DAYS = 45
"""A fit starts with an empty stream this long before the first survey."""


@dataclass(frozen=True)
class MemoParameters:
    """The memo's own symbols: theta (equation 6), a0 to a2 (5), mu0 and mu1 (7), rho (4)."""

    theta: float
    a0: float
    a1: float
    a2: float
    mu0: float
    mu1: float
    rho: float

    def arrival_rate(self, day: FloatArray) -> FloatArray:
        return np.exp(self.a0 + self.a1 * np.cos(TURN * day) + self.a2 * np.sin(TURN * day))

    def mortality(self, day: FloatArray) -> FloatArray:
        return self.mu0 + self.mu1 * day / YEAR


class MemoRun(NamedTuple):
    """The 2017 model, bound to one season's surveys."""

    counts: FloatArray
    seen_share: FloatArray
    days: FloatArray
    """The start date, then the day of each step."""
    last_day: float
    """Mortality is held as its values on the start date and on this day."""
    guided: bool = False
    """Whether a step aims at its count, or is the bootstrap filter's."""
    rows: int = ROWS
    work_rows: int = WORK_ROWS

    def encode(self, memo: MemoParameters) -> FloatArray:
        """The memo's parameters in the form that particles hold."""
        from scipy.special import i0e

        sharpness = math.hypot(memo.a1, memo.a2)
        area = memo.a0 + sharpness + math.log(YEAR * i0e(sharpness))
        ends = memo.mortality(np.array([self.days[0], self.last_day]))
        with np.errstate(divide="ignore"):
            logs = np.log([sharpness, memo.theta, *ends])
        return np.array([area, math.atan2(memo.a2, memo.a1) / TURN, *logs])

    def survey_life(self, parameters: FloatArray) -> float:
        """The mean life that the mortality at the run's peak implies, in days."""
        ends = np.exp(parameters[-2:])
        return float(1 / np.interp(parameters[1], [self.days[0], self.last_day], ends))


register_step(MemoRun, step)


def memo_process(season: SeasonData, start: float, also_on: FloatArray | None = None) -> MemoRun:
    """The model for a season whose stream is empty on day `start`. Counts are whole fish."""
    timeline = Timeline.of(season, also_on)
    return MemoRun(
        timeline.spread(np.round(season.counts), np.nan),
        timeline.spread(season.seen_share, 1.0),
        np.concatenate([[start], timeline.days]),
        float(max(season.days[-1], start + 1)),
    )


def flat_priors() -> Priors:
    size = len(PARAMETERS)
    return Priors.of(np.zeros(size), np.full(size, np.inf), np.zeros(size, bool))


def memo_problem(season: SeasonData, also_on: FloatArray | None = None) -> Problem:
    """The 2017 model for a season that saw fish: detection is known, and mortality is fitted."""
    days, present = season.daily()
    life = season.survey_life if math.isfinite(season.survey_life) else 10.0
    centre, width = centre_of_counts(days, present)
    spread = max(width, 5.0)
    start = [
        math.log(fish_days(days, present, life) / life),
        centre - life / 2,
        -2 * math.log(TURN * spread),
        math.log(0.2),
        -math.log(life),
        -math.log(life),
    ]
    scale = [0.7, spread / 2, 0.5, 0.7, 0.7, 0.7]
    process = memo_process(season, days[0] - LEAD_DAYS, also_on)._replace(guided=True)
    return Problem(
        process, PARAMETERS, flat_priors(), np.array(start), np.array(scale), walk_every_step=True
    )
