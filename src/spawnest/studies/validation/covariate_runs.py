"""Simulate streams in which covariates have known effects on arrivals, mortality and detection.

The simulation follows individual fish day by day. It does not use the particle filter's code, so it
is an independent test.
"""

import math
from collections.abc import Mapping
from datetime import date

import numpy as np
from scipy import signal, stats

from spawnest.arrays import FloatArray
from spawnest.data.choices import Affects
from spawnest.data.season import SeasonKey, date_of
from spawnest.data.season_data import SeasonData
from spawnest.models.default.simulation import simulate_counts
from spawnest.pooling.covariates import Covariate
from spawnest.reading.annual.covariates import DatedValues
from spawnest.studies.validation.weir_series import KnownSeason

_DAYS = np.arange(220.0, 360.0)
_LIFE, _DETECTION, _STAGES = 12.0, 0.6, 8
_PERSISTENCE = {"arrivals": 0.8, "mortality": 0.9, "detection": 0.0}
"""The correlation of each covariate between days, as for flow, temperature and visibility."""


def _ar1_covariate(persistence: float, rng: np.random.Generator) -> FloatArray:
    """Return a daily AR(1) series with a standard deviation of 1 and correlation `persistence`."""
    shocks = rng.normal(0, math.sqrt(1 - persistence**2), _DAYS.size + 50)
    return np.asarray(signal.lfilter([1], [1, -persistence], shocks)[50:])


def _present(arrivals: FloatArray, ageing_rate: FloatArray, rng: np.random.Generator) -> FloatArray:
    """Return the number of fish alive on each day.

    Each fish ages by that day's `ageing_rate`, and dies at an age drawn from a gamma distribution.
    """
    age = np.append(0, ageing_rate.cumsum())
    arrival_times = np.repeat(np.arange(_DAYS.size), arrivals.astype(int)) + rng.random(
        int(arrivals.sum())
    )
    death_ages = np.interp(arrival_times, np.arange(age.size), age) + rng.gamma(
        _STAGES, _LIFE / _STAGES, arrival_times.size
    )
    return np.asarray(arrivals.cumsum() - np.searchsorted(np.sort(death_ages), age[1:]))


def simulate_stream_with_covariates(
    effects: Mapping[Affects, float], years: int, rng: np.random.Generator, rate: float = 0.0
) -> tuple[list[KnownSeason], list[Covariate]]:
    """Return `years` simulated seasons of one stream, and the covariates that affected them.

    Each covariate x has a standard deviation of 1. It multiplies arrivals, mortality or detection
    by exp(effect * x). `rate` is the proportional change in run size per year.
    """
    seasons, values = [], {affects: dict[date, float]() for affects in effects}
    for year in range(2001, 2001 + years):
        factor = dict.fromkeys(_PERSISTENCE, np.ones(_DAYS.size))
        for affects, effect in effects.items():
            x = _ar1_covariate(_PERSISTENCE[affects], rng)
            factor[affects] = np.exp(effect * x)
            dates = (date_of(day, year) for day in _DAYS)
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
