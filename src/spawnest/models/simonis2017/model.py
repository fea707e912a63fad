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
    """The parameters of the 2017 model, named as in the paper.

    `theta` is the negative binomial size of daily arrivals (equation 6). `a0`, `a1` and `a2` define
    the arrival curve (equation 5), `mu0` and `mu1` the mortality (7), and `rho` is detection (4).
    """

    theta: float
    a0: float
    a1: float
    a2: float
    mu0: float
    mu1: float
    rho: float

    def arrival_rate(self, day: FloatArray) -> FloatArray:
        """Return the expected number of fish that arrive on each given day of the year."""
        return np.exp(self.a0 + self.a1 * np.cos(TURN * day) + self.a2 * np.sin(TURN * day))

    def mortality(self, day: FloatArray) -> FloatArray:
        """Return the mortality rate, per fish per day, on each given day of the year."""
        return self.mu0 + self.mu1 * day / YEAR


class Model2017(NamedTuple):
    """The 2017 model together with the surveys of one season."""

    counts: FloatArray
    seen_share: FloatArray
    days: FloatArray
    """The start date, followed by the day of each step, as days of the year."""
    last_day: float
    """Particles store mortality as two values: one on the start date, and one on this day."""
    guided: bool = False
    """Whether the filter is guided, so that it uses the next count, or is a bootstrap filter."""
    rows: int = ROWS
    work_rows: int = WORK_ROWS

    def encode(self, published: Parameters2017) -> FloatArray:
        """Return the paper's parameters in the form that the particles use, `step.PARAMETERS`."""
        from scipy.special import i0e

        sharpness = math.hypot(published.a1, published.a2)
        area = published.a0 + sharpness + math.log(YEAR * i0e(sharpness))
        ends = published.mortality(np.array([self.days[0], self.last_day]))
        with np.errstate(divide="ignore"):
            logs = np.log([sharpness, published.theta, *ends])
        return np.array([area, math.atan2(published.a2, published.a1) / TURN, *logs])

    def survey_life(self, parameters: FloatArray) -> float:
        """Return the mean survey life in days: one over the mortality on the run's peak day."""
        ends = np.exp(parameters[-2:])
        return float(1 / np.interp(parameters[1], [self.days[0], self.last_day], ends))


register_step(Model2017, step)


def model_2017(season: SeasonData, start: float, also_on: FloatArray | None = None) -> Model2017:
    """Return the 2017 model for a season whose stream is empty on day `start`.

    Counts are rounded to whole fish. The filter also stops on the days `also_on`.
    """
    timeline = Timeline.of(season, also_on)
    return Model2017(
        timeline.at_each_step(np.round(season.counts), np.nan),
        timeline.at_each_step(season.seen_share, 1.0),
        np.concatenate([[start], timeline.days]),
        float(max(season.days[-1], start + 1)),
    )
