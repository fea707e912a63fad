"""Runs and counts drawn from the two models, a day and a whole fish at a time.

Nothing here is collapsed or compiled, which makes it the yardstick for the filters' steps.
"""

from dataclasses import dataclass

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.models.default.model import STAGES
from spawnest.models.run import Run


@dataclass(frozen=True)
class RunParameters:
    """The default model in a biologist's terms. Times are in days."""

    escapement: int
    peak_day: float
    spread: float
    survey_life: float
    skew: float = 0.0
    """From -1 to 1; above zero the run tails off more slowly than it built."""
    evenness: float = 20.0
    """The Dirichlet's concentration: about how many equal pulses the run arrives in."""
    shortening: float = 0.0
    """Life falls from 1 + this to 1 - this times its mean, through the run."""
    steady: float = 0.0
    """The share of the mean curve that is spread evenly over `steady_days`."""
    steady_days: tuple[float, float] = (0.0, 1.0)


def mean_shares(model: RunParameters) -> tuple[FloatArray, FloatArray]:
    """The days of the run, and the share of it that each brings on average."""
    reach = 6 * model.spread / (1 - abs(model.skew))
    days = np.arange(
        np.floor(model.peak_day - reach), model.peak_day + reach + 4 * model.survey_life
    )
    edges = np.append(days[0] - 1, days)
    z = (edges - model.peak_day) / model.spread
    warped = z - model.skew * (np.hypot(1, z) - 1)
    bell = np.diff(np.tanh((1.3 * warped + 0.2 * warped**3) / 2)) / 2
    trickle = np.diff(np.interp(edges, model.steady_days, [0, 1]))
    return days, (1 - model.steady) * bell + model.steady * trickle


def simulate_run(model: RunParameters, rng: np.random.Generator) -> Run:
    days, mean = mean_shares(model)
    shares = rng.dirichlet(np.maximum(model.evenness * mean, 1e-12))
    arrivals = rng.multinomial(model.escapement, shares)

    lateness = (days - 0.5 - model.survey_life / 2 - model.peak_day) / model.spread
    life = model.survey_life * (1 - model.shortening * lateness / np.hypot(1, lateness))
    stages, present = np.zeros(STAGES, np.int64), np.empty(days.size)
    for day, pace in enumerate(STAGES / life):
        moves = np.exp(-pace) * np.cumprod(np.append(1.0, pace / np.arange(1, STAGES)))
        # A newcomer has had a uniform share of the day in which to move.
        moved = rng.multinomial(arrivals[day], np.append((1 - moves.cumsum()).clip(0) / pace, 0))
        for stage in np.flatnonzero(stages):
            moved[stage:] += rng.multinomial(stages[stage], np.append(moves[: STAGES - stage], 0))
        stages = moved[:STAGES]
        present[day] = stages.sum()
    return Run(days, arrivals.astype(float), present)


def simulate_counts(
    expected: FloatArray, noise: float, rng: np.random.Generator, school: float | FloatArray = 0.0
) -> FloatArray:
    """The default model's counts: `noise` is the CV of detection from survey to survey."""
    scale = np.maximum(school + noise**2 * expected, 1e-9)
    return np.asarray(rng.poisson(rng.gamma(expected / scale, scale)), float)
