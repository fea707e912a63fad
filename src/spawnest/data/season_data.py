"""A season as arrays, which is the form that every estimator takes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace

import numpy as np

from spawnest.arrays import BoolArray, FloatArray
from spawnest.data.lognormal import log_sd
from spawnest.data.reaches import ReachCounts, ReddReach, days_of
from spawnest.data.season import BAD_ROW, SeasonKey
from spawnest.data.stated import Stated

USUAL_PEAK_SD = 7.0
"""The uncertainty of the usual peak for one season, in days, where the user gives none."""


@dataclass(frozen=True)
class KnownEscapement:
    """A season's escapement as measured by a weir, sonar or mark-recapture, in fish."""

    escapement: float
    sd: float | None = None
    source: str = ""


@dataclass(frozen=True, eq=False)
class SeasonData:
    """A season's surveys as arrays, with one entry for each survey in order of date.

    Users' own estimators read these fields, so they stay. A new kind of evidence needs no field: it
    uses `counted` and `values`.
    """

    key: SeasonKey
    days: FloatArray
    """The day of the year. Day 1 is 1 January of `key.season`, and days continue past 365."""
    counts: FloatArray
    detection: FloatArray
    detection_sd: FloatArray
    coverage: FloatArray
    survey_life: float
    """The mean survey life in days, or NaN if none was given."""
    survey_life_sd: float
    flags: tuple[str, ...] = ()
    new_dead: FloatArray | None = None
    """The carcasses that each survey found for the first time. NaN where none were looked for."""
    dead: FloatArray | None = None
    """All the carcasses that each survey saw. NaN where none were looked for."""
    carcass_recovery: float | None = None
    """The share of the season's dead fish that the surveys find, if the user knows it."""
    carcass_recovery_sd: float | None = None
    usual_peak: float | None = None
    """The day on which the live counts usually peak, numbered like `days`."""
    usual_peak_sd: float = USUAL_PEAK_SD
    residents: float = 0.0
    """The fish that are in the stream all season and are not part of the run."""
    leave_alive: float = 0.0
    """The share of the run that leaves the stream alive, and so leaves no carcass."""
    known: KnownEscapement | None = None
    believe_counts: bool = False
    """Whether the models must use every count, even one that looks mistyped."""
    redds: tuple[ReddReach, ...] = ()
    redd_life: float | None = None
    """The mean days for which a redd stays visible."""
    redd_life_sd: float | None = None
    fish_per_redd: float | None = None
    fish_per_redd_sd: float | None = None
    hatchery_share: float | None = None
    """The share of the spawners that came from a hatchery."""
    hatchery_share_sd: float | None = None
    values: Mapping[str, float] = field(default_factory=dict)
    """The stated values that have no field of their own."""
    counted: Mapping[str, tuple[ReachCounts, ...]] = field(default_factory=dict)
    """The counts that have no field of their own, by the name of their column."""
    sources: Mapping[str, str] = field(default_factory=dict)
    """The source of each stated value that is not from a column."""
    reach_fish: Mapping[str, float] = field(default_factory=dict)
    """The mean count of live fish in each reach, unless the user states what was covered."""
    reach_log_sd: float = 0.0
    """The sd of log escapement that is due to the reaches that some surveys skipped."""
    sample: Mapping[str, float] = field(default_factory=dict)
    """The sampled fish, by their sex, age, origin and state."""

    def value(self, name: str) -> float | None:
        """Return the season's stated value of this name, or None if it has none."""
        value = getattr(self, name) if name in OWN_FIELDS else self.values.get(name)
        return None if value is None or math.isnan(value) else float(value)

    def stated(self, name: str, reach: ReachCounts | ReddReach | None = None) -> Stated:
        """Return a stated value with its sd and its source, for the season or for one reach."""
        own = reach.values if reach else {}
        mean, sd = (own.get(one, self.value(one)) for one in (name, f"{name}_sd"))
        sources = reach.sources if reach and name in own else self.sources
        return Stated(mean, sd, sources.get(name, mean))

    @property
    def has_live(self) -> bool:
        """Return whether live fish were counted. If not, the arrays of the surveys are empty."""
        return self.days.size > 0

    @property
    def redd_days(self) -> FloatArray:
        """Return the days on which any reach was searched for redds."""
        return days_of(self.redds)

    @property
    def is_blank(self) -> bool:
        """Return whether the season has a bad row, so that no method may use it."""
        return BAD_ROW in self.flags

    @property
    def seen_share(self) -> FloatArray:
        """Return the share of the fish present that each survey is expected to count."""
        return self.detection * self.coverage

    @property
    def expanded(self) -> FloatArray:
        """Return the fish present at each survey: its count divided by detection and coverage."""
        return self.counts / self.seen_share

    @property
    def survey_life_cv(self) -> float:
        return self.survey_life_sd / self.survey_life

    @property
    def detection_cv(self) -> float:
        """Return the mean CV of detection, with each survey weighted by its expanded count."""
        weights = self.expanded if self.counts.any() else None
        return float(np.average(self.detection_sd / self.detection, weights=weights))

    @property
    def expansion_log_sd(self) -> float:
        """Return the standard deviation of log escapement due to survey life and detection."""
        return float(np.hypot(log_sd(self.survey_life_cv), log_sd(self.detection_cv)))

    def daily(self) -> tuple[FloatArray, FloatArray]:
        """Return the days surveyed and the fish of the run that were present on each.

        Repeat counts are averaged, and residents are subtracted as far as zero.
        """
        days, present = self.daily_with_residents()
        return days, (present - self.residents).clip(0)

    def daily_with_residents(self) -> tuple[FloatArray, FloatArray]:
        """Return the days surveyed and all the fish present on each, with repeats averaged."""
        days, place = np.unique(self.days, return_inverse=True)
        return days, np.bincount(place, self.expanded) / np.bincount(place)

    def without_residents(self) -> "SeasonData":
        """Return the season with the residents that each survey should have seen taken out."""
        counts = (self.counts - self.residents * self.seen_share).clip(0)
        return replace(self, counts=counts, residents=0.0)

    @property
    def carcasses(self) -> FloatArray | None:
        """Return the carcass counts that the models use, or None if no carcass was found.

        New carcasses say more than all those lying, so they are used where there are both.
        """
        kinds = (self.new_dead, self.dead)
        return next((one for one in kinds if one is not None and np.nansum(one) > 0), None)

    @property
    def carcasses_are_new(self) -> bool:
        """Return whether `carcasses` counts each carcass only once."""
        return self.new_dead is not None and self.carcasses is self.new_dead

    def without_days(self, days: Sequence[float]) -> "SeasonData":
        """Return the season without the surveys of these days."""
        return self.keep(~np.isin(self.days, days)) if days else self

    def keep(self, wanted: BoolArray) -> "SeasonData":
        """Return a copy of the season with only the surveys for which `wanted` is true."""
        return replace(
            self,
            days=self.days[wanted],
            counts=self.counts[wanted],
            detection=self.detection[wanted],
            detection_sd=self.detection_sd[wanted],
            coverage=self.coverage[wanted],
            new_dead=None if self.new_dead is None else self.new_dead[wanted],
            dead=None if self.dead is None else self.dead[wanted],
        )


OWN_FIELDS = frozenset(one.name for one in fields(SeasonData))
