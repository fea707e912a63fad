"""The seasons of one species with the user's assumptions, and the results of the finished fits."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from spawnest.analysis.blank_seasons import with_blank_results
from spawnest.analysis.recommended import recommend
from spawnest.analysis.record.rows import record_of
from spawnest.analysis.results import applies, estimate_season, result_of
from spawnest.app.tasks import Fits, Wanted
from spawnest.data.assumptions import Assumptions, fill_blanks
from spawnest.data.estimate import Result
from spawnest.data.record import Entry
from spawnest.data.season import Season, SeasonKey
from spawnest.data.season_data import KnownEscapement, SeasonData
from spawnest.data.season_notes import GIVEN_BY_USER, USUAL_METHOD, notes_of
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.known.calibrated_peak import calibrated_peaks
from spawnest.pipeline.batches import digest
from spawnest.pipeline.histories import histories_of
from spawnest.pipeline.multi_year_results import History
from spawnest.pipeline.settings import Settings
from spawnest.pipeline.stock_settings import Goal, StatusRule
from spawnest.pipeline.store.seasons import as_record

_QUICK_METHODS = ("peak", "trapezoid", "gaussian", "redd-sum", "redd-gaussian")


@dataclass(frozen=True)
class Analysis:
    """All the streams of a species are pooled, as they are by the command line and a project."""

    read: Sequence[Season]
    """Every season of the species, including those that are blank because of a bad row."""
    given: Assumptions
    options: FitOptions
    known: Mapping[SeasonKey, KnownEscapement] = field(default_factory=dict)
    goals: Sequence[Goal] = ()
    status: Sequence[StatusRule] = ()
    usual_method: str = USUAL_METHOD

    @cached_property
    def every_season(self) -> list[SeasonData]:
        filled = (fill_blanks(season, self.given) for season in self.read)
        return [replace(season, known=self.known.get(season.key)) for season in filled]

    @cached_property
    def seasons(self) -> dict[SeasonKey, SeasonData]:
        """The seasons that can be estimated."""
        return {season.key: season for season in self.every_season if not season.is_blank}

    @cached_property
    def live(self) -> dict[SeasonKey, SeasonData]:
        """Those of the seasons that have counts of live fish."""
        return {key: season for key, season in self.seasons.items() if season.has_live}

    @property
    def without_life(self) -> list[SeasonKey]:
        return [key for key, season in self.live.items() if math.isnan(season.survey_life)]

    def fit_of(
        self, seasons: Sequence[SeasonData], is_pool: bool, of_redds: bool = False
    ) -> Wanted:
        """Return a fit whose name changes with the data and options, so no stale fit is shown."""
        options = replace(self.options, cores=1, expansion=None)
        name = digest([as_record(season) for season in seasons], repr(options), is_pool, of_redds)
        return Wanted(name, seasons, is_pool, self.options, of_redds)

    @cached_property
    def season_fits(self) -> dict[SeasonKey, Wanted]:
        return {key: self.fit_of([season], False) for key, season in self.live.items()}

    @cached_property
    def pool_fit(self) -> Wanted | None:
        return self.fit_of(list(self.live.values()), True) if len(self.live) > 1 else None

    @cached_property
    def redd_fit(self) -> Wanted | None:
        with_redds = [season for season in self.seasons.values() if season.redds]
        return self.fit_of(with_redds, True, of_redds=True) if with_redds else None

    def fits_for(self, key: SeasonKey) -> list[Wanted]:
        """Return the fits that one season's results can use."""
        return [*filter(None, (self.season_fits.get(key), self.pool_fit, self.redd_fit))]

    @cached_property
    def _calibrated(self) -> dict[SeasonKey, Result]:
        level = self.options.level
        found = calibrated_peaks(list(self.live.values()), level).items()
        return {key: result_of(self.seasons[key], "calibrated-peak", level, x) for key, x in found}

    def _result(self, key: SeasonKey, method: str, fits: Fits) -> Result | None:
        """Return a season's result by a method. Raise `KeyError` if its fit has not finished."""
        if method == "recommended":
            return recommend(
                self.seasons[key], self.options.level, lambda name: self._result(key, name, fits)
            )
        if not applies(method, self.seasons[key]):
            return None
        if method == "redds" and self.redd_fit:
            return fits[self.redd_fit.name].results[key]
        if method == "state-space":
            return fits[self.season_fits[key].name].results[key]
        if method == "pooled":
            return fits[self.pool_fit.name].results[key] if self.pool_fit else None
        if method == "calibrated-peak":
            return self._calibrated[key]
        return estimate_season(self.seasons[key], method, self.options)

    def _has(self, key: SeasonKey, method: str, fits: Fits) -> bool:
        try:
            return bool(self._result(key, method, fits)) or not applies(method, self.seasons[key])
        except KeyError:
            return False

    def finished(self, fits: Fits, keys: Sequence[SeasonKey] | None = None) -> list[str]:
        """Return the methods that have finished for the seasons `keys`, or else for all."""
        keys, slow = keys or [*self.seasons], ("state-space", "pooled", "redds", "recommended")
        done = [name for name in slow if all(self._has(key, name, fits) for key in keys)]
        more = [self.usual_method, *["calibrated-peak"] * bool(self.known)]
        return list(dict.fromkeys([*_QUICK_METHODS, *more, *done]))

    def applicable(self, methods: Sequence[str]) -> list[str]:
        """Return those of the methods for which some season has counts."""
        return [name for name in methods if any(applies(name, s) for s in self.seasons.values())]

    def results_of(self, key: SeasonKey, fits: Fits) -> list[Result]:
        """Return one season's results by the methods that have finished for it."""
        return [*filter(None, (self._result(key, m, fits) for m in self.finished(fits, [key])))]

    def results(self, fits: Fits, methods: Sequence[str]) -> list[Result]:
        """Return every season's results by `methods`, which must have finished."""
        found = (self._result(key, method, fits) for key in self.seasons for method in methods)
        blank = (season for season in self.every_season if season.is_blank)
        return with_blank_results(
            filter(None, found), blank, self.applicable(methods) or methods, self.options.level
        )

    def entries(
        self, results: Sequence[Result], keys: Sequence[SeasonKey] | None = None
    ) -> list[Entry]:
        """Return the record's entries that `results` give, for the seasons `keys` or for all."""
        pairs = [
            (r, s)
            for r, s in zip(self.read, self.every_season, strict=True)
            if not keys or r.key in keys
        ]
        notes = {r.key: notes_of(r, s, GIVEN_BY_USER, self.usual_method) for r, s in pairs}
        return record_of(results, [season for _, season in pairs], notes, self.options)

    def record(self, fits: Fits) -> list[Entry] | None:
        """Return the numbers to report, or None until all the fits that they need have finished."""
        if "recommended" not in self.finished(fits):
            return None
        return self.entries(self.results(fits, ["trapezoid", "recommended"]))

    def histories(self, record: Sequence[Entry], fits: Fits) -> list[History]:
        """Return the trends, statuses and chances of the goals, for each series and their total."""
        pool = fits.get(self.pool_fit.name) if self.pool_fit else None
        level, seed = self.options.level, self.options.seed
        settings = Settings(level=level, seed=seed, goals=[*self.goals], status=[*self.status])
        pooled, draws = (pool.results.values(), pool.log_fish) if pool else ([], {})
        return histories_of(record, self.seasons, pooled, draws, settings)
