"""The jobs of the pipeline: which of the plan's tasks each job of each rule has.

A job's only declared output is its *receipt*, which lists the files of its tasks. The Snakefile
reads the jobs from clean/jobs.json, so this module imports nothing that computes.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from spawnest.analysis.steps import Step
from spawnest.pipeline.batches import read_json
from spawnest.pipeline.store.file_names import JOBS
from spawnest.tables import write_text


@dataclass(frozen=True)
class Job:
    step: Step
    method: str
    """The method of its tasks, or "" for the baselines."""
    is_wanted: bool
    """Whether the table or the record needs it. If not, only the trends do."""
    tasks: list[str]
    """The keys of its tasks."""
    needs: list[str]
    """The receipts of the jobs that must come before it."""
    files: list[str]
    """The files that its tasks write."""
    size: float = 1.0
    """Its work, as a number of plain seasons."""


def receipt_of(folder: Path, step: Step, method: str, group: str) -> str:
    """Return the path of a job's receipt. `group` is the name of its pool or its batch."""
    name = {
        Step.POOL: f"batches/pools/{group}",
        Step.JOIN: f"batches/joint/{group}",
        Step.SERIES: method,
        Step.BASELINES: f"batches/{group}/{step}",
        Step.DRAW: f"batches/{group}/{step}",
    }.get(step, f"batches/{group}/{method}-{step}")
    return f"{folder.as_posix()}/{name}.json"


def write_jobs(folder: Path, jobs: Mapping[str, Job]) -> None:
    write_text(folder / JOBS, json.dumps({receipt: vars(job) for receipt, job in jobs.items()}))


def read_jobs(folder: Path | str) -> dict[str, Job]:
    """Return the jobs of a folder of results, each under the path of its receipt."""
    stored = read_json(Path(folder, JOBS)).items()
    return {receipt: Job(**job | {"step": Step(job["step"])}) for receipt, job in stored}


def receipts_of(jobs: Mapping[str, Job], *steps: Step, method: str | None = None) -> list[str]:
    """Return the receipts of the wanted jobs of these steps."""
    return [
        receipt
        for receipt, job in jobs.items()
        if job.is_wanted and job.step in steps and method in (None, job.method)
    ]
