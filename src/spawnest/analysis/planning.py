"""List the tasks that a request needs. Nothing is computed here."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache, cached_property

from spawnest.analysis.requests import Request
from spawnest.analysis.results import applies
from spawnest.analysis.steps import Step
from spawnest.analysis.tasks import Task, task_for
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.data.season_notes import SeasonNotes
from spawnest.data.stored_season import as_record
from spawnest.digests import digest
from spawnest.evidence.catalogue import METHODS, RECOMMENDED
from spawnest.evidence.rules import has_several_kinds, is_calibrated, kinds_in

_POOLED = "pooled"


@dataclass(frozen=True)
class Plan:
    seasons: Mapping[SeasonKey, SeasonData]
    """Every season, in order. A blank one has no tasks."""
    request: Request
    reads: Mapping[SeasonKey, Mapping[str, Sequence[Task]]]
    """For each season and each method that is wanted for it, the tasks that give the result."""
    for_recommended: Mapping[SeasonKey, Sequence[str]]
    """The methods that are computed for `recommended`, for each season that asks for it."""

    def tasks_of(self, keys: Iterable[SeasonKey]) -> list[Task]:
        """Return the tasks whose outputs these seasons read."""
        return list(
            dict.fromkeys(t for key in keys for own in self.reads[key].values() for t in own)
        )

    @cached_property
    def tasks(self) -> list[Task]:
        """The tasks whose outputs `finish` takes. `with_needs` adds their earlier stages."""
        return self.tasks_of(self.seasons)

    @cached_property
    def series(self) -> Mapping[Hashable, Sequence[SeasonData]]:
        return _grouped(self.seasons.values(), lambda key: key[:3])

    def key_of(self, key: SeasonKey) -> str:
        """Return a hash of all that a season's row of the record reads."""
        known = [one for one in self.series.get(key[:3], ()) if one.known]
        return digest(
            [as_record(one) for one in (self.seasons[key], *known)],
            asdict((self.request.notes or {}).get(key, SeasonNotes())),
            asdict(replace(self.request.options, cores=1)),
            list(self.reads[key]),
            [task.key for task in self.tasks_of([key])],
        )


def _grouped(
    seasons: Iterable[SeasonData], by: Callable[[SeasonKey], Hashable]
) -> dict[Hashable, list[SeasonData]]:
    groups = defaultdict(list)
    for season in (season for season in seasons if not season.is_blank):
        groups[by(season.key)].append(season)
    return dict(groups)


