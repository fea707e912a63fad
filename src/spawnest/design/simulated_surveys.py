"""Years of runs and of surveys, as Holt (2006, chapter 3) simulates them.

Arrays are trials x years, and then surveys. The defaults are the thesis's baseline.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.lognormal import log_sd
from spawnest.design.trend_tests import yearly_rate
from spawnest.models.curves import mixture_run
from spawnest.models.fish_days import fish_days_of_runs

Rng = np.random.Generator
Four = tuple[float, float, float, float]
FIRST_SHARE = 0.3
FEWEST_SURVEYS = {"peak": 1, "mean": 2, "trapezoid": 3, "hilborn": 5}
_LEAST_TIMING = np.array([-np.inf, 0.0, 2.0, 2.0])


@dataclass(frozen=True)
class Stream:
    escapement: float = 500.0
    decline: float = 0.4
    """The share lost over ten years."""
    timing: Four = (301.8, 12.4, 4.7, 5.7)
    """The first pulse's mean day, the second's lag, and their spreads."""
    timing_sd: Four = (6.7, 5.6, 2.9, 2.4)
    redraw_timing: bool = False
    """A lag below 0 or a spread below 2 is drawn again; otherwise it is raised to that."""
    survey_life: float = 12.8
    survey_life_cv: float = 0.2
    """The error of the life that the trapezoid is given, drawn afresh each year."""
    true_life_cv: float = 0.0
    """How the real life varies between years, which no method is told."""
    detection: float = 0.865
    exact_counts: bool = False
    count_cv: float = 0.0
    """How detection varies between surveys, beyond Poisson noise."""
    run_cv: float = 0.0
    """How escapement varies between years around its trend."""

    def peak_day(self) -> float:
        """When most fish are present, on average over many years."""
        timing = self.draw_timing((2000,), np.random.default_rng(0))
        days = np.arange(np.floor(self.timing[0]) - 30, self.timing[0] + 150)
        present = mixture_run(days, timing, self.survey_life, FIRST_SHARE).mean(axis=0)
        return float(days[present.argmax()])

    def draw_timing(self, shape: tuple[int, ...], rng: Rng) -> FloatArray:
        timing = rng.normal(self.timing, self.timing_sd, (*shape, 4))
        while self.redraw_timing and (low := timing < _LEAST_TIMING).any():
            timing = np.where(low, rng.normal(self.timing, self.timing_sd, timing.shape), timing)
        return np.asarray(np.maximum(timing, _LEAST_TIMING))


def arrival_moments(timing: Sequence[float]) -> tuple[float, float]:
    """The mean and standard deviation of the day of arrival, over both pulses."""
    start, lag, first, second = timing
    later = 1 - FIRST_SHARE
    variance = FIRST_SHARE * first**2 + later * second**2 + FIRST_SHARE * later * lag**2
    return start + later * lag, variance**0.5


def _around_one(cv: float, shape: tuple[int, ...], rng: Rng) -> FloatArray:
    sd = log_sd(cv)
    return rng.lognormal(-(sd**2) / 2, sd, shape)


@dataclass(frozen=True)
class Runs:
    stream: Stream
    escapement: FloatArray
    timing: FloatArray
    assumed_life: FloatArray
    true_life: FloatArray

    @classmethod
    def draw(cls, stream: Stream, trials: int, years: int, rng: Rng) -> "Runs":
        shape = (trials, years)
        trend = stream.escapement * np.exp(yearly_rate(stream.decline) * np.arange(years))
        life = stream.survey_life * (1 + stream.survey_life_cv * rng.standard_normal(shape))
        escapement = trend * _around_one(stream.run_cv, shape, rng)
        timing = stream.draw_timing(shape, rng)
        true_life = stream.survey_life * _around_one(stream.true_life_cv, shape, rng)
        return cls(stream, escapement, timing, life.clip(1), true_life)

    def count(self, days: FloatArray, rng: Rng) -> FloatArray:
        """Equation 25. A year in which no survey saw a fish has only zeros."""
        stream = self.stream
        shares = mixture_run(days, self.timing, self.true_life[..., None], FIRST_SHARE).clip(0)
        present = self.escapement[..., None] * shares
        if stream.exact_counts:
            return np.asarray(present.round())
        seen = stream.detection * _around_one(stream.count_cv, present.shape, rng)
        return np.asarray(rng.poisson(seen * present), float)

    def index(self, method: str, days: FloatArray, counts: FloatArray) -> FloatArray:
        """`peak`, `mean` or `trapezoid` for every year at once: equations 26 to 31."""
        present = counts / self.stream.detection
        if method == "trapezoid":
            return fish_days_of_runs(days, present, self.assumed_life) / self.assumed_life
        return np.asarray(present.max(axis=-1) if method == "peak" else present.mean(axis=-1))


def with_half_a_fish(counts: FloatArray) -> FloatArray:
    """Zero has no logarithm, so a year without fish gets half of one on its middle survey."""
    filled = counts.copy()
    filled[~counts.any(axis=-1), counts.shape[-1] // 2] = 0.5
    return filled


def pick_each_year(indices: Sequence[FloatArray], rng: Rng) -> FloatArray:
    """For each year of each trial, the index from one of several schedules, at random."""
    choice = rng.integers(len(indices), size=indices[0].shape)
    return np.asarray(np.take_along_axis(np.array(indices), choice[None], axis=0)[0])
