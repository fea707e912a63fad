"""What a stream's own seasons say of its run, and the power of the way it has been surveyed."""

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
from spawnest.estimators.trapezoid import trapezoid_escapement
from spawnest.tables import write_text

NEEDED = f"three seasons with a survey life, fish, and surveys on {FEWEST_DAYS} or more days"
_LATEST_SCHEDULES = 20
_LEAST_SPREAD = 3.0
Series = tuple[str, str, str]


def usable(seasons: Iterable[SeasonData]) -> list[SeasonData]:
    """None of them, unless there are as many as `NEEDED` says."""
    kept = [s for s in seasons if can_be_timed(s) and math.isfinite(s.survey_life)]
    return kept if len(kept) >= 3 else []


def schedules(seasons: Sequence[SeasonData]) -> list[FloatArray]:
    return [np.unique(season.days) for season in seasons[-_LATEST_SCHEDULES:]]


def _arrivals(season: SeasonData) -> tuple[float, float]:
    """Their mean day and spread, from the normal curve: a second pulse often lands unwatched."""
    found = fit_timing(season, "normal").parameters
    return found["m"], max(found["sigma"], _LEAST_SPREAD)


def describe(seasons: Sequence[SeasonData], given: Mapping[str, float], seed: int) -> Question:
    """One series' question. What is `given` wins over what its seasons say."""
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
    # The estimates scatter about their trend by the run's own variation and the surveys' error.
    years = np.array([season.key.season - timed[0].key.season for season in timed])
    misses = log_fish - np.polyval(np.polyfit(years, log_fish, 1), years)
    steady = Trials(replace(found, decline=0), seed).own_schedules(schedules(timed))["trapezoid"]
    variance = misses @ misses / (years.size - 2) - np.log(steady).var()
    return replace(found, run_cv=math.sqrt(math.expm1(max(variance, 0))))


@dataclass(frozen=True)
class OwnPower:
    series: Series
    seasons: int
    """That the question was estimated from."""
    question: Question
    answers: list[Answer]
    by_years: dict[str, list[float]]
    """Each method's power after 3, 4, 5 ... years."""


def own_power(seasons: Sequence[SeasonData], trials: Trials) -> OwnPower:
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
    ordered = sorted(seasons, key=lambda season: season.key)
    return [list(group) for _, group in groupby(ordered, lambda season: season.key[:3])]


def write_own_powers(path: Path | str, seasons: Iterable[SeasonData], seed: int) -> None:
    """For every series that has enough seasons."""
    found = (
        own_power(series, Trials(describe(series, {}, seed), seed))
        for series in by_series(seasons)
        if usable(series)
    )
    write_text(path, json.dumps([asdict(one) for one in found], ensure_ascii=False))


def read_own_powers(path: Path) -> list[OwnPower]:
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
