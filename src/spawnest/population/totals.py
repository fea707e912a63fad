"""Add up posterior draws of escapement over streams, and fill in streams with no estimate."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.season import SeasonKey
from spawnest.population.missing_streams import filled_in

ALL_STREAMS = "All streams"
_ROUNDING = 1e-12
_LEAST_SHARED = 0.02
"""A smaller share of the variance cannot be told from the Monte Carlo error of the draws."""


@dataclass(frozen=True)
class Record:
    """Posterior draws of log escapement by season, for one series or a total of streams."""

    name: str
    species: str
    survey_type: str
    log_fish: Mapping[int, FloatArray]
    """The draws of log escapement, by season.

    Entries at the same index, in all seasons and all records of a species, are one joint draw.
    """
    streams: tuple[str, ...] = ()
    """The streams that a total includes. It is empty for a single series."""
    unsurveyed: Mapping[int, tuple[str, ...]] | None = None
    """The streams with no estimate in each season of a total, even if that total is blank."""
    blank: frozenset[int] = frozenset()
    """The seasons that have no total because a stream has a bad row in them."""
    trend_index: Mapping[int, float] | None = None
    """The series that a yearly table gives for the trends of the status, if it gives one."""
    is_index: bool = False
    running: frozenset[int] = frozenset()
    """The seasons that are not yet over, and so do not count in a trend or a status."""

    @property
    def kind(self) -> str:
        return "total" if self.streams else "stream"

    def summary(self, season: int, level: float) -> tuple[float, float, float]:
        """Return the median and the lower and upper limits of a season's escapement, in fish."""
        points = np.quantile(self.log_fish[season], [0.5, (1 - level) / 2, (1 + level) / 2])
        middle, lower, upper = np.exp(points).tolist()
        return middle, lower, upper


def chance_of_goal(log_fish: FloatArray | None, goal: float | None) -> float | None:
    """Return the share of the draws that reach the goal, or None if either is missing."""
    if log_fish is None or not goal:
        return None
    return float((log_fish >= math.log(goal) - _ROUNDING).mean())


def chance_above(log_fish: FloatArray | None, top: float | None) -> float | None:
    """Return the share of the draws that exceed the top of a goal, or None if either is missing."""
    if log_fish is None or not top:
        return None
    return float((log_fish > math.log(top) + _ROUNDING).mean())


def sides_of_goal(
    reached: float | None, above: float | None
) -> tuple[float | None, float | None, float | None]:
    """Return the chances of being below, within and above a goal."""
    if reached is None:
        return None, None, None
    return round(1 - reached, 12), round(reached - (above or 0), 12), above


def shared_sds(log_fish: Mapping[int, FloatArray]) -> dict[int, float]:
    """Return the part of each season's log sd that is one error common to all the seasons."""
    if (seasons := len(log_fish)) < 2:
        return {}
    covariance = np.cov([*log_fish.values()])
    with_others = (covariance.sum(axis=1) - covariance.diagonal()) / (seasons - 1)
    if with_others.mean() <= _LEAST_SHARED * covariance.diagonal().mean() + _ROUNDING:
        return {}
    loadings = with_others / math.sqrt(with_others.mean())
    return dict(
        zip(log_fish, loadings.clip(0, np.sqrt(covariance.diagonal())).tolist(), strict=True)
    )


def records_of(log_fish: Mapping[SeasonKey, FloatArray | None]) -> list[Record]:
    """Return one record for each series, omitting the seasons that have no draws."""
    return [
        Record(
            series[0],
            series[1],
            series[2],
            {key.season: x for key in keys if (x := log_fish[key]) is not None},
        )
        for series, keys in groupby(sorted(log_fish), lambda key: key[:3])
    ]


def one_for_each_stream(records: Sequence[Record]) -> list[Record]:
    """Return one record for each stream: that of the survey type with the most seasons."""
    longest = {record.name: record for record in sorted(records, key=lambda r: len(r.log_fish))}
    return [longest[name] for name in sorted(longest)]


def total_of(
    name: str, records: Sequence[Record], rng: np.random.Generator, unknown: Sequence[str] = ()
) -> Record:
    """Return the total escapement of `records` in each season, with missing streams filled in.

    A season has no total if its missing streams cannot be filled in or hold over half of the fish.
    `unknown` names streams of the total that never have an estimate; with any, no season has a
    total.
    """
    years = sorted({year for record in records for year in record.log_fish})
    filled = filled_in([one.log_fish for one in records], years, records[0].species, rng)
    totals, unsurveyed = {}, {}
    for year in years:
        missing = [at for at, record in enumerate(records) if year not in record.log_fish]
        unsurveyed[year] = (*(records[at].name for at in missing), *unknown)
        if unknown or any((at, year) not in filled for at in missing):
            continue
        parts = np.array(
            [r.log_fish.get(year, filled.get((at, year))) for at, r in enumerate(records)]
        )
        typical = np.exp(np.median(parts, axis=1))
        if typical[missing].sum() <= typical.sum() / 2:
            totals[year] = np.logaddexp.reduce(parts)
    streams = (*(record.name for record in records), *unknown)
    running = frozenset(year for record in records for year in record.running)
    return Record(
        name,
        records[0].species,
        "",
        totals,
        streams,
        unsurveyed,
        running=running,
        is_index=records[0].is_index,
    )


def without_seasons(total: Record, blank: Sequence[SeasonKey]) -> Record:
    """Return the total without the seasons in which one of its streams is left blank."""
    years, unsurveyed = frozenset(key.season for key in blank), dict(total.unsurveyed or {})
    for key in blank:
        unsurveyed[key.season] = tuple(dict.fromkeys((*unsurveyed.get(key.season, ()), key.stream)))
    log_fish = {year: draws for year, draws in total.log_fish.items() if year not in years}
    return replace(
        total, log_fish=log_fish, unsurveyed=dict(sorted(unsurveyed.items())), blank=years
    )
