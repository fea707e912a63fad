"""Simulate runs and counts from the default model, with whole fish and steps of one day.

This code is not compiled and uses none of the filter's approximations, so the tests use it as the
reference for the filter's step.
"""

from dataclasses import dataclass

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.models.default.model import STAGES
from spawnest.models.run import Run


@dataclass(frozen=True)
class RunParameters:
    """The parameters of a simulated run, on their natural scales. Times are in days."""

    escapement: int
    peak_day: float
    spread: float
    survey_life: float
    skew: float = 0.0
    """The skew of the arrivals, from -1 to 1. Above 0, they decline more slowly than they rose."""
    evenness: float = 20.0
    """The Dirichlet concentration. Fish arrive in roughly this many equal groups."""
    shortening: float = 0.0
    """Through the run, survey life falls from 1 + shortening to 1 - shortening times its mean."""
    steady: float = 0.0
    """The expected share of the fish that arrive at a constant rate between the `steady_days`."""
    steady_days: tuple[float, float] = (0.0, 1.0)


def mean_shares(model: RunParameters) -> tuple[FloatArray, FloatArray]:
    """Return the days of the run, and the expected share of the fish that arrive on each."""
    half_width = 6 * model.spread / (1 - abs(model.skew))
    days = np.arange(
        np.floor(model.peak_day - half_width), model.peak_day + half_width + 4 * model.survey_life
    )
    edges = np.append(days[0] - 1, days)
    z = (edges - model.peak_day) / model.spread
    warped = z - model.skew * (np.hypot(1, z) - 1)
    bell = np.diff(np.tanh((1.3 * warped + 0.2 * warped**3) / 2)) / 2
    steady_shares = np.diff(np.interp(edges, model.steady_days, [0, 1]))
    return days, (1 - model.steady) * bell + model.steady * steady_shares


def simulate_run(model: RunParameters, rng: np.random.Generator) -> Run:
    """Return one random run, with the fish that arrive and the fish present on each day."""
    days, mean = mean_shares(model)
    shares = rng.dirichlet(np.maximum(model.evenness * mean, 1e-12))
    arrivals = rng.multinomial(model.escapement, shares)

    lateness = (days - 0.5 - model.survey_life / 2 - model.peak_day) / model.spread
    life = model.survey_life * (1 - model.shortening * lateness / np.hypot(1, lateness))
    stages, present = np.zeros(STAGES, np.int64), np.empty(days.size)
    for day, ageing_rate in enumerate(STAGES / life):
        moves = np.exp(-ageing_rate) * np.cumprod(
            np.append(1.0, ageing_rate / np.arange(1, STAGES))
        )
        # A fish arrives at a random time of day, so it has only part of that day in which to age.
        moved = rng.multinomial(
            arrivals[day], np.append((1 - moves.cumsum()).clip(0) / ageing_rate, 0)
        )
        for stage in np.flatnonzero(stages):
            moved[stage:] += rng.multinomial(stages[stage], np.append(moves[: STAGES - stage], 0))
        stages = moved[:STAGES]
        present[day] = stages.sum()
    return Run(days, arrivals.astype(float), present)


def simulate_counts(
    expected: FloatArray, noise: float, rng: np.random.Generator, school: float | FloatArray = 0.0
) -> FloatArray:
    """Return negative binomial counts whose means are `expected`.

    `noise` is the CV of detection between surveys. `school` is the size of the groups in which fish
    are counted, which adds `school` x `expected` to the variance.
    """
    scale = np.maximum(school + noise**2 * expected, 1e-9)
    return np.asarray(rng.poisson(rng.gamma(expected / scale, scale)), float)
