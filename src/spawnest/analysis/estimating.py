"""Plan, run and finish in this process."""

from collections.abc import Callable, Iterable, MutableMapping, Sequence
from dataclasses import replace
from itertools import count

from spawnest.analysis.finishing import Finished, finish
from spawnest.analysis.planning import plan
from spawnest.analysis.requests import Request, exactly
from spawnest.analysis.running import run
from spawnest.analysis.steps import Step
from spawnest.analysis.tasks import Output, Task, with_needs
from spawnest.data.estimate import Result
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.parallel import on_cores

Kept = MutableMapping[str, Output]
"""Outputs by the key of their task, which a caller keeps so that a later plan can use them."""


def compute(
    tasks: Sequence[Task],
    cores: int = 1,
    kept: Kept | None = None,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
    keeps_fits: bool = False,
) -> list[Output]:
    """Run the tasks and all that they need, each once, and return the outputs of `tasks`.

    `kept` gets and gives the seasons' draws for pooling. The stages of a fit take much memory, so
    only its result is returned, unless the caller `keeps_fits`.
    """
    done, total, finished = dict[Task, Output](), len(with_needs(tasks)), count(1)

    def output_of(task: Task, cores: int) -> Output:
        if task in done:
            return done[task]
        is_kept = kept is not None and task.step is Step.DRAW
        output = kept.get(task.key) if kept and is_kept else None
        output = output or run(task, outputs_of(task.needs, cores), cores)
        if kept is not None and is_kept:
            kept[task.key] = output
        on_progress(next(finished), total)
        return replace(output, fit=None) if task.step is Step.PROFILE and not keeps_fits else output

    def outputs_of(some: Sequence[Task], cores: int) -> list[Output]:
        """With enough tasks each core takes whole ones, and otherwise the cores share each."""
        if len(some) >= 2 * cores or all(task.step is Step.DRAW for task in some):
            return on_cores(lambda task: output_of(task, 1), some, cores)
        return [output_of(task, cores) for task in some]

    for step in Step:
        own = [task for task in tasks if task.step is step]
        if step is Step.POOL:
            # One pool at a time holds its draws in memory.
            outputs = [output_of(task, cores) for task in own]
        else:
            # Only compiled code gains from threads.
            outputs = outputs_of(own, 1 if step is Step.BASELINES else cores)
        done |= dict(zip(own, outputs, strict=True))
    return [done[task] for task in tasks]


def analyse(
    seasons: Iterable[SeasonData],
    request: Request,
    kept: Kept | None = None,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> Finished:
    planned = plan(seasons, request)
    return finish(planned, compute(planned.tasks, request.options.cores, kept, on_progress))


def estimate_seasons(
    seasons: Iterable[SeasonData],
    methods: Sequence[str],
    options: FitOptions,
    kept: Kept | None = None,
) -> list[Result]:
    """Return the result of every method for every season, ordered by season and then by method."""
    return analyse(seasons, Request(exactly(*methods), options), kept).results


def estimate_season(season: SeasonData, method: str, options: FitOptions) -> Result:
    """Return the result of one method for a season that has no other seasons beside it."""
    return estimate_seasons([season], [method], options)[0]


def fit_season(season: SeasonData, method: str, options: FitOptions) -> Output:
    """Return a season's state-space fit with all its stages, and its result."""
    tasks = plan([season], Request(exactly(method), options)).tasks
    return compute(tasks, options.cores, keeps_fits=True)[0]
