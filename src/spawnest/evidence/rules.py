"""How a kind of evidence takes part in an analysis.

`Rules` suits a kind that has counts by date and reach, in `SeasonData.counted`. A kind that needs
something else overrides those methods.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, ClassVar

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.estimate import Estimate, Result
from spawnest.data.reaches import ReachCounts, ReddReach, days_of
from spawnest.data.season import ReachCount, Season
from spawnest.data.season_data import SeasonData
from spawnest.data.stated import Assumptions, Stated, StatedValue
from spawnest.evidence.catalogue import METHODS, SURVEYED, kind_of
from spawnest.evidence.kind import Kind, load
from spawnest.evidence.reach_values import arrays_of, counts_by_reach, reach_values
from spawnest.evidence.rows import is_undated
from spawnest.evidence.stated_errors import log_sd_of_sum

ResultBy = Callable[[str], Result | None]
"""Returns a season's result by a method, or None if that method is not available."""

UNUSABLE = frozenset({"index_only", "search_failed", "implausible_fit"})
"""A result with one of these flags is never the number to report."""

ENOUGH_SURVEYS, ENOUGH_COVERAGE = 5, 0.8
MOST_AT_AN_END = 1 / 3
"""A first or last count above this share of the highest means that part of the run was missed."""


class Rules:
    shortcomings: ClassVar[Mapping[str, str]] = {}
    """For each of the kind's flags that lowers the grade, the reason in words."""
    measured_values = "values that turn the counts into fish"
    """What must have been measured for the best grade."""
    index_name = "sum of the counts"
    """What `index` returns, in words."""

    def __init__(self, kind: Kind) -> None:
        self.kind = kind

    @property
    def diagnostic(self) -> str:
        """The name under which a combined estimate keeps this kind's own estimate."""
        return f"estimate_from_{self.kind.name}"

    def fill(self, read: Season, given: Assumptions) -> dict[str, Any]:
        """Return the fields of `SeasonData` that hold this kind's counts, and any flags."""
        counted = defaultdict(list)
        for name, own in counts_by_reach(read, self.kind).items():
            coverage, values, sources = reach_values(own, given.by_reach.get(name))
            for column in (one.name for one in self.kind.columns):
                if used := [one for one in own if column in one.counts]:
                    days, counts = arrays_of(used, column, read.key.season)
                    counted[column].append(
                        ReachCounts(name, days, counts, coverage, values, sources)
                    )
        return {"counted": {column: tuple(reaches) for column, reaches in counted.items()}}

    def reaches(self, season: SeasonData) -> Sequence[ReachCounts | ReddReach]:
        return [one for column in self.kind.columns for one in season.counted.get(column.name, ())]

    def has(self, season: SeasonData) -> bool:
        """Return whether the season has this kind of evidence."""
        return bool(self.reaches(season))

    def informs(self, season: SeasonData, series: Sequence[SeasonData]) -> bool:
        """Return whether this kind says anything about a season, which is one of `series`."""
        return self.has(season)

    def days(self, season: SeasonData) -> FloatArray:
        """Return the day of each of its surveys."""
        return days_of(self.reaches(season))

    def dated_days(self, season: SeasonData) -> FloatArray:
        """Return those of its `days` that the file gave. The others only keep surveys in order."""
        return self.days(season)[: 0 if any(map(is_undated, self.reaches(season))) else None]

    def stated(self, season: SeasonData, value: StatedValue) -> list[Stated]:
        """Return a stated value for each reach, or once if it is the same for all of them."""
        reaches = self.reaches(season) if value.varies_by != "season" else ()
        return [season.stated(value.name, reach) for reach in reaches] or [
            season.stated(value.name)
        ]

    def doubts(self, read: Season, season: SeasonData) -> Iterator[tuple[str, str]]:
        """Yield the name of each value that is probably not what was meant, with a warning."""
        yield from ()

    def notes(self, read: Season, season: SeasonData, given_by: str) -> dict[str, Any]:
        """Return the fields of `SeasonNotes` that this kind fills."""
        return {}

    def weaknesses(self, season: SeasonData) -> tuple[str, ...]:
        """Return the flags for the weaknesses of the surveys, which every method carries."""
        days = self.days(season).size
        counts = [one.counts for one in self._main_counts(season) if one.days.size > 1]
        found = {
            "single_survey": days == 1,
            "few_surveys": days < ENOUGH_SURVEYS,
            "no_rise": any(one[0] > MOST_AT_AN_END * one.max() for one in counts),
            "no_tail": any(one[-1] > MOST_AT_AN_END * one.max() for one in counts),
            "low_coverage": any(one.coverage < ENOUGH_COVERAGE for one in self.reaches(season)),
        }
        return tuple(flag for flag, holds in found.items() if holds)

    def checked(self, season: SeasonData, method: str, estimate: Estimate) -> Estimate:
        """Return a method's estimate with the flags of the surveys."""
        of_reading = () if season.has_live else season.flags
        return replace(estimate, flags=(*self.weaknesses(season), *of_reading, *estimate.flags))

    def best(self, season: SeasonData, result_by: ResultBy) -> Result | None:
        """Return the kind's best usable result, with its basis. Its estimate may be blank."""
        for method in reversed(self.kind.defaults):
            if (found := result_by(method)) and UNUSABLE.isdisjoint(found.flags):
                return replace(found, basis=method if found.estimate is not None else "")
        return None

    def why_blank(self, result: Result) -> Sequence[str]:
        """Return the flags that say why a result has no estimate."""
        return result.flags

    def index(self, season: SeasonData) -> float:
        """Return a simple number that grows with the run, such as the sum of the counts."""
        return sum(float(one.counts.sum()) / one.coverage for one in self.reaches(season))

    def fish_seen(self, season: SeasonData) -> float:
        """Return the most fish of the run that one survey counted, before any expansion."""
        return 0.0

    def fewest_fish(self, season: SeasonData) -> float:
        """Return the number of fish that the counts prove."""
        return 0.0

    def shared_variance(self, season: SeasonData) -> float:
        """Return the variance of log escapement due to values that other seasons share."""
        reaches, variance = self._main_counts(season), 0.0
        for value in self.kind.values:
            stated = [season.stated(value.name, reach) for reach in reaches]
            if stated and all(one.mean for one in stated):
                variance += log_sd_of_sum(stated, value, self.sizes(season, reaches)) ** 2
        return variance

    def sizes(self, season: SeasonData, reaches: Sequence[ReachCounts]) -> list[float]:
        """Return numbers in proportion to each reach's part of the estimate."""
        return [float(one.counts.sum()) / one.coverage for one in reaches]

    def _main_counts(self, season: SeasonData) -> Sequence[ReachCounts]:
        """Return the reaches of the first of its columns that the season has."""
        own = (season.counted.get(column.name) for column in self.kind.columns)
        return next(filter(None, own), ())

    def is_used(self, season: SeasonData, result: Result) -> bool:
        """Return whether a result rests on this kind."""
        basis = result.basis or result.method
        is_own = result.estimate is not None and basis in METHODS and kind_of(basis) is self.kind
        return is_own or self.diagnostic in result.diagnostics

    def rests_on(self, season: SeasonData, result: Result) -> str:
        """Return this kind's part in a result, as words that can follow "It rests on"."""
        days = self.days(season).size
        return f"{f'{days} days' if days > 1 else 'one day'} of counts of {self.kind.label}"

    def difference(self, season: SeasonData, result: Result, usual: Result) -> str:
        """Return why a result that rests on this kind differs from the usual method's."""
        return "The two methods use the counts in different ways."

    def grade(self, season: SeasonData, result: Result) -> tuple[int, str] | None:
        """Return the type of an estimate and its reason, if the rules for surveys do not apply."""
        return None

    def as_cells(self, count: ReachCount) -> dict[str, Any]:
        """Return a count by role, as a row of a table that reads back as the same count."""
        return {**count.counts, **count.values, "redd_reach": count.reach}

    def record_columns(
        self, season: SeasonData, surveyed: SeasonData, result: Result
    ) -> dict[str, Any]:
        """Return the fields of `RecordRow` that it fills. `surveyed` has only real surveys."""
        return {}


