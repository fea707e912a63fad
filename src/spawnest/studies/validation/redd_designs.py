"""Simulate weekly redd surveys, with the timing of real runs.

A season has 40 to 400 redds.
"""

import math
from dataclasses import replace

import numpy as np

from spawnest.evidence.redds.simulation import in_redds, true_values, with_counted_redds
from spawnest.seeds import generator
from spawnest.studies.validation import designs
from spawnest.studies.validation.real_runs import RealRun
from spawnest.studies.validation.weir_series import KnownSeason

_DAYS_TO_DIG = 3


def redd_season(run: RealRun, plan: designs.Plan, seed: int, is_noisy: bool = False) -> KnownSeason:
    """Return a season with new redds, live fish and new carcasses. Its truth is the fish.

    Each redd is recorded, with the chance of the net error, by the first survey after it was dug.
    With `is_noisy`, the counts are instead Poisson, with gamma noise of a CV of 0.25. The fish
    follow design B. The number of redds is kept among the published values.
    """
    rng = generator(seed, "redds", run.stream, run.species, run.year)
    redds, timing = round(math.exp(rng.uniform(math.log(40), math.log(400)))), run.passage
    net_error, per_redd = true_values(rng)
    days = plan.weekly_days(rng)
    dug_on = rng.choice(run.days, redds, p=timing / timing.sum()) + _DAYS_TO_DIG
    dug = np.diff(np.searchsorted(np.sort(dug_on), days, side="right"), prepend=0)
    if is_noisy:
        found = rng.poisson(dug * net_error * rng.gamma(16, 1 / 16, days.size))
    else:
        found = rng.binomial(dug, min(net_error, 1))
    fish = rng.multinomial(round(redds * per_redd), timing / timing.sum()).astype(float)
    errors = rng.normal(0, designs.BORROWED_CVS)
    spawners = designs.spawners_of(replace(run, passage=fish), errors, rng)
    dead = designs.new_carcasses(spawners, days, rng.uniform(0.02, 0.2), rng.uniform(0.2, 0.9), rng)
    live = designs.counted(spawners, days, rng, designs.BORROWED_CVS)
    season = with_counted_redds(replace(live.season, new_dead=dead), days, found.astype(float))
    return KnownSeason(season, live.truth, {"redds": redds})


def only_redds(known: KnownSeason, plan: designs.Plan | None = None) -> KnownSeason:
    """Return the season with only its redds, at one fish a redd, so that the truth is in redds.

    With a `plan`, the surveys stop at the usual peak of digging, which the season states.
    """
    season = in_redds(known.season)
    if plan:
        peak, (reach,) = plan.mean_day + _DAYS_TO_DIG, season.redds
        kept = reach.days <= max(peak, reach.days[0])
        stopped = replace(reach, days=reach.days[kept], counts=reach.counts[kept])
        season = replace(season, redds=(stopped,), usual_peak=peak)
    return KnownSeason(season, known.published["redds"])
