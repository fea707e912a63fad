"""Run the plan's tasks in the jobs of Snakemake."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from spawnest.analysis.running import run
from spawnest.analysis.steps import Step
from spawnest.analysis.tasks import Task
from spawnest.pipeline.cache.forcing import forcing_run
from spawnest.pipeline.cache.stages import make_each
from spawnest.pipeline.jobs import read_jobs
from spawnest.pipeline.store.outputs import files_of, read_output, write_output
from spawnest.pipeline.store.tasks import read_tasks

SnakemakeJob = Any


def _folder_of(job: SnakemakeJob) -> Path:
    return Path("results", job.wildcards.subfolder)


def _tasks_of(folder: Path, receipt: str) -> dict[str, Task]:
    return read_tasks(folder, read_jobs(folder)[Path(receipt).as_posix()].tasks)


def run_tasks(job: SnakemakeJob) -> None:
    """Run the tasks of the job whose receipt is this job's output, and store their outputs."""
    folder, receipt = _folder_of(job), job.output[0]

    def make(task: Task) -> None:
        inputs = [read_output(need, folder, task.step is Step.JOIN) for need in task.needs]
        write_output(task, folder, run(task, inputs, job.threads))

    work = (
        (
            files_of(task, folder),
            (key, job.params.code),
            [files_of(need, folder)[0] for need in task.needs],
            partial(make, task),
        )
        for key, task in _tasks_of(folder, receipt).items()
    )
    make_each(receipt, work, forcing_run(job.rule, receipt))


def for_each_fit(
    job: SnakemakeJob, names: Sequence[str], make: Callable[[Path, Task], None]
) -> None:
    """Let `make` write the files `names` beside each profile that the job's input lists."""
    work = []
    for task in _tasks_of(folder := _folder_of(job), job.input.profiles).values():
        first = files_of(task, folder)[0]
        files = [first.with_name(name) for name in names]
        work.append((files, job.params.code, [first], partial(make, first.parent, task)))
    make_each(job.output[0], work, forcing_run(job.rule, job.output[0]))