class _Planner:
    """Makes each task once, however many seasons and methods ask for it."""

    def __init__(self, seasons: Collection[SeasonData], request: Request) -> None:
        self._request, self._options = request, request.options
        self._series = _grouped(seasons, lambda key: key[:3])
        with_life = (season for season in seasons if math.isfinite(season.survey_life))
        self._pools = _grouped(with_life, lambda key: key.species)
        self._profile, self._pool = cache(self._new_profile), cache(self._new_pool)
        self._of_series, self._is_pooled = cache(self._new_series), cache(self._gains_by_pooling)
        self._species, self._joint = (
            _grouped(seasons, lambda key: key.species),
            cache(self._new_joint),
        )
        self._is_mixed = cache(lambda series: has_several_kinds(self._series[series]))
        self._is_calibrated = cache(lambda name: any(map(is_calibrated, self._species[name])))

    def _new_profile(self, season: SeasonData, method: str) -> Task:
        needs: list[Task] = []
        for step in (Step.SEARCH, Step.RESCORE, Step.PROFILE):
            needs = [task_for(step, [method], [season], self._options, needs)]
        return needs[0]

    def _new_pool(self, species: str) -> Task:
        """Return a pool's task. If only one season has fish, it needs that season's own fit."""
        members = self._pools[species]
        with_fish = [season for season in members if season.counts.any()]
        if len(with_fish) > 1:
            needs = [task_for(Step.DRAW, [_POOLED], [one], self._options) for one in with_fish]
        else:
            needs = [self._profile(one, "state-space") for one in with_fish if not one.known]
        return replace(
            task_for(Step.POOL, [_POOLED], members, self._options, needs),
            covariates=tuple(self._request.covariates.get(species, ())),
            compares_covariates=self._request.compares_covariates,
        )

    def _new_series(self, series: Hashable, method: str) -> Task:
        members = (season for season in self._series[series] if applies(method, season))
        return task_for(Step.SERIES, [method], members, self._options)

    def _gains_by_pooling(self, species: str) -> bool:
        with_fish = [season for season in self._pools.get(species, ()) if season.counts.any()]
        return len(with_fish) > 1 and not all(season.known for season in with_fish)

    def _new_joint(self, species: str) -> Task:
        members = self._species[species]
        tasks = (
            t
            for s in members
            for own in self.tasks_for(s, self.for_recommended(s)).values()
            for t in own
        )
        needs = dict.fromkeys(task for task in tasks if task.step is not Step.BASELINES)
        return task_for(Step.JOIN, [RECOMMENDED], members, self._options, needs)

    def joint_for(self, season: SeasonData) -> list[Task]:
        """Return the task that gives `recommended`, if it must join several kinds of count."""
        if season.is_blank or season.known:
            return []
        is_joined = self._is_mixed(season.key[:3]) or self._is_calibrated(season.key.species)
        return [self._joint(season.key.species)] if is_joined else []

    def for_recommended(self, season: SeasonData) -> list[str]:
        """Return the methods that `recommended` needs. The pool takes the place of a single fit."""
        kinds = [] if season.known else kinds_in(season)
        pooled = self._is_pooled(season.key.species)
        methods = (name for kind in kinds for name in kind.defaults)
        return [_POOLED if pooled and METHODS[name].is_state_space else name for name in methods]

    def tasks_for(self, season: SeasonData, methods: Sequence[str]) -> dict[str, list[Task]]:
        """Return the task that gives each method's result, if it needs one."""
        found, baselines = dict[str, list[Task]](), []
        for name in methods:
            method, found[name] = METHODS[name], []
            if season.is_blank or name == RECOMMENDED or not applies(name, season):
                continue
            if method.is_state_space:
                found[name] = [self._profile(season, name)]
            elif method.is_pooled:
                found[name] = [self._pool(season.key.species)] if season.survey_life > 0 else []
            elif method.by_series:
                found[name] = [] if method.is_formula else [self._of_series(season.key[:3], name)]
            else:
                baselines.append(name)
        if baselines:
            task = task_for(Step.BASELINES, baselines, [season], self._options)
            found |= {name: [task] for name in baselines}
        return found


def plan(seasons: Iterable[SeasonData], request: Request) -> Plan:
    """Return the tasks that give the request's rows, and its record if it wants one."""
    by_key = {season.key: season for season in sorted(seasons, key=lambda season: season.key)}
    planner, reads, for_recommended = _Planner(by_key.values(), request), {}, {}
    for key, season in by_key.items():
        wanted = list(request.rows(season))
        if notes := (request.notes or {}).get(key):
            # The record itself applies a method that takes no time.
            named = [notes.usual_method, *[notes.method] * (notes.method != RECOMMENDED)]
            wanted += [name for name in named if not METHODS[name].is_instant]
        if RECOMMENDED in wanted:
            for_recommended[key] = [] if season.is_blank else planner.for_recommended(season)
        fits = [name for name in for_recommended.get(key, ()) if not METHODS[name].is_instant]
        reads[key] = planner.tasks_for(season, list(dict.fromkeys([*wanted, *fits])))
        if RECOMMENDED in wanted:
            reads[key][RECOMMENDED] = [task for name in fits for task in reads[key][name]]
            reads[key][RECOMMENDED] += planner.joint_for(season)
    return Plan(by_key, request, reads, for_recommended)
