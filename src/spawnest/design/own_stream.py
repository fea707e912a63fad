"""Estimate a stream's run from its past seasons, and the power of its past survey schedules."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import groupby
from pathlib import Path

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.season_data import SeasonData
from spawnest.design.power import Answer, Question, Trials
from spawnest.design.run_timing import FEWEST_DAYS, can_be_timed, fit_timing
from spawnest.evidence.live.trapezoid import trapezoid_escapement
from spawnest.tables import write_text

NEEDED = f"three seasons with a survey life, fish, and surveys on {FEWEST_DAYS} or more days"
_LATEST_SCHEDULES = 20
_LEAST_SPREAD = 3.0
Series = tuple[str, str, str]
"""The stream, species and survey type that a set of seasons have in common."""


def usable(seasons: Iterable[SeasonData]) -> list[SeasonData]:
    """Return the seasons that have a survey life and enough surveys to fit a run-timing curve.

    The list is empty if there are fewer than three such seasons.
    """
    kept = [s for s in seasons if can_be_timed(s) and math.isfinite(s.survey_life)]
    return kept if len(kept) >= 3 else []


def schedules(seasons: Sequence[SeasonData]) -> list[FloatArray]:
    """Return the survey days of each of the last 20 seasons."""
    return [np.unique(season.days) for season in seasons[-_LATEST_SCHEDULES:]]


def _arrivals(season: SeasonData) -> tuple[float, float]:
    """Return the mean and standard deviation of a season's arrival days, from a normal curve.

    A curve with two pulses is not used, because its second pulse often falls outside the surveys.
    """
    found = fit_timing(season, "normal").parameters
    return found["m"], max(found["sigma"], _LEAST_SPREAD)


def describe(seasons: Sequence[SeasonData], given: Mapping[str, float], seed: int) -> Question:
    """Return the settings of a power analysis, estimated from the seasons of one series.

    A value in `given` replaces the estimate of the `Question` field with that name.
    """
    timed = usable(seasons)
    days, spreads = np.array([_arrivals(season) for season in timed]).T
    log_fish = np.log([trapezoid_escapement(season) for season in timed])
    seen = [np.average(season.seen_share, weights=season.expanded) for season in timed]
    found = Question(
        escapement=math.exp(log_fish.mean()),
        spread=float(np.median(spreads)),
        timing_sd=float(days.std(ddof=1)),
        survey_life=float(np.mean([season.survey_life for season in timed])),
        detection=float(np.mean(seen)),
        mean_day=float(days.mean()),
    )
    found = replace(found, **given)  # type: ignore[arg-type]
    if "run_cv" in given:
        return found
    # The variance of the estimates around their trend is the run's own variance plus the surveys'
    # error variance. The second part is simulated and subtracted.
    years = np.array([season.key.season - timed[0].key.season for season in timed])
    residuals = log_fish - np.polyval(np.polyfit(years, log_fish, 1), years)
    without_trend = Trials(replace(found, decline=0), seed).own_schedules(schedules(timed))[
        "trapezoid"
    ]
    variance = residuals @ residuals / (years.size - 2) - np.log(without_trend).var()
    return replace(found, run_cv=math.sqrt(math.expm1(max(variance, 0))))


@dataclass(frozen=True)
class OwnPower:
    """The power of the survey schedules that were really used for one series."""

    series: Series
    seasons: int
    """The number of seasons from which `question` was estimated."""
    question: Question
    answers: list[Answer]
    by_years: dict[str, list[float]]
    """Each method's power after 3, 4, 5 ... years."""


def own_power(seasons: Sequence[SeasonData], trials: Trials) -> OwnPower:
    """Return the power of each method, and of a census, under a series' past survey schedules."""
    census = trials.census()
    indices = trials.own_schedules(schedules(seasons)) | {census.method: trials.runs.escapement}
    return OwnPower(
        seasons[0].key[:3],
        len(usable(seasons)),
        trials.question,
        [trials.answer(method, index, None, None) for method, index in indices.items()],
        {
            method: [trials.power(index, years) for years in range(3, trials.most_years + 1)]
            for method, index in indices.items()
        },
    )


def by_series(seasons: Iterable[SeasonData]) -> list[list[SeasonData]]:
    """Return the seasons grouped by stream, species and survey type, in order of year."""
    ordered = sorted(seasons, key=lambda season: season.key)
    return [list(group) for _, group in groupby(ordered, lambda season: season.key[:3])]


def write_own_powers(path: Path | str, seasons: Iterable[SeasonData], seed: int) -> None:
    """Compute the power of every series that has enough seasons, and write it to a JSON file."""
    found = (
        own_power(series, Trials(describe(series, {}, seed), seed))
        for series in by_series(seasons)
        if usable(series)
    )
    write_text(path, json.dumps([asdict(one) for one in found], ensure_ascii=False))


def read_own_powers(path: Path) -> list[OwnPower]:
    """Return the results that `write_own_powers` wrote."""
    return [
        OwnPower(
            tuple(record["series"]),
            record["seasons"],
            Question(**record["question"]),
            [Answer(**answer) for answer in record["answers"]],
            record["by_years"],
        )
        for record in json.loads(path.read_bytes())
    ]
