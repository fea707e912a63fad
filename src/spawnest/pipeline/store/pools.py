"""The two stages of pooling as separate jobs."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from spawnest.data.season_data import SeasonData
from spawnest.estimators.estimate import FitOptions
from spawnest.estimators.pooling.covariates import Covariate
from spawnest.estimators.pooling.pool import fit_pool
from spawnest.estimators.pooling.season_draws import SeasonDraws, draw_season
from spawnest.estimators.results import result_of
from spawnest.pipeline.assumptions import matches
from spawnest.pipeline.batches import digest, make_once, read_plan
from spawnest.pipeline.cleaning import inputs_digest
from spawnest.pipeline.settings import CovariateFile
from spawnest.pipeline.store.arrays import (
    EFFECTS,
    ESTIMATES,
    LOG_FISH,
    NOTES,
    read_arrays,
    write_arrays,
)
from spawnest.pipeline.store.results import write_results
from spawnest.pipeline.store.seasons import folder_name, read_season
from spawnest.reading.annual.covariates import read_dated_values
from spawnest.tables import write_text

DRAWS = "pooled/draws.npz"


def store_draws(folder: Path, options: FitOptions) -> None:
    draws = draw_season(read_season(folder / "season.json"), options)
    write_arrays(folder / DRAWS, asdict(draws) if draws else {})


def _read_draws(folder: Path) -> SeasonDraws | None:
    arrays: dict[str, Any] = read_arrays(folder / DRAWS)
    return SeasonDraws(**arrays) if arrays else None


def _read_covariate(entry: CovariateFile) -> Covariate:
    values = read_dated_values(Path(entry.file), entry.column, entry.read_options(), entry.log)
    name = f"log {entry.column}" if entry.log else entry.column
    return Covariate(name, entry.affects, values, entry.log, entry.longest_gap)


def _fit_and_write(
    folder: Path,
    seasons: Sequence[SeasonData],
    entries: Sequence[CovariateFile],
    options: FitOptions,
) -> None:
    covariates, homes = list(map(_read_covariate, entries)), folder.parents[1] / "seasons"
    stored = {season.key: _read_draws(homes / folder_name(season.key)) for season in seasons}
    pool = fit_pool(seasons, options, covariates, stored)
    results = (result_of(s, "pooled", options.level, pool.estimates[s.key]) for s in seasons)
    write_results(folder / ESTIMATES, results)
    write_arrays(folder / LOG_FISH, {folder_name(key): x for key, x in pool.log_fish.items()})
    species = {"species": seasons[0].key.species}
    write_text(
        folder / EFFECTS, "".join(f"{json.dumps(species | asdict(e))}\n" for e in pool.effects)
    )
    notes = [*(warning for one in covariates for warning in one.values.warnings), *pool.notes]
    write_text(folder / NOTES, "".join(f"{note}\n" for note in dict.fromkeys(notes)))


def store_pool(
    pool_file: Path,
    receipt: Path,
    options: FitOptions,
    covariates: Sequence[CovariateFile],
    recipe: object,
) -> None:
    """Fit the pool that the receipt is named after, unless nothing of its own has changed."""
    results = pool_file.parents[1]
    names, folder = read_plan(pool_file)[receipt.stem], results / "pools" / receipt.stem
    seasons = [read_season(results / "seasons" / name / "season.json") for name in names]
    seasons.sort(key=lambda season: season.key)
    own = [entry for entry in covariates if matches(entry.species, seasons[0].key.species)]
    stamp = digest(recipe, [entry.model_dump() for entry in own], inputs_digest(own))
    paths = [folder / name for name in (ESTIMATES, LOG_FISH, EFFECTS, NOTES)]
    made = make_once(paths, stamp, lambda: _fit_and_write(folder, seasons, own, options))
    write_text(receipt, json.dumps(made))
