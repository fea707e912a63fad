"""Run the stages of a state-space fit as separate jobs. Each reads the files of the one before."""

import csv
import json
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, fields, replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from spawnest.analysis.results import result_of
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.live.explanation import Explanation
from spawnest.evidence.live.state_space import STATE_SPACE_METHODS, Fit, StateSpace
from spawnest.inference.if2 import Search
from spawnest.inference.job import Job
from spawnest.inference.particle_filter import Score
from spawnest.inference.profile import profile_escapement
from spawnest.inference.rescoring import Point, rescore
from spawnest.inference.searches import search_from_many_starts
from spawnest.models.default.shared_runs import SharedRuns
from spawnest.pipeline.cache.stages import run_stage_job
from spawnest.pipeline.store.arrays import read_arrays, write_arrays
from spawnest.pipeline.store.file_names import (
    ESTIMATE,
    EXPLANATION,
    FIGURE,
    PROFILE,
    RUNS,
    SCORES,
    SEARCHES,
    SEASON,
)
from spawnest.pipeline.store.results import write_results
from spawnest.pipeline.store.seasons import read_season
from spawnest.tables import write_csv, write_text

__all__ = [
    "ESTIMATE",
    "EXPLANATION",
    "FIGURE",
    "PROFILE",
    "RUNS",
    "SCORES",
    "SEARCHES",
    "StoredFit",
    "read_explanation",
    "run_fit_stage",
    "write_explanation",
]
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


@dataclass(frozen=True)
class StoredFit:
    """One season's state-space fit, whose stages are stored in `folder`.

    A season that cannot be fitted gets files with a header and no rows.
    """

    folder: Path
    season: SeasonData
    method: StateSpace
    options: FitOptions

    def _write_points(self, name: str, points: Sequence[Point]) -> None:
        rows = (
            [p.score.loglik, p.score.se, p.score.smallest_ess, *p.parameters.tolist()]
            for p in points
        )
        write_csv(
            self.folder / name, ("loglik", "se", "smallest_ess", *self.method.parameters), rows
        )

    def _write_job(self, job: Job | None) -> None:
        """Store the results of the pilot filters and the shared runs, for the later stages."""
        arrays = {name: getattr(job.problem.priors, name) for name in _PROPOSAL} if job else {}
        if job and isinstance(job.shared, SharedRuns):
            arrays |= {name: getattr(job.shared, name) for name in _SHARED}
        write_arrays(self.folder / RUNS, arrays)

    def _read_job(self) -> Job | None:
        arrays: dict[str, Any] = read_arrays(self.folder / RUNS)
        if not arrays:
            return None
        job = self.method.bare_job(self.season, self.options)
        priors = job.problem.priors._replace(**{name: arrays.pop(name) for name in _PROPOSAL})
        problem = replace(job.problem, priors=priors)
        stored = {name: x if x.ndim else x.item() for name, x in arrays.items()}
        return replace(
            job, problem=problem, shared=SharedRuns(problem, **stored) if stored else None
        )

    def search(self) -> None:
        """Run the IF2 searches, and store the mean of the particles after each iteration."""
        self._write_job(job := self.method.job(self.season, self.options))
        rows = (
            [number, iteration + 1, float(search.logliks[iteration]), *means]
            for number, search in enumerate(search_from_many_starts(job)[0] if job else (), 1)
            for iteration, means in enumerate(search.trace.tolist())
        )
        columns = ("search", "iteration", "perturbed_loglik", *self.method.parameters)
        write_csv(self.folder / SEARCHES, columns, rows)

    def rescore(self) -> None:
        """Estimate and store the likelihood at the end point of each stored search."""
        job, searches = self._read_job(), _read_searches(self.folder / SEARCHES)
        self._write_points(SCORES, rescore(job, searches) if job else [])

    def profile(self) -> None:
        """Compute and store the profile likelihood, and the estimate that follows from it."""
        job, ends = self._read_job(), _read_points(self.folder / SCORES)
        profile = profile_escapement(job, ends, self.options.level) if job else []
        self._write_points(PROFILE, profile)
        estimate = Fit(self.method, self.season, self.options, job, [], ends, profile).estimate()
        result = result_of(self.season, self.method.name, self.options.level, estimate)
        write_results(self.folder / ESTIMATE, [result])

    def load(self) -> Fit:
        """Return the finished fit from the stored files."""
        points = (_read_points(self.folder / name) for name in (SCORES, PROFILE))
        searches = _read_searches(self.folder / SEARCHES)
        return Fit(self.method, self.season, self.options, self._read_job(), searches, *points)


def run_fit_stage(job: Any, names: Sequence[str], stage: Callable[[StoredFit], None]) -> None:  # noqa: ANN401
    """Call `stage` with the stored fit of each season in a Snakemake job's batch.

    `stage` must write the files that are listed in `names`.
    """
    method, options = STATE_SPACE_METHODS[job.wildcards.method], FitOptions(**job.params.options)

    def make(folder: Path) -> None:
        stage(StoredFit(folder / method.name, read_season(folder / SEASON), method, options))

    run_stage_job(job, [f"{method.name}/{name}" for name in names], make)
