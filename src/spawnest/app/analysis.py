"""The seasons of one species with the user's assumptions, and the results of the finished fits."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from spawnest.analysis.finishing import Finished, finish
from spawnest.analysis.planning import Plan, plan
from spawnest.analysis.requests import Request, where_they_apply
from spawnest.analysis.results import applies
from spawnest.analysis.running import run
from spawnest.analysis.steps import WITH_DRAWS, Step
from spawnest.analysis.tasks import Task
from spawnest.app.tasks import Fits
from spawnest.data.record import Entry
from spawnest.data.season import Season, SeasonKey
from spawnest.data.season_data import KnownEscapement, SeasonData
from spawnest.data.season_notes import GIVEN_BY_USER, USUAL_METHOD, SeasonNotes
from spawnest.data.stated import Assumptions
from spawnest.evidence.catalogue import METHODS, RECOMMENDED, SURVEYED
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.filling import fill_blanks, notes_of
from spawnest.evidence.samples.shares import Sample
from spawnest.evidence.samples.values import with_sample
from spawnest.pipeline.histories import histories_of
from spawnest.pipeline.multi_year_results import History
from spawnest.pipeline.settings import Settings
from spawnest.pipeline.stock_settings import Goal, StatusRule
from spawnest.reports.report import DrawnFit

_OF_OTHER_KINDS = [name for kind in SURVEYED[1:] for name in kind.methods]
_QUICK_METHODS = (
    "peak",
    "trapezoid",
    "gaussian",
    *(name for name in _OF_OTHER_KINDS if not METHODS[name].by_series),
)
_SLOW_METHODS = (
    "state-space",
    "pooled",
    *(name for name in _OF_OTHER_KINDS if METHODS[name].by_series),
    RECOMMENDED,
)
"""The methods whose tasks run in the background."""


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
    samples: Mapping[SeasonKey, Sample] = field(default_factory=dict)

    @cached_property
    def every_season(self) -> list[SeasonData]:
        filled = (fill_blanks(season, self.given) for season in self.read)
        known = (replace(season, known=self.known.get(season.key)) for season in filled)
        return [with_sample(x, self.samples[x.key]) if x.key in self.samples else x for x in known]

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

    @cached_property
    def _notes(self) -> dict[SeasonKey, SeasonNotes]:
        pairs = zip(self.read, self.every_season, strict=True)
        return {r.key: notes_of(r, s, GIVEN_BY_USER, self.usual_method) for r, s in pairs}

    @cached_property
    def _plans(self) -> dict[tuple[str, ...], Plan]:
        return {}

    def _plan(self, methods: Sequence[str]) -> Plan:
        """Return the plan of the record and of these methods. A lone season is not pooled."""
        methods = tuple(name for name in methods if name != "pooled" or len(self.live) > 1)
        if methods not in self._plans:
            rows = where_they_apply(*(self.applicable(methods) or methods))
            self._plans[methods] = plan(self.every_season, Request(rows, self.options, self._notes))
        return self._plans[methods]

    def _tasks(self, method: str, keys: Iterable[SeasonKey]) -> list[Task]:
        reads = self._plan(_SLOW_METHODS).reads
        found = (task for key in keys for task in reads[key].get(method, ()))
        return [task for task in dict.fromkeys(found) if task.step is not Step.BASELINES]

    def fits_for(self, keys: Collection[SeasonKey]) -> list[Task]:
        """Return the background tasks whose outputs these seasons read."""
        return list(dict.fromkeys(t for method in _SLOW_METHODS for t in self._tasks(method, keys)))

    def drawn_fit(self, key: SeasonKey, fits: Fits) -> DrawnFit | None:
        """Return the figure of a season's state-space fit, if that has finished."""
        done = (fits[task.key] for task in self._tasks("state-space", [key]) if task.key in fits)
        return next((one.drawn for one in done), None)

    def finished(self, fits: Fits, keys: Sequence[SeasonKey] | None = None) -> list[str]:
        """Return the methods that have finished for the seasons `keys`, or else for all."""
        keys = keys or [*self.seasons]
        done = [m for m in _SLOW_METHODS if all(t.key in fits for t in self._tasks(m, keys))]
        done = [name for name in done if name != "pooled" or len(self.live) > 1]
        more = [self.usual_method, *["calibrated-peak"] * bool(self.known)]
        return list(dict.fromkeys([*_QUICK_METHODS, *more, *done]))

    def applicable(self, methods: Sequence[str]) -> list[str]:
        """Return those of the methods for which some season has counts. One cannot be pooled."""
        return [
            name
            for name in methods
            if sum(applies(name, season) for season in self.seasons.values()) > (name == "pooled")
        ]

    def results(
        self, fits: Fits, methods: Sequence[str], keys: Sequence[SeasonKey] = ()
    ) -> Finished:
        """Return the rows and the record by `methods`, which must have finished.

        With `keys`, the other seasons are left out.
        """
        planned = self._plan(methods)
        tasks = planned.tasks_of(keys or planned.seasons)
        outputs = [run(t) if t.step is Step.BASELINES else fits[t.key].output for t in tasks]
        return finish(planned, outputs, keys)

    def record(self, fits: Fits) -> list[Entry] | None:
        """Return the numbers to report, or None until all the fits that they need have finished."""
        is_ready = RECOMMENDED in self.finished(fits)
        return self.results(fits, [RECOMMENDED]).record if is_ready else None

    def histories(self, record: Sequence[Entry], fits: Fits) -> list[History]:
        """Return the trends, statuses and chances of the goals, for each series and their total."""
        drawn = (t for t in self.fits_for(self.seasons) if t.step in WITH_DRAWS and t.key in fits)
        level, seed = self.options.level, self.options.seed
        settings = Settings(level=level, seed=seed, goals=[*self.goals], status=[*self.status])
        return histories_of(record, self.seasons, [fits[t.key].output for t in drawn], settings)
