"""Covariates, laid over a season's days. docs/pooling.md states the rule for their gaps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from spawnest.arrays import BoolArray, FloatArray
from spawnest.data.season import day_number
from spawnest.data.season_data import SeasonData
from spawnest.estimators.registry import Affects
from spawnest.messages import listing
from spawnest.models.default.model import DefaultModel
from spawnest.models.default.problem import default_model
from spawnest.reading.annual.covariates import DatedValues

_FURTHEST = 4.0
"""In standard deviations. One flood must not decide an effect alone."""


@dataclass(frozen=True)
class Covariate:
    name: str
    affects: Affects
    values: DatedValues
    log: bool = False
    longest_gap: int = 7


@dataclass(frozen=True)
class Track:
    """A covariate in one season."""

    days: FloatArray
    off: FloatArray
    """How far each day's value is from `level`; zero in a gap."""
    level: float
    """The season's mean; NaN if it has no value."""
    sd: float
    notes: tuple[str, ...]
    has_gap: bool


def _stretches(days: FloatArray, which: BoolArray, year: int) -> str:
    runs = np.split(days[which], np.flatnonzero(np.diff(days[which]) > 1) + 1)
    ends = ([date(year, 1, 1) + timedelta(day - 1) for day in run[[0, -1]]] for run in runs)
    return listing([str(a) if a == b else f"{a} to {b}" for a, b in ends], most=6)


def track_of(covariate: Covariate, season: SeasonData) -> Track:
    surveyed, present = season.daily()
    year, daily = season.key.season, covariate.affects != "detection"
    first = surveyed[0] - math.ceil(season.survey_life)
    days = np.arange(first, surveyed[-1] + 1) if daily else surveyed
    reach = covariate.longest_gap + 1 if daily else 0
    own = covariate.values.of(season.key.stream)
    near = (
        date(year, 1, 1) + timedelta(d - 1) for d in np.arange(first - reach, days[-1] + reach + 1)
    )
    known = {day_number(day, year): own[day] for day in near if day in own}
    values, given = np.full(days.size, np.nan), np.isin(days, list(known))
    if known:
        at, x = np.array([-np.inf, *known, np.inf]), np.array(list(known.values()))
        after = np.searchsorted(at, days)
        usable = given | (at[after] - at[after - 1] <= reach)
        values[usable] = np.interp(days[usable], at[1:-1], np.log(x) if covariate.log else x)

    blank = np.isnan(values)
    fates = {"they are joined by a straight line": ~given & ~blank, "it has no effect there": blank}
    notes = tuple(
        f"{covariate.name} has no value for {season.key} on "
        f"{_stretches(days, which, year)}; {fate}."
        for fate, which in fates.items()
        if which.any()
    )
    if blank.all():
        return Track(days, np.zeros(days.size), math.nan, 0.0, notes, True)
    # The stated life and detection are the means over the fish, not over the calendar.
    fish = np.interp(days, surveyed, present, left=0) + 1e-9
    weights = None if covariate.affects == "arrivals" else fish[~blank]
    level = float(np.average(values[~blank], weights=weights))
    off = np.where(blank, 0.0, values - level)
    return Track(days, off, level, float(values[~blank].std()), notes, bool(blank.any()))


@dataclass(frozen=True)
class PoolCovariate:
    """A covariate in every season of a pool."""

    covariate: Covariate
    tracks: Sequence[Track]

    @property
    def sd(self) -> float:
        """Its usual standard deviation within a season, which is the unit of its effect."""
        known = [track.sd for track in self.tracks if track.sd > 1e-9 * abs(track.level)]
        return math.sqrt(np.mean(np.square(known))) if known else 0.0


def process_with(season: SeasonData, place: int, laid: Sequence[PoolCovariate]) -> DefaultModel:
    """The default model with an effect for each covariate, for the pool's season at `place`."""
    daily = any(one.covariate.affects != "detection" for one in laid)
    process = default_model(season, widest_block=1.0 if daily else 7.0)
    kinds: dict[str, FloatArray] = {}
    for row, one in enumerate(laid):
        track, affects = one.tracks[place], one.covariate.affects
        z = (track.off / one.sd).clip(-_FURTHEST, _FURTHEST)
        if affects == "detection":
            values = np.interp(season.days, track.days, z)
        else:
            ends, sums = np.append(track.days[0] - 1, track.days), np.append(0, z.cumsum())
            values = np.diff(np.interp(process.edges, ends, sums)) / np.diff(process.edges)
        kinds.setdefault(affects, np.zeros((len(laid), values.size)))[row] = values
    return process._replace(
        on_arrivals=kinds.get("arrivals", process.on_arrivals),
        on_mortality=kinds.get("mortality", process.on_mortality),
        on_detection=kinds.get("detection", process.on_detection),
        rows=process.rows + len(laid),
    )
