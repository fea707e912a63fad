"""Simulate runs and counts from the default model, with parameters that the user chooses."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.stats import gamma

from spawnest.arrays import FloatArray
from spawnest.data.season_data import SeasonData
from spawnest.design.power import Question
from spawnest.evidence.live.trapezoid import trapezoid_escapement
from spawnest.models.default.model import STAGES
from spawnest.models.default.simulation import (
    RunParameters,
    mean_shares,
    simulate_counts,
    simulate_run,
)
from spawnest.models.run import Run

_RUNS = 12


@dataclass(frozen=True)
class Explored:
    """Simulated runs and counts, with the arrival and mortality curves that produced them."""

    detection: float
    runs: list[Run]
    counts: FloatArray
    """The simulated counts, with a row for each run and a column for each survey."""
    mean_arrivals: FloatArray
    """The expected number of fish that arrive on each day of the run."""
    stays: FloatArray
    """The numbers of days in the stream at which `mortality` is given."""
    mortality: FloatArray
    """The probability that a fish dies within the next day, for each of `stays`."""


def starting_parameters(season: SeasonData) -> RunParameters:
    """Return parameters that roughly match the season's counts.

    The size is the trapezoid estimate. The timing comes from the mean and the variance of the
    survey days, weighted by the fish present.
    """
    (days, present), life = season.daily(), season.survey_life
    weights = present * (np.gradient(days) if days.size > 1 else 1) + 1e-9
    middle = float(np.average(days, weights=weights))
    variance = float(np.average((days - middle) ** 2, weights=weights)) - life**2 / 12
    fish = max(round(trapezoid_escapement(season)), 10)
    return RunParameters(fish, middle - life / 2, math.sqrt(max(variance, 9)), life)


def explore(
    model: RunParameters, detection: float, season: SeasonData, rng: np.random.Generator
) -> Explored:
    """Simulate several runs, and counts of each run on the season's own survey days."""
    runs = [simulate_run(model, rng) for _ in range(_RUNS)]
    seen = np.array([run.present_on(season.days) for run in runs]) * detection * season.coverage
    stays = np.linspace(0, 2.5 * model.survey_life, 100)
    life = gamma(STAGES, scale=model.survey_life / STAGES)
    return Explored(
        detection,
        runs,
        simulate_counts(seen + 1e-9, Question.count_cv, rng),
        model.escapement * mean_shares(model)[1],
        stays,
        1 - life.sf(stays + 1) / life.sf(stays),
    )