@cache
def rules_of(kind: Kind) -> Rules:
    own: type[Rules] = load(kind.rules or Rules)
    return own(kind)


def kinds_in(season: SeasonData, kinds: Iterable[Kind] = SURVEYED) -> list[Kind]:
    """Return those of the `kinds` that the season has."""
    return [kind for kind in kinds if rules_of(kind).has(season)]


def has_several_kinds(seasons: Iterable[SeasonData]) -> bool:
    """Return whether any of the seasons has more than one kind of count."""
    return any(len(kinds_in(season)) > 1 for season in seasons)


def is_calibrated(season: SeasonData) -> bool:
    """Return whether a season has a kind that measures the escapement, beside another kind."""
    kinds = kinds_in(season)
    return len(kinds) > 1 and any(kind.measures for kind in kinds)


def main_kind(season: SeasonData) -> Kind:
    """Return the kind that gives a season its default methods and its number of surveys."""
    return next(iter(kinds_in(season)), SURVEYED[0])


def survey_days(season: SeasonData) -> FloatArray:
    """Return the days on which any kind was counted. There are none if the file has no dates."""
    return np.unique(np.concatenate([rules_of(kind).dated_days(season) for kind in SURVEYED]))


def count_of_surveys(season: SeasonData) -> int:
    return rules_of(main_kind(season)).days(season).size


def quality_flags(season: SeasonData) -> tuple[str, ...]:
    """Return the flags for the weaknesses of a season's main kind of survey."""
    return () if season.is_blank else rules_of(main_kind(season)).weaknesses(season)


MISSED = {
    "single_survey": "There was only one survey",
    "no_tail": "The surveys missed the end of the run",
    "no_rise": "The surveys missed the start of the run",
    "reach_walked_once": "A reach was walked only once",
    "long_gap": "There was a long gap between two surveys",
}
"""For each flag that shows a missed part of the run, that fact in words."""


def is_usable(result: Result) -> bool:
    return result.estimate is not None and UNUSABLE.isdisjoint(result.flags)
