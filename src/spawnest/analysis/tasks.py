"""A task is one piece of work, together with everything that it reads."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING

from spawnest.analysis.steps import Step
from spawnest.arrays import FloatArray
from spawnest.data.estimate import Result
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.data.stored_season import as_record
from spawnest.digests import digest
from spawnest.evidence.estimator import FitOptions
from spawnest.joint.index import Index

if TYPE_CHECKING:
    from spawnest.evidence.live.state_space import Fit
    from spawnest.pooling.covariates import Covariate
    from spawnest.pooling.effects import Effect
    from spawnest.pooling.season_draws import SeasonDraws

_SEARCH_OPTIONS = ("seed", "effort")
_FIT_OPTIONS = (*_SEARCH_OPTIONS, "level")
_ALL_OPTIONS = tuple(one.name for one in fields(FitOptions) if one.name != "cores")
_OPTIONS_READ = {
    **dict.fromkeys((Step.BASELINES, Step.JOIN), _ALL_OPTIONS),
    **dict.fromkeys((Step.SEARCH, Step.RESCORE, Step.DRAW), _SEARCH_OPTIONS),
    **dict.fromkeys((Step.PROFILE, Step.POOL, Step.SERIES), _FIT_OPTIONS),
}
_READ_ONLY_COUNTS = (Step.SEARCH, Step.RESCORE, Step.PROFILE, Step.DRAW)


@dataclass(frozen=True, eq=False)
class Task:
    """Make one with `task_for`, which leaves out what the step does not read."""

    step: Step
    methods: tuple[str, ...]
    seasons: tuple[SeasonData, ...]
    options: FitOptions
    needs: tuple["Task", ...] = ()
    covariates: "tuple[Covariate, ...]" = ()
    compares_covariates: bool = True

    @cached_property
    def key(self) -> str:
        """A hash of all that the task reads. A result is current as long as its key is the same."""
        return digest(
            self.step,
            self.methods,
            [as_record(season) for season in self.seasons],
            asdict(self.options),
            [need.key for need in self.needs],
            # A dictionary with dates as its keys cannot be written as JSON.
            repr(self.covariates),
            self.compares_covariates,
        )


def task_for(
    step: Step,
    methods: Iterable[str],
    seasons: Iterable[SeasonData],
    options: FitOptions,
    needs: Iterable[Task] = (),
) -> Task:
    """Return a task that holds only what its step reads, so that nothing else changes its key."""
    seasons = (replace(season, sample={}) if season.sample else season for season in seasons)
    if step in _READ_ONLY_COUNTS:
        seasons = (replace(season, known=None, sources={}) for season in seasons)
    read = FitOptions(**{name: getattr(options, name) for name in _OPTIONS_READ[step]})
    return Task(step, tuple(methods), tuple(seasons), read, tuple(needs))


def with_needs(tasks: Iterable[Task]) -> list[Task]:
    """Return the tasks and all that they need, each once and after its needs."""
    return list(dict.fromkeys(one for task in tasks for one in (*with_needs(task.needs), task)))


@dataclass(frozen=True)
class Output:
    """What a task gives. Each step fills only some of the fields."""

    results: Sequence[Result] = ()
    fit: "Fit | None" = None
    """A state-space fit, as far as its stages have come."""
    draws: "SeasonDraws | None" = None
    """A season's draws for pooling."""
    log_fish: Mapping[SeasonKey, FloatArray] = field(default_factory=dict)
    """The joint draws of log escapement."""
    effects: "Sequence[Effect]" = ()
    notes: Sequence[str] = ()
    indices: Mapping[SeasonKey, Sequence[Index]] = field(default_factory=dict)
    """What the task gave to the joint model, so that it can be joined with other kinds of count."""
