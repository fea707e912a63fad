"""The status of each year of a series, with the chance of each colour."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from spawnest.arrays import BoolArray, FloatArray
from spawnest.data.species import by_line, salmon_of
from spawnest.population.status import metrics
from spawnest.population.status.rules import (
    AMBER,
    GREEN,
    RED,
    RULES,
    UNKNOWN,
    Metrics,
    deciding_rules,
)

_USUAL_GENERATION: dict[str | None, int] = {"pink": 2, "coho": 3}
_OTHER_GENERATION = 4
_SHORTEST_CHANGE = 10
"""The fewest years over which the percent change is taken."""
_OTHER_ZEROS = np.log([0.02, 2.0])
"""A zero is also tried at these multiples of its stand-in, which is 0.01 and 1 fish."""
_STATUSES = np.array([rule.status for rule in RULES])
_ZEROS_DECIDE = "The status depends on the small number that is used in place of zero."


@dataclass(frozen=True)
class Criteria:
    """How to judge a series. A benchmark may be an array, with a value for each draw."""

    generation: int | None = None
    lower_benchmark: float | FloatArray | None = None
    upper_benchmark: float | FloatArray | None = None
    index: bool = False
    smooth: bool = False
    extra_years: int = 0
    smooth_long_trend: bool = False
    smooth_change: bool = False
    allow_missing_years: bool = False


class Abundance(NamedTuple):
    """The yearly numbers of one series."""

    fish: Mapping[int, float | None]
    errors: Mapping[int, FloatArray]
    """Joint draws of the log of the true number over the given one. Other years are exact."""
    trend_index: Mapping[int, float] | None = None
    """The series for the trends, if it is another one. It is taken to have the same errors."""
    is_index: bool = False


@dataclass(frozen=True)
class YearStatus:
    """One row of the table of statuses, without the names of its series."""

    season: int
    generation_mean: float | None
    long_trend: int | None
    percent_change: float | None
    status: str
    reason: str
    p_red: float | None = None
    p_amber: float | None = None
    p_green: float | None = None
    flags: str = ""
    line: str = ""
    """`odd` or `even` for pink salmon."""

    def as_unknown(self, reason: str, flag: str) -> "YearStatus":
        flags = ";".join(filter(None, (self.flags, flag)))
        numbers = self.generation_mean, self.long_trend, self.percent_change
        return YearStatus(self.season, *numbers, UNKNOWN, reason, flags=flags, line=self.line)


def in_place_of_zero(fish: FloatArray) -> float:
    """Return half a fish, or half the lowest other value of a series that goes below one."""
    return float(fish[fish > 0].min(initial=1.0)) / 2


def _log_columns(values: FloatArray, errors: FloatArray) -> FloatArray:
    """Return the log values as given, then with each of the other zeros, then in each draw."""
    logs = np.log(np.where(values > 0, values, in_place_of_zero(values)))[:, None]
    return logs + np.hstack([0 * logs, (values == 0)[:, None] * _OTHER_ZEROS, errors])


def _benchmark_columns(benchmark: float | FloatArray | None, draws: int) -> FloatArray:
    each = np.broadcast_to(np.nan if benchmark is None else benchmark, draws)
    return np.append(np.full(1 + _OTHER_ZEROS.size, np.median(each)), each)


def _years(fish: Mapping[int, float | None], generation: int, line: str) -> range:
    """Return the years to judge. Fish of a two-year life may come in only every second year."""
    counted = [year for year, number in fish.items() if number is not None] or [*fish]
    is_one_line = generation == 2 and len(counted) > 2 and len({y % 2 for y in counted}) == 1
    return range(min(counted), max(fish) + 1, 2 if line or is_one_line else 1)


def _row(season: int, rule: int, values: Mapping[str, float], chances: FloatArray) -> YearStatus:
    mean, long, change = (
        None if np.isnan(values[name]) else values[name]
        for name in ("mean", "long_trend", "change")
    )
    texts = {name: f"{x:,.0f}" if abs(x) >= 10 else f"{x:.3g}" for name, x in values.items()}
    if values["lower"] == np.inf:
        texts["lower"] = "which no run can reach, as the stock does not replace itself"
    status, reason = RULES[rule].status, RULES[rule].words.format(**texts)
    shares = chances.tolist() if chances.any() else []
    return YearStatus(
        season, mean, None if long is None else int(long), change, status, reason, *shares
    )


def statuses_of(series: Abundance, criteria: Criteria, species: str = "") -> list[YearStatus]:
    """Return the status of every year, from the first that has a number to the last.

    The status and its reason come from the numbers as given, and the chances from the draws.
    """
    generation = criteria.generation or _USUAL_GENERATION.get(salmon_of(species), _OTHER_GENERATION)
    found = []
    for line, years in by_line(species, series.fish).items():
        fish = {year: series.fish[year] for year in years}
        own = _of_one_line(series, criteria, _years(fish, generation, line), generation)
        found += [replace(one, line=line) for one in own]
    return sorted(found, key=lambda one: one.season)


def _of_one_line(
    series: Abundance, criteria: Criteria, years: range, generation: int
) -> list[YearStatus]:
    window = -(-max(3 * generation + criteria.extra_years, _SHORTEST_CHANGE) // years.step)
    generation, gaps = max(generation // years.step, 1), criteria.allow_missing_years
    fish, index = (
        np.array([values.get(year) for year in years], float)
        for values in (
            series.fish,
            series.fish if series.trend_index is None else series.trend_index,
        )
    )
    lower, upper = criteria.lower_benchmark, criteria.upper_benchmark
    draws = max(np.size(x) for x in (0 if lower is None else lower, *series.errors.values()))
    errors = np.array([np.broadcast_to(series.errors.get(year, 0.0), draws) for year in years])

    of_mean = metrics.generation_mean(~np.isnan(fish), generation, gaps)
    for_long, for_change = (
        metrics.generation_mean(~np.isnan(index), generation if criteria.smooth or x else 1, gaps)
        for x in (criteria.smooth_long_trend, criteria.smooth_change)
    )
    of_long = metrics.long_trend(for_long, generation, gaps)
    of_change = metrics.change(for_change, window, gaps)
    # Without the rounding, a mean of exactly 1,500 could fall just below that limit.
    mean = np.exp(of_mean.of_years @ _log_columns(fish, errors)).round(8)
    for_trends = _log_columns(index, errors)
    found = Metrics(
        mean=mean,
        fish=np.array(np.nan) if criteria.index else mean,
        lower=_benchmark_columns(lower, draws),
        upper=_benchmark_columns(upper, draws),
        long_trend=np.round(100 * np.exp(of_long.of_years @ for_trends)),
        change=np.round(100 * np.expm1(of_change.of_years @ for_trends), 8) + 0.0,
    )
    rules = deciding_rules(Metrics(*np.broadcast_arrays(*found)))
    as_given, drawn = np.split(rules, [1 + _OTHER_ZEROS.size], axis=1)
    chances = np.transpose(
        [np.isin(_STATUSES, one)[drawn].mean(axis=1) for one in (RED, AMBER, GREEN)]
    )
    zeros_decide = np.asarray(np.any(_STATUSES[as_given] != _STATUSES[as_given[:, :1]], axis=1))

    def used(of_fish: BoolArray, of_index: BoolArray) -> BoolArray:
        return (of_mean.span @ of_fish) | of_long.uses(of_index) | of_change.uses(of_index)

    raised = {
        "too_few_years": np.isnan(mean[:, 0])
        | (lower is None) & np.isnan(found.long_trend[:, 0] + found.change[:, 0]),
        "years_missing": used(np.isnan(fish), np.isnan(index)) | (of_change.span @ np.isnan(index)),
        "index_only": np.full(len(years), series.is_index),
        "zero_replaced": used(fish == 0, index == 0),
        "generation_assumed": np.full(len(years), not criteria.generation),
    }
    points = {
        name: np.broadcast_to(x, mean.shape)[:, 0].tolist() for name, x in found._asdict().items()
    }

    def row(at: int) -> YearStatus:
        one = _row(
            years[at], as_given[at, 0], {name: x[at] for name, x in points.items()}, chances[at]
        )
        one = replace(one, flags=";".join(flag for flag, holds in raised.items() if holds[at]))
        return one.as_unknown(_ZEROS_DECIDE, "zeros_decide") if zeros_decide[at] else one

    return [row(at) for at in range(len(years))]


def statuses_if_either(
    series: Abundance, criteria: Criteria, species: str = ""
) -> list[YearStatus]:
    """Return the statuses of a series that may be a whole conservation unit, or only a part of one.

    A year has a status only if that makes no difference. Otherwise every small stream would be red.
    """

    def either(part: YearStatus, whole: YearStatus) -> YearStatus:
        if part.status == whole.status:
            return part
        reason = f"If this is a whole conservation unit, it is {whole.status}. {whole.reason}"
        return part.as_unknown(reason, "unit_not_stated")

    found = (
        statuses_of(series, replace(criteria, index=x), species) for x in (True, criteria.index)
    )
    return list(map(either, *found))
