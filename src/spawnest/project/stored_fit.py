"""The links of a state-space fit as separate jobs, each reading the last one's file."""

import csv
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from spawnest.estimators.estimate import FitOptions
from spawnest.estimators.explanation import Explanation
from spawnest.estimators.results import result_of
from spawnest.estimators.state_space import CHAINS, Fit, StateSpace
from spawnest.inference.chain import Point
from spawnest.inference.if2 import Search
from spawnest.inference.particle_filter import Score
from spawnest.project.result_files import write_results
from spawnest.project.season_files import read_season
from spawnest.surveys.assumptions import SeasonData
from spawnest.tables import write_csv, write_text


def _read_numbers(path: str) -> list[list[float]]:
    with Path(path).open(encoding="utf-8", newline="") as file:
        return [[float(cell) for cell in row] for row in list(csv.reader(file))[1:]]


def _read_searches(path: str) -> list[Search]:
    tables = (np.array(list(rows)) for _, rows in groupby(_read_numbers(path), lambda row: row[0]))
    return [Search(table[:, 3:], table[:, 2]) for table in tables]


def _read_points(path: str) -> list[Point]:
    return [Point(np.array(row[3:]), Score(row[0], row[1], row[2])) for row in _read_numbers(path)]


def write_explanation(path: str, explanation: Explanation | None) -> None:
    write_text(path, json.dumps(explanation and asdict(explanation), indent=1))


def read_explanation(path: Path) -> Explanation | None:
    stored = json.loads(path.read_bytes())
    return Explanation(**stored) if stored else None


@dataclass(frozen=True)
class StoredFit:
    """A season that cannot be fitted gets files with a header and no rows."""

    season: SeasonData
    chain: StateSpace
    options: FitOptions

    @classmethod
    def of(cls, season_file: str, method: str, options: Mapping[str, Any]) -> "StoredFit":
        return cls(read_season(season_file), CHAINS[method], FitOptions(**options))

    def _write_points(self, path: str, points: Sequence[Point]) -> None:
        rows = (
            [p.score.loglik, p.score.se, p.score.smallest_ess, *p.parameters.tolist()]
            for p in points
        )
        write_csv(path, ("loglik", "se", "smallest_ess", *self.chain.parameters), rows)

    def search(self, searches_file: str) -> None:
        rows = (
            [number, iteration + 1, float(search.logliks[iteration]), *means]
            for number, search in enumerate(self.chain.search(self.season, self.options), 1)
            for iteration, means in enumerate(search.trace.tolist())
        )
        columns = ("search", "iteration", "perturbed_loglik", *self.chain.parameters)
        write_csv(searches_file, columns, rows)

    def rescore(self, searches_file: str, scores_file: str) -> None:
        ends = self.chain.rescore(self.season, self.options, _read_searches(searches_file))
        self._write_points(scores_file, ends)

    def profile(self, scores_file: str, profile_file: str, estimate_file: str) -> None:
        ends = _read_points(scores_file)
        profile = self.chain.profile(self.season, self.options, ends)
        self._write_points(profile_file, profile)
        estimate = self.chain.summarise(self.season, self.options, ends, profile)
        result = result_of(self.season, self.chain.name, self.options.level, estimate)
        write_results(estimate_file, [result])

    def load(self, searches_file: str, scores_file: str, profile_file: str) -> Fit:
        stages = (
            _read_searches(searches_file),
            _read_points(scores_file),
            _read_points(profile_file),
        )
        return Fit(self.chain, self.season, self.options, *stages)
