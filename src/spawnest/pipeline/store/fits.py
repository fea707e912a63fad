"""Write and read the stages of a state-space fit, and the explanation of its estimate."""

import csv
import json
from collections.abc import Sequence
from dataclasses import asdict, fields, replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from spawnest.analysis.steps import Step
from spawnest.analysis.tasks import Task
from spawnest.evidence.live.explanation import Explanation
from spawnest.evidence.live.state_space import STATE_SPACE_METHODS, Fit, StateSpace
from spawnest.inference.if2 import Search
from spawnest.inference.job import Job
from spawnest.inference.particle_filter import Score
from spawnest.inference.rescoring import Point
from spawnest.models.default.shared_runs import SharedRuns
from spawnest.pipeline.store.arrays import read_arrays, write_arrays
from spawnest.pipeline.store.file_names import (
    PROFILE,
    RUNS,
    SCORES,
    SEARCHES,
)
from spawnest.tables import write_csv, write_text

_PROPOSAL = ("proposal_mean", "proposal_sd")
_SHARED = tuple(field.name for field in fields(SharedRuns) if field.name != "problem")


def _read_numbers(path: Path) -> list[list[float]]:
    with path.open(encoding="utf-8", newline="") as file:
        return [[float(cell) for cell in row] for row in list(csv.reader(file))[1:]]


def _read_searches(path: Path) -> list[Search]:
    tables = (np.array(list(rows)) for _, rows in groupby(_read_numbers(path), lambda row: row[0]))
    return [Search(table[:, 3:], table[:, 2]) for table in tables]


def _read_points(path: Path) -> list[Point]:
    return [Point(np.array(row[3:]), Score(row[0], row[1], row[2])) for row in _read_numbers(path)]


def write_explanation(path: Path, explanation: Explanation | None) -> None:
    write_text(path, json.dumps(explanation and asdict(explanation), indent=1))


def read_explanation(path: Path) -> Explanation | None:
    stored = json.loads(path.read_bytes())
    return Explanation(**stored) if stored else None


def _write_points(path: Path, fit: Fit, points: Sequence[Point]) -> None:
    rows = (
        [p.score.loglik, p.score.se, p.score.smallest_ess, *p.parameters.tolist()] for p in points
    )
    write_csv(path, ("loglik", "se", "smallest_ess", *fit.method.parameters), rows)


def _write_job(path: Path, job: Job | None) -> None:
    """Store the results of the pilot filters and the shared runs, for the later stages."""
    arrays = {name: getattr(job.problem.priors, name) for name in _PROPOSAL} if job else {}
    if job and isinstance(job.shared, SharedRuns):
        arrays |= {name: getattr(job.shared, name) for name in _SHARED}
    write_arrays(path, arrays)


def _read_job(path: Path, method: StateSpace, task: Task) -> Job | None:
    arrays: dict[str, Any] = read_arrays(path)
    if not arrays:
        return None
    job = method.bare_job(task.seasons[0], task.options)
    priors = job.problem.priors._replace(**{name: arrays.pop(name) for name in _PROPOSAL})
    problem = replace(job.problem, priors=priors)
    stored = {name: x if x.ndim else x.item() for name, x in arrays.items()}
    return replace(job, problem=problem, shared=SharedRuns(problem, **stored) if stored else None)


def write_stage(folder: Path, step: Step, fit: Fit) -> None:
    """Write what one stage has added to a fit. A season that cannot be fitted gets only headers."""
    if step is Step.SEARCH:
        _write_job(folder / RUNS, fit.job)
        rows = (
            [number, iteration + 1, float(search.logliks[iteration]), *means]
            for number, search in enumerate(fit.searches, 1)
            for iteration, means in enumerate(search.trace.tolist())
        )
        columns = ("search", "iteration", "perturbed_loglik", *fit.method.parameters)
        write_csv(folder / SEARCHES, columns, rows)
    elif step is Step.RESCORE:
        _write_points(folder / SCORES, fit, fit.ends)
    else:
        _write_points(folder / PROFILE, fit, fit.profile)


def read_fit(folder: Path, task: Task) -> Fit:
    """Return a stored fit, as far as the stage of this task."""
    method = STATE_SPACE_METHODS[task.methods[0]]
    job, searches = _read_job(folder / RUNS, method, task), _read_searches(folder / SEARCHES)
    ends = [] if task.step is Step.SEARCH else _read_points(folder / SCORES)
    profile = _read_points(folder / PROFILE) if task.step is Step.PROFILE else []
    return Fit(method, task.seasons[0], task.options, job, searches, ends, profile)
