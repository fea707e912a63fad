"""The chance that a schedule of surveys detects a decline, in a stream that the user describes."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.design.simulated_surveys import (
    FEWEST_SURVEYS,
    FIRST_SHARE,
    Runs,
    Stream,
    arrival_moments,
    pick_each_year,
    with_half_a_fish,
)
from spawnest.design.trend_tests import Trends, yearly_rate
from spawnest.seeds import generator

INDICES = ("peak", "mean", "trapezoid")
CENSUS = "census"
"""In place of a method: every fish is counted, which no survey can improve on."""
GOAL, TRIALS, MOST_YEARS = 0.8, 2000, 30
SURVEYS, SPACINGS = tuple(range(1, 11)), (4, 7, 10, 14, 21)


@dataclass(frozen=True)
class Question:
    """The run is Holt's (2006) coho run, but for `count_cv` and a life that really varies."""

    escapement: float = 500.0
    spread: float = 8.0
    """The standard deviation of one year's arrivals, in days."""
    timing_sd: float = 8.0
    """That of the mean day of arrival, between years."""
    survey_life: float = 12.8
    survey_life_cv: float = 0.2
    detection: float = 0.865
    count_cv: float = 0.25
    """The centre of the default model's prior."""
    run_cv: float = 0.0
    decline: float = 0.4
    threshold: float = 0.0
    risk: float = 0.2
    years: int = 10
    mean_day: float = 310.0

    @property
    def peak_day(self) -> float:
        return self.mean_day + self.survey_life / 2

    def stream(self) -> Stream:
        """Holt's two pulses, stretched to the spread and moved to the mean day."""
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
    surveys: int | None
    spacing: float | None
    """Days between surveys. Both are None for a census, and for a stream's own schedules."""
    method: str
    power: float
    power_se: float
    years_needed: int | None
    """To reach `GOAL`, if the decline goes on as fast. None if that is too many to simulate."""
    season_error: float | None
    """The root mean square of log(estimate / escapement). None for a mere index."""


class Trials:
    """One set of simulated years, on which every design is tried."""

    def __init__(self, question: Question, seed: int) -> None:
        self.question, self.seed = question, seed
        self.most_years = max(question.years, MOST_YEARS)
        self.runs = Runs.draw(question.stream(), TRIALS, self.most_years, generator(seed, "power"))

    def power(self, index: FloatArray, years: int) -> float:
        rate, risk = yearly_rate(self.question.threshold), self.question.risk
        return float(Trends.of(index[:, :years]).alarms(rate, "calibrated", risk).mean())

    def answer(
        self, method: str, index: FloatArray, surveys: int | None, spacing: float | None
    ) -> Answer:
        years, error = self.question.years, None
        power = self.power(index, years)
        enough = (n for n in range(3, self.most_years + 1) if self.power(index, n) >= GOAL)
        if method == "trapezoid":
            error = math.sqrt(np.mean(np.log(index / self.runs.escapement)[:, :years] ** 2))
        se = math.sqrt(power * (1 - power) / TRIALS)
        return Answer(surveys, spacing, method, power, se, next(enough, None), error)

    def _indices(self, days: FloatArray, *name: str | float) -> Mapping[str, FloatArray]:
        days = np.broadcast_to(days, (*self.runs.escapement.shape, days.shape[-1]))
        counts = with_half_a_fish(self.runs.count(days, generator(self.seed, "power", *name)))
        return {method: self.runs.index(method, days, counts) for method in INDICES}

    def census(self) -> Answer:
        return self.answer(CENSUS, self.runs.escapement, None, None)

    def even_designs(self, surveys: Iterable[int], spacings: Sequence[float]) -> Iterator[Answer]:
        """Centred on the usual peak. As in Holt, each year's start slips by up to three days."""
        slip = generator(self.seed, "power", "slip").integers(-3, 4, self.runs.escapement.shape)
        centre = self.question.peak_day + slip[..., None]
        for number, spacing in product(surveys, spacings):
            if number == 1 and spacing != spacings[0]:
                continue
            days = centre + spacing * (np.arange(number) - (number - 1) / 2)
            for method, index in self._indices(days, number, float(spacing)).items():
                if number >= FEWEST_SURVEYS[method]:
                    yield self.answer(method, index, number, spacing if number > 1 else None)

    def own_schedules(self, schedules: Sequence[FloatArray]) -> dict[str, FloatArray]:
        """Each method's indices, when each year is surveyed on the days of one real season."""
        found = [self._indices(days, "own", place) for place, days in enumerate(schedules)]
        return {
            method: pick_each_year([f[method] for f in found], generator(self.seed, "power", "own"))
            for method in INDICES
        }


def cheapest(answers: Iterable[Answer]) -> Answer | None:
    """The fewest surveys that reach the goal, and of those the most power."""
    enough = [answer for answer in answers if answer.surveys and answer.power >= GOAL]
    return min(enough, key=lambda answer: (answer.surveys, -answer.power), default=None)
