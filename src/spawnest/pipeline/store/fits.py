"""Run the stages of a state-space fit as separate jobs. Each reads the files of the one before."""

import csv
import json
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from spawnest.data.season_data import SeasonData
from spawnest.estimators.estimate import FitOptions
from spawnest.estimators.explanation import Explanation
from spawnest.estimators.results import result_of
from spawnest.estimators.state_space import STATE_SPACE_METHODS, Fit, StateSpace
from spawnest.inference.if2 import Search
from spawnest.inference.particle_filter import Score
from spawnest.inference.rescoring import Point
from spawnest.pipeline.cache.stages import run_stage_job
from spawnest.pipeline.store.file_names import (
    ESTIMATE,
    EXPLANATION,
    FIGURE,
    PROFILE,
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
    "SCORES",
    "SEARCHES",
    "StoredFit",
    "read_explanation",
    "run_fit_stage",
    "write_explanation",
]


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

    def search(self) -> None:
        """Run the IF2 searches, and store the mean of the particles after each iteration."""
        rows = (
            [number, iteration + 1, float(search.logliks[iteration]), *means]
            for number, search in enumerate(self.method.search(self.season, self.options), 1)
            for iteration, means in enumerate(search.trace.tolist())
        )
        columns = ("search", "iteration", "perturbed_loglik", *self.method.parameters)
        write_csv(self.folder / SEARCHES, columns, rows)

    def rescore(self) -> None:
        """Estimate and store the likelihood at the end point of each stored search."""
        searches = _read_searches(self.folder / SEARCHES)
        self._write_points(SCORES, self.method.rescore(self.season, self.options, searches))

    def profile(self) -> None:
        """Compute and store the profile likelihood, and the estimate that follows from it."""
        ends = _read_points(self.folder / SCORES)
        profile = self.method.profile(self.season, self.options, ends)
        self._write_points(PROFILE, profile)
        estimate = self.method.summarise(self.season, self.options, ends, profile)
        result = result_of(self.season, self.method.name, self.options.level, estimate)
        write_results(self.folder / ESTIMATE, [result])

    def load(self) -> Fit:
        """Return the finished fit from the stored files."""
        points = (_read_points(self.folder / name) for name in (SCORES, PROFILE))
        searches = _read_searches(self.folder / SEARCHES)
        return Fit(self.method, self.season, self.options, searches, *points)


def run_fit_stage(job: Any, names: Sequence[str], stage: Callable[[StoredFit], None]) -> None:  # noqa: ANN401
    """Call `stage` with the stored fit of each season in a Snakemake job's batch.

    `stage` must write the files that are listed in `names`.
    """
    method, options = STATE_SPACE_METHODS[job.wildcards.method], FitOptions(**job.params.options)

    def make(folder: Path) -> None:
        stage(StoredFit(folder / method.name, read_season(folder / SEASON), method, options))

    run_stage_job(job, [f"{method.name}/{name}" for name in names], make)
