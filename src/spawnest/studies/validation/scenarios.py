"""Simulated seasons that the default model does not describe, to score estimators on.

Arrivals follow other curves than the model's, or real passage; lives are lognormal and set by the
day of arrival; detection is lognormal. True life and detection differ from what the estimator is
told by as much as it is told that they may. The default's priors were chosen on these scenarios,
except for `long` and the `gap` and `dense` schedules.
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


def _fish_along(curve: FloatArray, rng: Rng) -> FloatArray:
    weights = curve * rng.lognormal(0, rng.uniform(0, 0.7), curve.size)
    fish = round(_log_uniform(rng, 50, 500_000))
    return rng.multinomial(fish, weights / weights.sum()).astype(float)


def _skewed(rng: Rng) -> FloatArray:
    return _fish_along(_skewed_curve(rng), rng)


def _long(rng: Rng) -> FloatArray:
    """Runs that last three to five months: beyond what the default's prior expects."""
    skew, spread = rng.uniform(-0.3, 0.8), rng.uniform(20, 35)
    return _fish_along(stats.pearson3.pdf(_DAYS, skew, _CENTRE, spread), rng)


def _pulses(rng: Rng) -> FloatArray:
    pulses = rng.integers(2, 5)
    centres = np.cumsum(rng.uniform(15, 50, pulses) / pulses**0.75)
    bells = stats.norm.pdf(
        _DAYS[:, None], _CENTRE + centres - centres.mean(), rng.uniform(2, 7, pulses)
    )
    return _fish_along(bells @ rng.dirichlet(np.full(pulses, 3.0)), rng)


def _freshets(rng: Rng) -> FloatArray:
    """Fish gather at the mouth, trickle in on dry days, and mostly come in on a rise."""
    rises = rng.random(_DAYS.size) < 1 / rng.uniform(6, 14)
    entering = np.where(rises, rng.uniform(0.5, 0.95, _DAYS.size), rng.uniform(0.01, 0.08))
    curve, waiting = _skewed_curve(rng), 0.0
    for day, share in enumerate(entering):
        waiting += curve[day]
        curve[day], waiting = share * waiting, (1 - share) * waiting
    return _fish_along(curve, rng)


@cache
def _weir_years(file: str, date_column: str, count_column: str) -> list[FloatArray]:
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
    """A real year of Chilkoot sockeye or Hugh Smith coho (Alaska Department of Fish and Game)."""
    years = [year for file, names in PASSAGE_FILES.items() for year in _weir_years(file, *names)]
    return years[rng.integers(len(years))]


SCENARIOS: dict[str, Callable[[Rng], FloatArray]] = {
    "passage": _passage,
    "skewed": _skewed,
    "pulses": _pulses,
    "freshets": _freshets,
    "long": _long,
}


def _live(arrivals: FloatArray, mean_life: float, rng: Rng) -> Run:
    """The last fish to arrive live between half as long as the first and just as long."""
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


def _between(first: float, last: float, surveys: int, rng: Rng) -> FloatArray:
    jitter = rng.uniform(-0.4, 0.4, surveys)
    jitter[[0, -1]] = 0
    return first + (last - first) * (np.arange(surveys) + jitter) / (surveys - 1)


def _day_when(share: float, of: FloatArray) -> float:
    return float(np.interp(share, of.cumsum() / of.sum(), _DAYS))


def _whole(run: Run, surveys: int, rng: Rng) -> FloatArray:
    """From 0.5% to 5% of the fish-days lie before the first survey, and after the last."""
    before, after = rng.uniform(0.005, 0.05, 2)
    first, last = _day_when(before, run.present), _day_when(1 - after, run.present)
    return _between(first, last, surveys, rng)


def _early(run: Run, surveys: int, rng: Rng) -> FloatArray:
    """Surveys start up to 25 days before the fish, and stop once 90% to 99.5% have arrived."""
    first = _day_when(0.01, run.arrivals) - rng.uniform(0, 25)
    return _between(first, _day_when(rng.uniform(0.9, 0.995), run.arrivals), max(surveys, 5), rng)


def _ragged(run: Run, surveys: int, rng: Rng) -> FloatArray:
    """Surveys lie inside a window that is only roughly the run's, and may miss either end."""
    window = np.array([_day_when(share, run.present) for share in (0.02, 0.98)])
    window += np.ptp(window) * rng.normal(0, 0.1, 2)
    places = (np.arange(surveys) + 0.5 + rng.uniform(-0.4, 0.4, surveys)) / surveys
    return np.asarray(window[0] + (window[1] - window[0]) * places)


def _gap(run: Run, surveys: int, rng: Rng) -> FloatArray:
    """High water: no survey sees the middle half of the fish-days."""
    days = _whole(run, surveys, rng)
    return days[(days < _day_when(0.25, run.present)) | (days > _day_when(0.75, run.present))]


def _dense(run: Run, surveys: int, rng: Rng) -> FloatArray:
    return _whole(run, 3 * surveys + 11, rng)


SCHEDULES = {
    "whole": _whole,
    "incomplete": _whole,
    "early": _early,
    "ragged": _ragged,
    "gap": _gap,
    "dense": _dense,
}
"""An incomplete season is a whole one that is then cut."""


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
    """A run, counted on the schedule that the key's survey type names."""
    true_life, true_detection = rng.lognormal(np.log([life, detection]), log_sd(UNCERTAINTY))
    run = _live(arrivals(rng), true_life, rng)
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
    """A draw that saw no fish, or kept fewer than three surveys, is made again."""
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
    """Successive real years of one weir's passage, under one stated life and detection.

    Each has enough surveys to be stopped at mid-run.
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
