"""Simulated streams whose arrivals, deaths and counts follow covariates by known amounts.

Whole fish are followed a day at a time, apart from the filter's own code.
"""

import math
from collections.abc import Mapping
from datetime import date, timedelta

import numpy as np
from scipy import signal, stats

from spawnest.arrays import FloatArray
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.estimators.pooling.covariates import Covariate
from spawnest.estimators.registry import Affects
from spawnest.models.default.simulation import simulate_counts
from spawnest.reading.annual.covariates import DatedValues
from spawnest.studies.validation.weir_series import KnownSeason

_DAYS = np.arange(220.0, 360.0)
_LIFE, _DETECTION, _STAGES = 12.0, 0.6, 8
_PERSISTENCE = {"arrivals": 0.8, "mortality": 0.9, "detection": 0.0}
"""From day to day, as flow, temperature and visibility might have."""


def _weather(persistence: float, rng: np.random.Generator) -> FloatArray:
    shocks = rng.normal(0, math.sqrt(1 - persistence**2), _DAYS.size + 50)
    return np.asarray(signal.lfilter([1], [1, -persistence], shocks)[50:])


def _present(arrivals: FloatArray, pace: FloatArray, rng: np.random.Generator) -> FloatArray:
    """Each fish ages by `pace` a day, and dies at an age of its own."""
    age = np.append(0, pace.cumsum())
    came = np.repeat(np.arange(_DAYS.size), arrivals.astype(int)) + rng.random(int(arrivals.sum()))
    dies = np.interp(came, np.arange(age.size), age) + rng.gamma(
        _STAGES, _LIFE / _STAGES, came.size
    )
    return np.asarray(arrivals.cumsum() - np.searchsorted(np.sort(dies), age[1:]))


def driven_stream(
    effects: Mapping[Affects, float], years: int, rng: np.random.Generator, rate: float = 0.0
) -> tuple[list[KnownSeason], list[Covariate]]:
    """Each covariate has a standard deviation of one, and multiplies its rate by exp(effect x).

    `rate` is the yearly change in the run's size, as a share.
    """
    seasons, values = [], {affects: dict[date, float]() for affects in effects}
    for year in range(2001, 2001 + years):
        factor = dict.fromkeys(_PERSISTENCE, np.ones(_DAYS.size))
        for affects, effect in effects.items():
            x = _weather(_PERSISTENCE[affects], rng)
            factor[affects] = np.exp(effect * x)
            dates = (date(year, 1, 1) + timedelta(day - 1) for day in _DAYS)
            values[affects].update(zip(dates, x.tolist(), strict=True))
        curve = stats.norm.pdf(_DAYS, rng.normal(280, 4), 11) * factor["arrivals"]
        shares = rng.dirichlet(40 * curve / curve.sum() + 1e-9)
        fish = rng.lognormal(8, 0.3) * (1 + rate) ** (year - 2001)
        arrivals = rng.multinomial(round(fish), shares).astype(float)
        seen = _DETECTION * factor["detection"] * _present(arrivals, factor["mortality"], rng)
        surveyed = np.arange(35, 105, 5) + rng.integers(-1, 2, 14)
        each, counts = np.ones(surveyed.size), simulate_counts(seen[surveyed], 0.2, rng)
        detection = _DETECTION * each
        season = SeasonData(
            SeasonKey("Simulated", "", "", year),
            *(_DAYS[surveyed], counts, detection, 0.05 * detection, each, _LIFE, 0.05 * _LIFE),
        )
        seasons.append(KnownSeason(season, float(arrivals.sum())))
    return seasons, [Covariate(on, on, DatedValues({"": x})) for on, x in values.items()]
