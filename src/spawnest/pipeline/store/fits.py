"""The links of a state-space fit as separate jobs, each reading the last one's file."""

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
from spawnest.pipeline.batches import run_stage
from spawnest.pipeline.store.results import write_results
from spawnest.pipeline.store.seasons import read_season
from spawnest.tables import write_csv, write_text

SEARCHES, SCORES, PROFILE, ESTIMATE = "searches.csv", "scores.csv", "profile.csv", "estimate.json"
FIGURE, EXPLANATION = "fit.png", "explanation.json"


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
    """A season that cannot be fitted gets files with a header and no rows."""

    folder: Path
    season: SeasonData
    chain: StateSpace
    options: FitOptions

    def _write_points(self, name: str, points: Sequence[Point]) -> None:
        rows = (
            [p.score.loglik, p.score.se, p.score.smallest_ess, *p.parameters.tolist()]
            for p in points
        )
        write_csv(
            self.folder / name, ("loglik", "se", "smallest_ess", *self.chain.parameters), rows
        )

    def search(self) -> None:
        rows = (
            [number, iteration + 1, float(search.logliks[iteration]), *means]
            for number, search in enumerate(self.chain.search(self.season, self.options), 1)
            for iteration, means in enumerate(search.trace.tolist())
        )
        columns = ("search", "iteration", "perturbed_loglik", *self.chain.parameters)
        write_csv(self.folder / SEARCHES, columns, rows)

    def rescore(self) -> None:
        searches = _read_searches(self.folder / SEARCHES)
        self._write_points(SCORES, self.chain.rescore(self.season, self.options, searches))

    def profile(self) -> None:
        ends = _read_points(self.folder / SCORES)
        profile = self.chain.profile(self.season, self.options, ends)
        self._write_points(PROFILE, profile)
        estimate = self.chain.summarise(self.season, self.options, ends, profile)
        result = result_of(self.season, self.chain.name, self.options.level, estimate)
        write_results(self.folder / ESTIMATE, [result])

    def load(self) -> Fit:
        points = (_read_points(self.folder / name) for name in (SCORES, PROFILE))
        searches = _read_searches(self.folder / SEARCHES)
        return Fit(self.chain, self.season, self.options, searches, *points)


def run_fit_stage(job: Any, names: Sequence[str], link: Callable[[StoredFit], None]) -> None:  # noqa: ANN401
    """Have `link` write the files `names` for each season of a job's batch."""
    chain, options = STATE_SPACE_METHODS[job.wildcards.chain], FitOptions(**job.params.options)

    def make(folder: Path) -> None:
        link(StoredFit(folder / chain.name, read_season(folder / "season.json"), chain, options))

    files = [f"{chain.name}/{name}" for name in names]
    run_stage(job.input.plan, job.output[0], files, [job.params.options, job.params.code], make)
