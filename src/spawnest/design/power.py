"""Power analysis: the probability that a survey design detects a decline in a given stream."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.lognormal import log_sd
from spawnest.design.simulated_surveys import (
    FEWEST_SURVEYS,
    FIRST_SHARE,
    Runs,
    Stream,
    arrival_moments,
    with_half_a_fish,
)
from spawnest.design.trend_tests import Trends, yearly_rate
from spawnest.parallel import stop_if_asked
from spawnest.seeds import generator

INDICES = ("peak", "mean", "trapezoid")
CENSUS = "census"
"""The method name for a count of every fish. No survey design can have more power."""
GOAL, TRIALS, MOST_YEARS = 0.8, 2000, 30
SURVEYS, SPACINGS = tuple(range(1, 11)), (4, 7, 10, 14, 21)


@dataclass(frozen=True)
class Question:
    """The settings of a power analysis: the run, the surveys' errors and the trend test.

    The defaults describe the coho run of Holt (2006). Unlike in that thesis, detection varies
    between surveys, and the true survey life varies between years.
    """

    escapement: float = 500.0
    """The expected number of fish in the first year."""
    spread: float = 8.0
    """The standard deviation of the arrival days within one year, in days."""
    timing_sd: float = 8.0
    """The standard deviation of the mean arrival day between years, in days."""
    survey_life: float = 12.8
    survey_life_cv: float = 0.2
    """The CV of the true survey life between years."""
    detection: float = 0.865
    count_cv: float = 0.25
    """The CV of detection between surveys. Its default comes from the default model's prior."""
    run_cv: float = 0.0
    """The CV of escapement around its trend."""
    decline: float = 0.4
    """The share of the run that is really lost in ten years."""
    threshold: float = 0.0
    """The test must show that the ten-year decline is greater than this share."""
    risk: float = 0.2
    """The accepted probability of a false alarm (the test's significance level)."""
    years: int = 10
    mean_day: float = 310.0
    """The mean arrival day over all years, as a day of the year."""
    stated_cv: float = 0.0
    """The CV of the error in the stated survey life times detection. All years share that error."""

    @property
    def peak_day(self) -> float:
        """The day of the year on which most fish are usually present."""
        return self.mean_day + self.survey_life / 2

    def stream(self) -> Stream:
        """Return the stream to simulate: Holt's two pulses, scaled to this spread and mean day."""
        holt, later = Stream(), 1 - FIRST_SHARE
        stretch = self.spread / arrival_moments(holt.timing)[1]
        lag, first, second = (stretch * days for days in holt.timing[1:])
        lag_sd, first_sd, second_sd = (stretch * days for days in holt.timing_sd[1:])
        lag_sd = min(lag_sd, self.timing_sd / later)
        start_sd = math.sqrt(max(self.timing_sd**2 - (later * lag_sd) ** 2, 0))
        return Stream(
            self.escapement,
            self.decline,
            (self.mean_day - later * lag, lag, first, second),
            (start_sd, lag_sd, first_sd, second_sd),
            survey_life=self.survey_life,
            survey_life_cv=0,
            true_life_cv=self.survey_life_cv,
            detection=self.detection,
            count_cv=self.count_cv,
            run_cv=self.run_cv,
        )


@dataclass(frozen=True)
class Answer:
    """The power of one survey design with one method."""

    surveys: int | None
    spacing: float | None
    """The days between surveys. It and `surveys` are None for a census and for past schedules."""
    method: str
    power: float
    power_se: float
    years_needed: int | None
    """The years of surveys that give a power of `GOAL`, if the decline continues at the same rate.

    It is None if more years are needed than were simulated.
    """
    season_error: float | None
    """The root mean square of log(estimate / escapement). An index has none."""
    carcass_recovery: float | None = None
    known_seasons: int | None = None
    """The share of the carcasses that is found, and the years with a weir, for a fitted model."""


