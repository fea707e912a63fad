"""Seasons that can break a fit: those with a mistyped count, and those with very many surveys."""

import math
from dataclasses import replace

import numpy as np
from scipy import stats

from spawnest.seeds import generator
from spawnest.studies.validation.designs import MEASURED_CVS, counted, planned_years, spawners_of
from spawnest.studies.validation.real_runs import RealRun
from spawnest.studies.validation.weir_series import KnownSeason

FEWEST_SURVEYS, MOST_SURVEYS = 20, 200


def with_tenfold_count(known: KnownSeason) -> KnownSeason:
    """Return the season with a count on a shoulder of the run multiplied by ten.

    That count is the one nearest to half the highest count, which itself is never chosen.
    """
    counts = known.season.counts.copy()
    distance = np.abs(np.log((counts + 0.5) / (counts.max() / 2 + 0.5)))
    distance[counts.argmax()] = np.inf
    counts[distance.argmin()] *= 10
    return replace(known, season=replace(known.season, counts=counts))


def densely_surveyed(number: int, seed: int) -> list[KnownSeason]:
    """Return eight years of a real stream as in design A, but with 20 or more surveys each.

    The surveys are evenly spaced over the planned period, and there is at most one a day.
    """
    seasons = []
    for run, plan in planned_years(number, seed):
        rng = generator(seed, "dense", number, run.year)
        surveys = round(math.exp(rng.uniform(math.log(FEWEST_SURVEYS), math.log(MOST_SURVEYS))))
        days = np.unique(np.linspace(*plan.window, surveys).round())
        seasons.append(counted(spawners_of(run, rng.normal(0, MEASURED_CVS), rng), days, rng))
    return seasons


def long_run_counted_daily(number: int, seed: int) -> KnownSeason:
    """Return a simulated run of 1,000 to 100,000 fish that is counted on each of its 200 days."""
    rng = generator(seed, "long run", number)
    days = np.arange(100, 100 + MOST_SURVEYS, dtype=np.float64)
    # Arrivals end 15 days before the surveys do, so that the last fish are seen to die.
    curve = stats.beta.pdf((days - days[0]) / (days.size - 15), *rng.uniform(2, 4, 2))
    weights = curve * rng.lognormal(0, 0.5, days.size)
    passage = rng.multinomial(round(10 ** rng.uniform(3, 5)), weights / weights.sum())
    run = RealRun(0, f"Long run {number}", "", 2001, days, passage.astype(float))
    return counted(spawners_of(run, rng.normal(0, MEASURED_CVS), rng), days, rng)
