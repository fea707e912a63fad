"""Simulate seasons for testing the estimators, with assumptions unlike the default model's.

Arrivals follow other curves than the model's, or real weir passage. Survey lives are lognormal and
depend on the day of arrival. Detection is lognormal. The true survey life and detection differ from
the values given to the estimator, by the uncertainty that is also given to it.

The default model's priors were chosen using these scenarios, except for the scenario `long` and the
schedules `gap` and `dense`.
"""

import csv
import math
from collections import defaultdict
from collections.abc import Callable
from datetime import datetime
from functools import cache

import numpy as np
from scipy import special, stats

from spawnest.arrays import FloatArray
from spawnest.data.lognormal import log_sd
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.models.run import Run
from spawnest.pipeline.published import published_file
from spawnest.seeds import generator
from spawnest.studies.validation.incomplete import incomplete_versions, stopped_at_mid_run
from spawnest.studies.validation.weir_series import UNCERTAINTY, KnownSeason

Rng = np.random.Generator
_DAYS = np.arange(100.0, 500.0)
_CENTRE = 280.0
_LONGEST_LIFE = 90


def _log_uniform(rng: Rng, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def _skewed_curve(rng: Rng) -> FloatArray:
    skew, spread = rng.uniform(-0.7, 1.2), _log_uniform(rng, 4, 20)
    return np.asarray(stats.pearson3.pdf(_DAYS, skew, _CENTRE, spread))


def _arrivals_from_curve(curve: FloatArray, rng: Rng) -> FloatArray:
    """Return daily arrivals that follow `curve` with lognormal noise, for a run of random size."""
    weights = curve * rng.lognormal(0, rng.uniform(0, 0.7), curve.size)
    fish = round(_log_uniform(rng, 50, 500_000))
    return rng.multinomial(fish, weights / weights.sum()).astype(float)


def _skewed(rng: Rng) -> FloatArray:
    return _arrivals_from_curve(_skewed_curve(rng), rng)


def _long(rng: Rng) -> FloatArray:
    """Return the arrivals of a run of three to five months, longer than the prior expects."""
    skew, spread = rng.uniform(-0.3, 0.8), rng.uniform(20, 35)
    return _arrivals_from_curve(stats.pearson3.pdf(_DAYS, skew, _CENTRE, spread), rng)


def _pulses(rng: Rng) -> FloatArray:
    """Return the arrivals of a run that comes in two to four separate pulses."""
    pulses = rng.integers(2, 5)
    centres = np.cumsum(rng.uniform(15, 50, pulses) / pulses**0.75)
    bells = stats.norm.pdf(
        _DAYS[:, None], _CENTRE + centres - centres.mean(), rng.uniform(2, 7, pulses)
    )
    return _arrivals_from_curve(bells @ rng.dirichlet(np.full(pulses, 3.0)), rng)


def _freshets(rng: Rng) -> FloatArray:
    """Return the arrivals of fish that wait at the mouth and mostly enter when the flow rises."""
    rises = rng.random(_DAYS.size) < 1 / rng.uniform(6, 14)
    entering = np.where(rises, rng.uniform(0.5, 0.95, _DAYS.size), rng.uniform(0.01, 0.08))
    curve, waiting = _skewed_curve(rng), 0.0
    for day, share in enumerate(entering):
        waiting += curve[day]
        curve[day], waiting = share * waiting, (1 - share) * waiting
    return _arrivals_from_curve(curve, rng)


@cache
def _weir_years(file: str, date_column: str, count_column: str) -> list[FloatArray]:
    """Return the daily passage of adults in each year of a published weir file."""
    years: dict[int, FloatArray] = defaultdict(lambda: np.zeros(_DAYS.size))
    with published_file(file).open(encoding="utf-8-sig") as table:
        for row in csv.DictReader(table):
            if row.get("Maturity", "Adult") == "Adult" and row[count_column].isdigit():
                day = datetime.strptime(row[date_column], "%m/%d/%Y").timetuple()
                if day.tm_yday >= _DAYS[0]:
                    years[day.tm_year][day.tm_yday - int(_DAYS[0])] += int(row[count_column])
    return list(years.values())


PASSAGE_FILES = {
    "weirs/chilkoot_weir_1976-2022.csv": ("date", "count"),
    "weirs/SEAK_Coho_HughSmithDailyEscapement_1982-2019.csv": ("Obs Date", "Count"),
}


def _passage(rng: Rng) -> FloatArray:
    """Return a random real year of passage of Chilkoot sockeye or Hugh Smith coho.

    The counts are from the Alaska Department of Fish and Game.
    """
    years = [year for file, names in PASSAGE_FILES.items() for year in _weir_years(file, *names)]
    return years[rng.integers(len(years))]


SCENARIOS: dict[str, Callable[[Rng], FloatArray]] = {
    "passage": _passage,
    "skewed": _skewed,
    "pulses": _pulses,
    "freshets": _freshets,
    "long": _long,
}


def _run_from_arrivals(arrivals: FloatArray, mean_life: float, rng: Rng) -> Run:
    """Give each arriving fish a lognormal survey life, and return the run with its fish present.

    The mean life of the last fish to arrive is between 50% and 100% of that of the first.
    """
    days = np.flatnonzero(arrivals)
    fish = arrivals[days].astype(np.int64)
    lives = rng.uniform(0.5, 1) ** ((fish.cumsum() - fish / 2) / fish.sum())
    lives *= mean_life / np.average(lives, weights=fish)
    spread = rng.uniform(0.1, 0.45)
    # A life that rounds to n days is seen on n daily surveys.
    limits = np.log(np.arange(0.5, _LONGEST_LIFE) / lives[:, None]) / spread + spread / 2
    stays = rng.multinomial(fish, np.diff(special.ndtr(limits), prepend=0, append=1))
    present = np.zeros(_DAYS.size + _LONGEST_LIFE)
    for day, staying in zip(days, fish[:, None] - stays.cumsum(axis=1)[:, :-1], strict=True):
        present[day : day + _LONGEST_LIFE] += staying
    return Run(_DAYS, arrivals, present[: _DAYS.size])


def _jittered_days(first: float, last: float, surveys: int, rng: Rng) -> FloatArray:
    """Return survey days from `first` to `last`, evenly spaced with random shifts in between."""
    jitter = rng.uniform(-0.4, 0.4, surveys)
    jitter[[0, -1]] = 0
    return first + (last - first) * (np.arange(surveys) + jitter) / (surveys - 1)


def _day_of_quantile(share: float, of: FloatArray) -> float:
    """Return the day by which the daily values `of` add up to `share` of their total."""
    return float(np.interp(share, of.cumsum() / of.sum(), _DAYS))


def _whole(run: Run, surveys: int, rng: Rng) -> FloatArray:
    """Return survey days that span the run, missing 0.5% to 5% of the fish-days at each end."""
    before, after = rng.uniform(0.005, 0.05, 2)
    first, last = _day_of_quantile(before, run.present), _day_of_quantile(1 - after, run.present)
    return _jittered_days(first, last, surveys, rng)


def _early(run: Run, surveys: int, rng: Rng) -> FloatArray:
    """Return survey days that start and stop early.

    They start up to 25 days before the fish arrive, and stop when 90% to 99.5% have arrived.
    """
    first = _day_of_quantile(0.01, run.arrivals) - rng.uniform(0, 25)
    return _jittered_days(
        first, _day_of_quantile(rng.uniform(0.9, 0.995), run.arrivals), max(surveys, 5), rng
    )


def _ragged(run: Run, surveys: int, rng: Rng) -> FloatArray:
    """Return survey days in a period that only roughly matches the run and may miss either end."""
    window = np.array([_day_of_quantile(share, run.present) for share in (0.02, 0.98)])
    window += np.ptp(window) * rng.normal(0, 0.1, 2)
    places = (np.arange(surveys) + 0.5 + rng.uniform(-0.4, 0.4, surveys)) / surveys
    return np.asarray(window[0] + (window[1] - window[0]) * places)


def _gap(run: Run, surveys: int, rng: Rng) -> FloatArray:
    """Return survey days with a gap over the middle half of the fish-days, as in high water."""
    days = _whole(run, surveys, rng)
    return days[
        (days < _day_of_quantile(0.25, run.present)) | (days > _day_of_quantile(0.75, run.present))
    ]


def _dense(run: Run, surveys: int, rng: Rng) -> FloatArray:
    """Return survey days that span the run, with over three times the usual number of surveys."""
    return _whole(run, 3 * surveys + 11, rng)


SCHEDULES = {
    "whole": _whole,
    "incomplete": _whole,
    "early": _early,
    "ragged": _ragged,
    "gap": _gap,
    "dense": _dense,
}
"""The survey schedules. An incomplete season is simulated whole, and then loses some surveys."""


def _uncut_season(scenario: str, surveys: str, number: int, rng: Rng) -> KnownSeason:
    life, detection = _log_uniform(rng, 7, 20), rng.uniform(0.25, 0.9)
    key = SeasonKey(f"{scenario} {number}", "", surveys, 2001)
    return _surveyed(key, SCENARIOS[scenario], life, detection, 3, rng)


def _surveyed(
    key: SeasonKey,
    arrivals: Callable[[Rng], FloatArray],
    life: float,
    detection: float,
    fewest: int,
    rng: Rng,
) -> KnownSeason:
    """Simulate a run, and return its counts on the schedule that `key.survey_type` names.

    `life` and `detection` are the values given to the estimators; the true values are drawn around
    them. `fewest` is the smallest number of surveys to plan.
    """
    true_life, true_detection = rng.lognormal(np.log([life, detection]), log_sd(UNCERTAINTY))
    run = _run_from_arrivals(arrivals(rng), true_life, rng)
    days = np.unique(np.round(SCHEDULES[key.survey_type](run, int(rng.integers(fewest, 16)), rng)))
    noise = log_sd(rng.uniform(0.1, 0.5))
    seen = true_detection * rng.lognormal(-(noise**2) / 2, noise, days.size)
    # Above a detection of one, some fish are counted twice.
    present = run.present_on(days).astype(np.int64)
    counts = np.floor(seen) * present + rng.binomial(present, seen % 1)
    each = np.ones(days.size)
    season = SeasonData(
        key,
        days,
        counts.astype(float),
        detection * each,
        UNCERTAINTY * detection * each,
        each,
        life,
        UNCERTAINTY * life,
    )
    return KnownSeason(season, run.escapement)


def simulated_season(scenario: str, surveys: str, number: int, seed: int) -> KnownSeason:
    """Return the simulated season with this `number`, for a scenario and a schedule (`surveys`).

    A season with no fish counted, or with fewer than three surveys, is simulated again.
    """
    rng = generator(seed, "scenario", scenario, surveys, number)
    while True:
        known = _uncut_season(scenario, surveys, number, rng)
        if not known.season.counts.any() or known.season.days.size < 3:
            continue
        if surveys != "incomplete":
            return known
        if versions := incomplete_versions(known):
            return versions[rng.integers(len(versions))]


def simulated_stream(number: int, years: int, seed: int) -> list[KnownSeason]:
    """Return the seasons of one stream, with arrivals from consecutive real years at one weir.

    All the seasons have the same stated survey life and detection. Each has enough surveys to be
    stopped at mid-run.
    """
    rng = generator(seed, "stream", number)
    file, names = list(PASSAGE_FILES.items())[number % len(PASSAGE_FILES)]
    passage = _weir_years(file, *names)
    first = int(rng.integers(len(passage) - years + 1))
    life, detection = _log_uniform(rng, 7, 20), rng.uniform(0.25, 0.9)

    def surveyed(year: int) -> KnownSeason:
        key = SeasonKey(f"passage {number}", "", "whole", 2001 + year)
        known = _surveyed(key, lambda _: passage[first + year], life, detection, 6, rng)
        return known if stopped_at_mid_run(known) else surveyed(year)

    return [surveyed(year) for year in range(years)]