class Trials:
    """One set of simulated runs, on which every survey design is tested."""

    def __init__(self, question: Question, seed: int) -> None:
        self.question, self.seed = question, seed
        self.most_years = max(question.years, MOST_YEARS)
        self.runs = Runs.draw(question.stream(), TRIALS, self.most_years, generator(seed, "power"))
        errors = generator(seed, "power", "stated").standard_normal((TRIALS, 1))
        self.stated_error = np.exp(log_sd(question.stated_cv) * errors)
        """The true survey life times detection over the stated one, in each trial."""

    def power(self, index: FloatArray, years: int) -> float:
        """Return the share of trials that detect the decline in the first `years` of `index`."""
        rate, risk = yearly_rate(self.question.threshold), self.question.risk
        return float(Trends.of(index[:, :years]).alarms(rate, "calibrated", risk).mean())

    def answer(
        self, method: str, index: FloatArray, surveys: int | None, spacing: float | None
    ) -> Answer:
        """Return the power and the years needed, for one method's index (trials x years)."""
        years, error = self.question.years, None
        power = self.power(index, years)
        enough = (n for n in range(3, self.most_years + 1) if self.power(index, n) >= GOAL)
        if method not in ("peak", "mean", CENSUS):
            error = math.sqrt(np.mean(np.log(index / self.runs.escapement)[:, :years] ** 2))
        se = math.sqrt(power * (1 - power) / TRIALS)
        return Answer(surveys, spacing, method, power, se, next(enough, None), error)

    def _indices(self, days: FloatArray, *name: str | float) -> Mapping[str, FloatArray]:
        """Simulate counts on the given days, and return each method's index (trials x years)."""
        days = np.broadcast_to(days, (*self.runs.escapement.shape, days.shape[-1]))
        counts = with_half_a_fish(self.runs.count(days, generator(self.seed, "power", *name)))
        return {
            method: self.runs.index(method, days, counts) * self.stated_error for method in INDICES
        }

    def census(self) -> Answer:
        """Return the power when every fish is counted."""
        return self.answer(CENSUS, self.runs.escapement, None, None)

    def even_days(self, number: int, spacing: float) -> FloatArray:
        """Return the days of evenly spaced surveys: trials x years x surveys.

        The surveys are centred on the usual peak day. As in Holt (2006), each year's schedule is
        moved at random by up to three days.
        """
        shift = generator(self.seed, "power", "slip").integers(-3, 4, self.runs.escapement.shape)
        centre = self.question.peak_day + shift[..., None]
        return np.asarray(centre + spacing * (np.arange(number) - (number - 1) / 2))

    def even_designs(self, surveys: Iterable[int], spacings: Sequence[float]) -> Iterator[Answer]:
        """Yield the power of each index, for each number and spacing of evenly spaced surveys."""
        for number, spacing in product(surveys, spacings):
            stop_if_asked()
            if number == 1 and spacing != spacings[0]:
                continue
            days = self.even_days(number, spacing)
            for method, index in self._indices(days, number, float(spacing)).items():
                if number >= FEWEST_SURVEYS[method]:
                    yield self.answer(method, index, number, spacing if number > 1 else None)

    def own_schedules(self, schedules: Sequence[FloatArray]) -> dict[str, FloatArray]:
        """Return each method's index when each year uses one of `schedules`, chosen at random."""
        rng, shape = generator(self.seed, "power", "own"), self.runs.escapement.shape
        choice = rng.integers(len(schedules), size=shape)
        found = {method: np.empty(shape) for method in INDICES}
        for place in np.unique(choice):
            runs, own = self.runs.where(chosen := choice == place), schedules[place]
            days = np.broadcast_to(own, (*runs.escapement.shape, own.size))
            counts = with_half_a_fish(runs.count(days, rng))
            for method, index in found.items():
                index[chosen] = runs.index(method, days, counts)[0]
        return {method: index * self.stated_error for method, index in found.items()}


def cheapest(answers: Iterable[Answer]) -> Answer | None:
    """Return the design with the fewest surveys whose power is at least `GOAL`, or None.

    A design without a weir comes first. Among equally cheap ones, that with the most power wins.
    """
    enough = [answer for answer in answers if answer.surveys and answer.power >= GOAL]
    return min(enough, key=lambda a: (a.known_seasons or 0, a.surveys, -a.power), default=None)
