"""Simulate many years of runs and surveys, as Holt (2006, chapter 3) does.

The axes of the arrays are trials, years and, for counts, surveys. The defaults are the baseline
scenario of the thesis.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spawnest.arrays import BoolArray, FloatArray
from spawnest.data.lognormal import log_sd
from spawnest.design.trend_tests import yearly_rate
from spawnest.models.curves import mixture_run
from spawnest.models.fish_days import fish_days_of_runs

Rng = np.random.Generator
Four = tuple[float, float, float, float]
FIRST_SHARE = 0.3
"""The share of the fish that arrive in the first of the two pulses."""
FEWEST_SURVEYS = {"peak": 1, "mean": 2, "trapezoid": 3, "hilborn": 5}
_LEAST_TIMING = np.array([-np.inf, 0.0, 2.0, 2.0])


@dataclass(frozen=True)
class Stream:
    """The settings of a simulated stream: its run, its trend and the errors of its surveys."""

    escapement: float = 500.0
    decline: float = 0.4
    """The share of the run that is lost in ten years."""
    timing: Four = (301.8, 12.4, 4.7, 5.7)
    """The first pulse's mean day, the days until the second, and each one's standard deviation."""
    timing_sd: Four = (6.7, 5.6, 2.9, 2.4)
    """The standard deviation of each of those four values between years."""
    redraw_timing: bool = False
    """Whether a lag under 0 or a spread under 2 days is drawn again, or set to that limit."""
    survey_life: float = 12.8
    survey_life_cv: float = 0.2
    """The CV of the error in the survey life that the trapezoid uses. Each year has a new error."""
    true_life_cv: float = 0.0
    """The CV of the true survey life between years. The methods do not know this variation."""
    detection: float = 0.865
    exact_counts: bool = False
    """Whether each count equals the number of fish present, without any error."""
    count_cv: float = 0.0
    """The CV of detection between surveys, which adds to the Poisson noise of the counts."""
    run_cv: float = 0.0
    """The CV of escapement around its trend."""

    def peak_day(self) -> float:
        """Return the day on which most fish are present, on average over many years."""
        timing = self.draw_timing((2000,), np.random.default_rng(0))
        days = np.arange(np.floor(self.timing[0]) - 30, self.timing[0] + 150)
        present = mixture_run(days, timing, self.survey_life, FIRST_SHARE).mean(axis=0)
        return float(days[present.argmax()])

    def draw_timing(self, shape: tuple[int, ...], rng: Rng) -> FloatArray:
        """Return random values of `timing`, with the given shape plus a last axis of four."""
        timing = rng.normal(self.timing, self.timing_sd, (*shape, 4))
        while self.redraw_timing and (low := timing < _LEAST_TIMING).any():
            timing = np.where(low, rng.normal(self.timing, self.timing_sd, timing.shape), timing)
        return np.asarray(np.maximum(timing, _LEAST_TIMING))


def arrival_moments(timing: Sequence[float]) -> tuple[float, float]:
    """Return the mean and standard deviation of the arrival day, over both pulses together."""
    start, lag, first, second = timing
    later = 1 - FIRST_SHARE
    variance = FIRST_SHARE * first**2 + later * second**2 + FIRST_SHARE * later * lag**2
    return start + later * lag, variance**0.5


def _around_one(cv: float, shape: tuple[int, ...], rng: Rng) -> FloatArray:
    """Return lognormal random factors with a mean of one and the given CV."""
    sd = log_sd(cv)
    return rng.lognormal(-(sd**2) / 2, sd, shape)


@dataclass(frozen=True)
class Runs:
    """The simulated runs of one stream, for every trial and year."""

    stream: Stream
    escapement: FloatArray
    timing: FloatArray
    assumed_life: FloatArray
    true_life: FloatArray

    @classmethod
    def draw(cls, stream: Stream, trials: int, years: int, rng: Rng) -> "Runs":
        """Return random runs for `trials` independent series of `years` years."""
        shape = (trials, years)
        trend = stream.escapement * np.exp(yearly_rate(stream.decline) * np.arange(years))
        life = stream.survey_life * (1 + stream.survey_life_cv * rng.standard_normal(shape))
        escapement = trend * _around_one(stream.run_cv, shape, rng)
        timing = stream.draw_timing(shape, rng)
        true_life = stream.survey_life * _around_one(stream.true_life_cv, shape, rng)
        return cls(stream, escapement, timing, life.clip(1), true_life)

    def where(self, chosen: BoolArray) -> "Runs":
        """Return the chosen runs, as the years of one trial."""
        arrays = self.escapement, self.timing, self.assumed_life, self.true_life
        return Runs(self.stream, *(values[chosen][None] for values in arrays))

    def count(self, days: FloatArray, rng: Rng) -> FloatArray:
        """Return simulated counts on the given days (Holt's equation 25). All may be zero."""
        stream = self.stream
        shares = mixture_run(days, self.timing, self.true_life[..., None], FIRST_SHARE).clip(0)
        present = self.escapement[..., None] * shares
        if stream.exact_counts:
            return np.asarray(present.round())
        seen = stream.detection * _around_one(stream.count_cv, present.shape, rng)
        return np.asarray(rng.poisson(seen * present), float)

    def new_carcasses(self, days: FloatArray, gap: float, recovery: float, rng: Rng) -> FloatArray:
        """Return simulated counts of the fish that died in the `gap` days before each survey.

        The share that is found varies between years as the survey life does.
        """
        died = mixture_run(days - self.true_life[..., None], self.timing, gap, FIRST_SHARE).clip(0)
        found = (recovery * _around_one(self.stream.true_life_cv, self.escapement.shape, rng)).clip(
            0, 1
        )
        noise = _around_one(self.stream.count_cv, died.shape, rng)
        return np.asarray(rng.poisson((self.escapement * found)[..., None] * died * noise), float)

    def index(self, method: str, days: FloatArray, counts: FloatArray) -> FloatArray:
        """Return the `peak`, `mean` or `trapezoid` index by year (Holt's equations 26 to 31)."""
        present = counts / self.stream.detection
        if method == "trapezoid":
            return fish_days_of_runs(days, present, self.assumed_life) / self.assumed_life
        return np.asarray(present.max(axis=-1) if method == "peak" else present.mean(axis=-1))


def with_half_a_fish(counts: FloatArray) -> FloatArray:
    """Return the counts with half a fish added to the middle survey of each year without fish.

    The trend test takes the logarithm of each year's index, so an index must not be zero.
    """
    filled = counts.copy()
    filled[~counts.any(axis=-1), counts.shape[-1] // 2] = 0.5
    return filled


def pick_each_year(indices: Sequence[FloatArray], rng: Rng) -> FloatArray:
    """Return, for each trial and year, the index from a randomly chosen schedule."""
    choice = rng.integers(len(indices), size=indices[0].shape)
    return np.asarray(np.take_along_axis(np.array(indices), choice[None], axis=0)[0])
