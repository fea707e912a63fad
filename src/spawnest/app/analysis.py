"""One series with the user's assumptions, and the results of the fits that have finished."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from spawnest.app.tasks import Fitted
from spawnest.data.assumptions import Assumptions, fill_blanks
from spawnest.data.estimate import Result
from spawnest.data.season import Season
from spawnest.data.season_data import SeasonData
from spawnest.estimators.blank_seasons import with_blank_results
from spawnest.estimators.estimate import FitOptions
from spawnest.estimators.results import estimate_season
from spawnest.pipeline.batches import digest
from spawnest.pipeline.store.seasons import as_record

QUICK_METHODS = ("peak", "trapezoid", "gaussian")


@dataclass(frozen=True)
class Analysis:
    read: Sequence[Season]
    given: Assumptions
    options: FitOptions
    blank: Sequence[Season] = ()
    """The series' seasons that have a bad row. They only get rows without an estimate."""

    @cached_property
    def blank_seasons(self) -> list[SeasonData]:
        return [fill_blanks(season, self.given) for season in self.blank]

    @cached_property
    def seasons(self) -> list[SeasonData]:
        return [fill_blanks(season, self.given) for season in self.read]

    @property
    def has_life(self) -> bool:
        return all(math.isfinite(season.survey_life) for season in self.seasons)

    def _name(self, seasons: Sequence[SeasonData]) -> str:
        """Return a name that changes with the data and options, so that no stale fit is shown."""
        return digest(
            [as_record(season) for season in seasons], repr(replace(self.options, cores=1))
        )

    @cached_property
    def names(self) -> list[str]:
        """The name of each season's fit."""
        return [self._name([season]) for season in self.seasons]

    @cached_property
    def pool_name(self) -> str:
        return self._name(self.seasons) if len(self.seasons) > 1 else ""

    def fits_in_order(self, chosen: int) -> list[tuple[str, Sequence[SeasonData]]]:
        """Return the fits to make: the season on the screen, the pooled fit, then the others."""
        each = [(name, [season]) for name, season in zip(self.names, self.seasons, strict=True)]
        pool = [(self.pool_name, self.seasons)] if self.pool_name else []
        return [each.pop(chosen), *pool, *each]

    def results_of(self, place: int, fits: Mapping[str, Fitted]) -> list[Result]:
        season = self.seasons[place]
        done = (fits[name] for name in (self.names[place], self.pool_name) if name in fits)
        return [
            *(estimate_season(season, method, self.options) for method in QUICK_METHODS),
            *(result for one in done for result in one.results if result.key == season.key),
        ]

    def finished(self, fits: Mapping[str, Fitted]) -> list[str]:
        """Return the methods that have finished for every season."""
        slow = {"state-space": set(self.names) <= fits.keys(), "pooled": self.pool_name in fits}
        return [*QUICK_METHODS, *(method for method, done in slow.items() if done)]

    def results(self, fits: Mapping[str, Fitted]) -> list[Result]:
        methods = self.finished(fits)
        found = (r for place in range(len(self.seasons)) for r in self.results_of(place, fits))
        done = (result for result in found if result.method in methods)
        return with_blank_results(done, self.blank_seasons, methods, self.options.level)
