"""The model of Simonis and Caldwell (2017), equations 4 to 8, exactly as written.

Each day some fish die (binomial), then others arrive (negative binomial); counts are binomial.
Rates are taken at the start of the day, and the stream is empty on the start date.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.season_data import SeasonData
from spawnest.inference.model_interface import register_step
from spawnest.models.simonis2017.step import ROWS, TURN, WORK_ROWS, YEAR, step
from spawnest.models.timeline import Timeline


@dataclass(frozen=True)
class Parameters2017:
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


class Model2017(NamedTuple):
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

    def encode(self, memo: Parameters2017) -> FloatArray:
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


register_step(Model2017, step)


def model_2017(season: SeasonData, start: float, also_on: FloatArray | None = None) -> Model2017:
    """The model for a season whose stream is empty on day `start`. Counts are whole fish."""
    timeline = Timeline.of(season, also_on)
    return Model2017(
        timeline.spread(np.round(season.counts), np.nan),
        timeline.spread(season.seen_share, 1.0),
        np.concatenate([[start], timeline.days]),
        float(max(season.days[-1], start + 1)),
    )
