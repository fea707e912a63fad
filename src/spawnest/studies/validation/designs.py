"""Simulate surveys of real runs, as a crew would plan them from the stream's other years.

Design A has three schedules: `weekly`, `stopped` at the usual peak, and `sparse`. Its survey life
and detection are known to 10%. Design B, `borrowed`, is weekly. Its survey life and detection are
borrowed from elsewhere, and its surveys also count new carcasses.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import zip_longest

import numpy as np
from scipy import special

from spawnest.arrays import FloatArray
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.seeds import generator
from spawnest.studies.validation.real_runs import SPECIES, RealRun, real_streams
from spawnest.studies.validation.weir_series import KnownSeason

Rng = np.random.Generator
DESIGNS = ("weekly", "stopped", "sparse", "borrowed")
YEARS = 8
LIFE, DETECTION = 12.0, 0.6
"""The survey life, in days, and the detection that the estimators are given."""
MEASURED_CVS, BORROWED_CVS = (0.1, 0.1), (0.27, 0.25)
"""The CVs of survey life and detection that the estimators are given, in designs A and B."""

_LIFE_LOG_SD, _COUNT_CV, _LONGEST_LIFE = 0.3, 0.25, 90
_BORROWED_STREAM_SDS, _BORROWED_YEAR_SDS = (0.2, 0.18), (0.18, 0.17)


@dataclass(frozen=True, eq=False)
class Spawners:
    """The fish of one run in the stream, with one entry for each day."""

    run: RealRun
    days: FloatArray
    present: FloatArray
    deaths: FloatArray
    """The fish whose survey life ended since the day before."""
    detection: float
    """The true mean detection."""


@cache
def _streams(training: bool) -> list[list[RealRun]]:
    """Return the streams with enough years, ordered so that the species take turns."""
    streams = real_streams(training, YEARS)
    by_species = [[runs for runs in streams if runs[0].species == name] for name in SPECIES]
    return [runs for turn in zip_longest(*by_species) for runs in turn if runs]


def stream_count(training: bool = False) -> int:
    """Return how many series `stream_years` goes through before it uses the first one again."""
    return len(_streams(training))


def spawners_of(run: RealRun, errors: FloatArray, rng: Rng) -> Spawners:
    """Give each fish of a run a lognormal survey life, and return the fish present and dying.

    `errors` holds the logs of the true over the stated survey life and detection.
    """
    life, detection = np.array([LIFE, DETECTION]) * np.exp(errors)
    # A life that rounds to n days is seen on n daily surveys.
    limits = np.log(np.arange(0.5, _LONGEST_LIFE) / life) / _LIFE_LOG_SD + _LIFE_LOG_SD / 2
    chances = np.diff(special.ndtr(limits), prepend=0, append=1)
    stays = rng.multinomial(run.passage.astype(np.int64), chances)
    deaths = np.bincount(np.indices(stays.shape).sum(axis=0).ravel(), stays.ravel()).astype(float)
    present = np.cumsum(np.pad(run.passage, (0, _LONGEST_LIFE)) - deaths)
    return Spawners(run, run.days[0] + np.arange(deaths.size), present, deaths, float(detection))


def counted(
    spawners: Spawners,
    days: FloatArray,
    rng: Rng,
    cvs: tuple[float, float] = MEASURED_CVS,
    residents: float = 0.0,
) -> KnownSeason:
    """Return a season of live counts on `days`, with gamma and Poisson noise."""
    present = np.interp(days, spawners.days, spawners.present, left=0, right=0) + residents
    noise = rng.gamma(_COUNT_CV**-2, _COUNT_CV**2, days.size)
    run, each = spawners.run, np.ones(days.size)
    season = SeasonData(
        SeasonKey(run.stream, run.species, "", run.year),
        days,
        rng.poisson(present * spawners.detection * noise).astype(float),
        DETECTION * each,
        cvs[1] * DETECTION * each,
        each,
        LIFE,
        cvs[0] * LIFE,
        residents=residents,
    )
    return KnownSeason(season, run.escapement)


def new_carcasses(
    spawners: Spawners, days: FloatArray, loss: float, found: float, rng: Rng
) -> FloatArray:
    """Return the carcasses that each survey finds and removes.

    `loss` is the share of carcasses that vanish each day, and `found` is the share of those lying
    that a survey finds.
    """
    new_dead, lying = np.zeros(days.size), 0
    deaths = dict(zip(spawners.days.astype(int), spawners.deaths.astype(int), strict=True))
    surveys = {int(day): place for place, day in enumerate(days)}
    for day in range(int(spawners.days[0]), int(days[-1]) + 1):
        lying = rng.binomial(lying, 1 - loss) + deaths.get(day, 0)
        if day in surveys:
            new_dead[surveys[day]] = removed = rng.binomial(lying, found)
            lying -= removed
    return new_dead


@dataclass(frozen=True)
class Plan:
    """What a crew knows of a run's timing from the stream's other years."""

    mean_day: float
    sd_days: float

    @property
    def peak(self) -> float:
        """Return the day on which the live counts usually peak."""
        return self.mean_day + LIFE / 2

    @property
    def window(self) -> tuple[float, float]:
        """Return the first and the last day on which surveys are planned."""
        return self.mean_day - 2 * self.sd_days, self.mean_day + 2 * self.sd_days + LIFE

    def weekly_days(self, rng: Rng) -> FloatArray:
        """Return weekly days, each moved by up to two days, of which 15% are missed.

        At least one survey takes place by the usual peak, so that a stopped season has one.
        """
        planned = np.arange(round(self.window[0]), self.window[1], 7.0)
        while True:
            days = (planned + rng.integers(-2, 3, planned.size))[rng.random(planned.size) >= 0.15]
            if (days <= self.peak).any():
                return np.asarray(days)

    def sparse_days(self, rng: Rng) -> FloatArray:
        """Return one to three days, scattered around the usual peak with an sd of a week."""
        return np.unique(np.round(rng.normal(self.peak, 7, rng.integers(1, 4))))


def _plan(run: RealRun, stream: Sequence[RealRun]) -> Plan:
    others = [(other.mean_day, other.sd_days) for other in stream if other is not run]
    return Plan(*np.mean(others, axis=0).tolist())


def planned_years(number: int, seed: int, training: bool = False) -> list[tuple[RealRun, Plan]]:
    """Return eight whole runs of one stream and species, each with its survey plan.

    Each time that `number` comes back to a stream, it takes the next eight runs. After the stream's
    last run comes its first.
    """
    turn, place = divmod(number, stream_count(training))
    stream = _streams(training)[place]
    first = generator(seed, "years", place).integers(len(stream) - YEARS + 1) + turn * YEARS
    runs = [stream[at] for at in np.sort((first + np.arange(YEARS)) % len(stream))]
    return [(run, _plan(run, stream)) for run in runs]


def _design_a(design: str, run: RealRun, plan: Plan, residents: float, rng: Rng) -> KnownSeason:
    spawners = spawners_of(run, rng.normal(0, MEASURED_CVS), rng)
    staying = float(round(residents * spawners.present.max()))
    if design == "sparse":
        return counted(spawners, plan.sparse_days(rng), rng, residents=staying)
    weekly = counted(spawners, plan.weekly_days(rng), rng, residents=staying)
    if design == "stopped":
        return replace(weekly, season=weekly.season.keep(weekly.season.days <= plan.peak))
    return weekly


def _design_b(
    years: Sequence[tuple[RealRun, Plan]], leave_alive: float, rng: Rng
) -> list[KnownSeason]:
    stream_errors = rng.normal(0, _BORROWED_STREAM_SDS)
    loss, usually_found = rng.uniform(0.02, 0.2), rng.uniform(0.2, 0.9)
    seasons = []
    for run, plan in years:
        spawners = spawners_of(run, rng.normal(stream_errors, _BORROWED_YEAR_SDS), rng)
        known = counted(spawners, plan.weekly_days(rng), rng, BORROWED_CVS)
        found = min(usually_found * math.exp(rng.normal(0, 0.2)), 1.0)
        # A separate generator keeps the live counts the same whatever `leave_alive` is.
        (dying,) = rng.spawn(1)
        deaths = dying.binomial(spawners.deaths.astype(np.int64), 1 - leave_alive).astype(float)
        dead = new_carcasses(
            replace(spawners, deaths=deaths), known.season.days, loss, found, dying
        )
        season = replace(known.season, new_dead=dead, leave_alive=leave_alive)
        seasons.append(replace(known, season=season))
    return seasons


def years_before_a_collapse(number: int, seed: int) -> list[KnownSeason]:
    """Return ten years of design B, and an eleventh whose run is a tenth of their mean."""
    runs = [*planned_years(number, seed), *planned_years(number + stream_count(), seed)]
    *years, (last, plan) = [
        (replace(run, year=2001 + at), plan) for at, (run, plan) in enumerate(runs[:11])
    ]
    scale = np.mean([run.escapement for run, _ in years]) / 10 / last.escapement
    years.append((replace(last, passage=np.round(scale * last.passage)), plan))
    return _design_b(years, 0.0, generator(seed, "collapse", number))


def stream_years(
    design: str,
    number: int,
    seed: int,
    training: bool = False,
    *,
    residents: float = 0.0,
    leave_alive: float = 0.0,
) -> list[KnownSeason]:
    """Return eight years of simulated surveys of one real stream and species.

    Successive values of `number` go through all the streams and species in turn. For one `number`
    and `seed`, the three schedules of design A survey the same fish with the same errors of survey
    life and detection, and a stopped season is the first part of the weekly one. Every season has
    its usual peak. Some seasons see no fish.

    `residents` adds resident fish to design A, as a share of the most fish of the run that are
    present on one day. `leave_alive` is the share of the fish that leave no carcass in design B.
    The seasons state both.
    """
    if design not in DESIGNS:
        raise ValueError(f"There is no design {design!r}. Choose from {', '.join(DESIGNS)}.")
    years = planned_years(number, seed, training)
    if design == "borrowed":
        seasons = _design_b(years, leave_alive, generator(seed, "design B", number))
    else:
        seasons = [
            _design_a(design, run, plan, residents, generator(seed, "design A", number, run.year))
            for run, plan in years
        ]
    return [
        replace(known, season=replace(known.season, usual_peak=plan.peak))
        for known, (_, plan) in zip(seasons, years, strict=True)
    ]
