"""Store a plan's tasks for the jobs that will run them, and read them back in such a job."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from spawnest.analysis.planning import Plan
from spawnest.analysis.steps import Step
from spawnest.analysis.tasks import Task, task_for, with_needs
from spawnest.data.season_data import SeasonData
from spawnest.data.stored_season import as_record
from spawnest.digests import digest
from spawnest.evidence.estimator import FitOptions
from spawnest.inference.effort import Effort
from spawnest.pipeline.batches import Batches, assign, stored_batches, write_batches
from spawnest.pipeline.jobs import Job, receipt_of, write_jobs
from spawnest.pipeline.resources import size_of
from spawnest.pipeline.store.file_names import SEASON, TASKS
from spawnest.pipeline.store.outputs import files_of
from spawnest.pipeline.store.seasons import file_name, folder_name, read_season
from spawnest.pooling.covariates import Covariate
from spawnest.tables import count_as_written, write_text

_COVARIATES = TypeAdapter(tuple[Covariate, ...])


class Arranged(NamedTuple):
    effort: Effort
    seasons: list[SeasonData]
    batches: Batches
    tasks: dict[str, Task]
    jobs: dict[str, Job]


def _write_seasons(folder: Path, seasons: Iterable[SeasonData]) -> None:
    """Write each season to its own file, unless it is there."""
    for season in seasons:
        path = folder / "seasons" / folder_name(season.key) / SEASON
        text = json.dumps(as_record(season))
        if path.exists() and path.read_bytes() == text.encode():
            count_as_written(path)
        else:
            write_text(path, text)


def _group_of(task: Task, batch_of: Mapping[str, str]) -> str:
    """Return the name of the pool or the batch that a task belongs to."""
    key = task.seasons[0].key
    is_species = task.step in (Step.POOL, Step.JOIN)
    return file_name(key.species) if is_species else batch_of[folder_name(key)]


def _as_record(task: Task) -> dict[str, Any]:
    return {
        "step": task.step,
        "methods": task.methods,
        "seasons": [folder_name(season.key) for season in task.seasons],
        "options": asdict(task.options),
        "needs": [need.key for need in task.needs],
        "covariates": _COVARIATES.dump_python(task.covariates, mode="json"),
    }


def arrange(folder: Path, planned: Plan, on_request: Sequence[Task]) -> Arranged:
    """Share a plan's tasks among the jobs of a folder of results. Nothing is written.

    The tasks `on_request` are run only if a target asks for them.
    """
    effort = planned.request.options.effort
    seasons = [season for season in planned.seasons.values() if not season.is_blank]
    hashes = {folder_name(season.key): digest(as_record(season)) for season in seasons}
    batches = assign(hashes, stored_batches(folder, effort), effort)
    batch_of = {name: batch for batch, names in batches.items() for name in names}
    tasks = {task.key: task for task in with_needs([*planned.tasks, *on_request])}

    def receipt(task: Task) -> str:
        return receipt_of(folder, task.step, task.methods[0], _group_of(task, batch_of))

    by_receipt, wanted = defaultdict(list), set(map(receipt, with_needs(planned.tasks)))
    for task in tasks.values():
        by_receipt[receipt(task)].append(task)
    jobs = {
        path: Job(
            own[0].step,
            "" if own[0].step is Step.BASELINES else own[0].methods[0],
            path in wanted,
            [task.key for task in own],
            sorted({receipt(need) for task in own for need in task.needs}),
            [file.as_posix() for task in own for file in files_of(task, folder)],
            sum(size_of(season) for task in own for season in task.seasons),
        )
        for path, own in by_receipt.items()
    }
    return Arranged(effort, seasons, batches, tasks, jobs)


def write_plan(folder: Path, arranged: Arranged) -> None:
    """Write the seasons, the batches, the tasks and the jobs in a folder of results."""
    _write_seasons(folder, arranged.seasons)
    write_batches(folder, arranged.batches, arranged.effort)
    records = {key: _as_record(task) for key, task in arranged.tasks.items()}
    write_text(folder / TASKS, json.dumps(records))
    write_jobs(folder, arranged.jobs)


def read_tasks(folder: Path, keys: Iterable[str]) -> dict[str, Task]:
    """Return the stored tasks that have these keys."""
    records = json.loads((folder / TASKS).read_bytes())

    @cache
    def season(name: str) -> SeasonData:
        return read_season(folder / "seasons" / name / SEASON)

    def task(key: str) -> Task:
        own = records[key]
        seasons, needs = map(season, own["seasons"]), map(task, own["needs"])
        made = task_for(
            Step(own["step"]), own["methods"], seasons, FitOptions(**own["options"]), needs
        )
        return replace(made, covariates=_COVARIATES.validate_python(own["covariates"]))

    return {key: task(key) for key in keys}
