"""Match covariates, such as flow, to the days of a season.

docs/status.md says how gaps in their values are filled.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spawnest.arrays import BoolArray, FloatArray
from spawnest.data.choices import Affects
from spawnest.data.season import date_of, day_number
from spawnest.data.season_data import SeasonData
from spawnest.messages import listing
from spawnest.models.default.model import DefaultModel
from spawnest.models.default.problem import default_model
from spawnest.reading.annual.covariates import DatedValues

_FURTHEST = 4.0
"""Covariates are limited to this many standard deviations, so one flood cannot decide an effect."""


@dataclass(frozen=True)
class Covariate:
    """A dated measurement, such as flow, that may affect arrivals, mortality or detection."""

    name: str
    affects: Affects
    values: DatedValues
    log: bool = False
    """Whether the model uses the logarithm of the values."""
    longest_gap: int = 7
    """The longest gap, in days, that is filled by linear interpolation."""


@dataclass(frozen=True)
class Track:
    """The values of one covariate during one season."""

    days: FloatArray
    deviations: FloatArray
    """Each day's value minus `level`. It is zero in a gap that was not filled."""
    level: float
    """The covariate's mean in this season, or NaN if the season has no values."""
    sd: float
    notes: tuple[str, ...]
    has_gap: bool


def _date_ranges(days: FloatArray, which: BoolArray, year: int) -> str:
    """Return the days that `which` selects as text, with consecutive days as a date range."""
    runs = np.split(days[which], np.flatnonzero(np.diff(days[which]) > 1) + 1)
    ends = ([date_of(day, year) for day in run[[0, -1]]] for run in runs)
    return listing([str(a) if a == b else f"{a} to {b}" for a, b in ends], most=6)


def track_of(covariate: Covariate, season: SeasonData) -> Track:
    """Return a covariate's values in one season, centred on their mean, with notes on any gaps.

    A covariate of detection is needed on the survey days. Other covariates are needed on every day
    from one survey life before the first survey to the last survey.
    """
    surveyed, present = season.daily()
    year, daily = season.key.season, covariate.affects != "detection"
    first = surveyed[0] - math.ceil(season.survey_life)
    days = np.arange(first, surveyed[-1] + 1) if daily else surveyed
    margin = covariate.longest_gap + 1 if daily else 0
    own = covariate.values.of(season.key.stream)
    near = (date_of(d, year) for d in np.arange(first - margin, days[-1] + margin + 1))
    known = {day_number(day, year): own[day] for day in near if day in own}
    values, given = np.full(days.size, np.nan), np.isin(days, list(known))
    if known:
        at, x = np.array([-np.inf, *known, np.inf]), np.array(list(known.values()))
        after = np.searchsorted(at, days)
        usable = given | (at[after] - at[after - 1] <= margin)
        values[usable] = np.interp(days[usable], at[1:-1], np.log(x) if covariate.log else x)

    blank = np.isnan(values)
    treatments = {
        "they are joined by a straight line": ~given & ~blank,
        "it has no effect there": blank,
    }
    notes = tuple(
        f"{covariate.name} has no value for {season.key} on "
        f"{_date_ranges(days, which, year)}; {treatment}."
        for treatment, which in treatments.items()
        if which.any()
    )
    if blank.all():
        return Track(days, np.zeros(days.size), math.nan, 0.0, notes, True)
    # The given survey life and detection are means over fish, so each day is weighted by its fish.
    fish = np.interp(days, surveyed, present, left=0) + 1e-9
    weights = None if covariate.affects == "arrivals" else fish[~blank]
    level = float(np.average(values[~blank], weights=weights))
    deviations = np.where(blank, 0.0, values - level)
    return Track(days, deviations, level, float(values[~blank].std()), notes, bool(blank.any()))


@dataclass(frozen=True)
class PoolCovariate:
    """One covariate, with its values in every season of a pool."""

    covariate: Covariate
    tracks: Sequence[Track]

    @property
    def sd(self) -> float:
        """The covariate's typical standard deviation within a season. It is the effect's unit."""
        known = [track.sd for track in self.tracks if track.sd > 1e-9 * abs(track.level)]
        return math.sqrt(np.mean(np.square(known))) if known else 0.0


def process_with(
    season: SeasonData, place: int, covariates: Sequence[PoolCovariate]
) -> DefaultModel:
    """Return the default model with the given covariates, for the season at index `place`."""
    daily = any(one.covariate.affects != "detection" for one in covariates)
    process = default_model(season, widest_block=1.0 if daily else 7.0)
    kinds: dict[str, FloatArray] = {}
    for row, one in enumerate(covariates):
        track, affects = one.tracks[place], one.covariate.affects
        z = (track.deviations / one.sd).clip(-_FURTHEST, _FURTHEST)
        if affects == "detection":
            values = np.interp(season.days, track.days, z)
        else:
            ends, sums = np.append(track.days[0] - 1, track.days), np.append(0, z.cumsum())
            values = np.diff(np.interp(process.edges, ends, sums)) / np.diff(process.edges)
        kinds.setdefault(affects, np.zeros((len(covariates), values.size)))[row] = values
    return process._replace(
        on_arrivals=kinds.get("arrivals", process.on_arrivals),
        on_mortality=kinds.get("mortality", process.on_mortality),
        on_detection=kinds.get("detection", process.on_detection),
        rows=process.rows + len(covariates),
    )
