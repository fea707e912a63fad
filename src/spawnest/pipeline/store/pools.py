"""Run the two stages of pooling as separate jobs: each season's draws, then the joint model."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from spawnest.analysis.results import result_of
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.pipeline.assumptions import matches
from spawnest.pipeline.batches import digest, read_plan
from spawnest.pipeline.cache.stages import make_once
from spawnest.pipeline.cleaning import inputs_digest
from spawnest.pipeline.settings import CovariateFile
from spawnest.pipeline.store.arrays import read_arrays, write_arrays
from spawnest.pipeline.store.file_names import DRAWS, EFFECTS, ESTIMATES, LOG_FISH, NOTES, SEASON
from spawnest.pipeline.store.results import write_results
from spawnest.pipeline.store.seasons import folder_name, read_season
from spawnest.pooling.covariates import Covariate
from spawnest.pooling.pool import fit_pool
from spawnest.pooling.season_draws import SeasonDraws, draw_season
from spawnest.reading.annual.covariates import read_dated_values
from spawnest.tables import write_text


def store_draws(folder: Path, options: FitOptions) -> None:
    """Sample the posterior of the season in `folder`, and store the draws there."""
    draws = draw_season(read_season(folder / SEASON), options)
    arrays = asdict(draws) if draws else {}
    write_arrays(folder / DRAWS, {name: x for name, x in arrays.items() if x is not None})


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
    covariates, season_folders = list(map(_read_covariate, entries)), folder.parents[1] / "seasons"
    stored = {
        season.key: _read_draws(season_folders / folder_name(season.key)) for season in seasons
    }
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
    draws: Mapping[str, Sequence[str]],
    forced_by: str,
) -> None:
    """Fit the pool that the receipt is named after, unless its stored fit is still valid.

    `draws` holds the receipts' entries for each season's draws. See `make_once` for `forced_by`.
    """
    results = pool_file.parents[1]
    names, folder = read_plan(pool_file)[receipt.stem], results / "pools" / receipt.stem
    seasons = [read_season(results / "seasons" / name / SEASON) for name in names]
    seasons.sort(key=lambda season: season.key)
    own = [entry for entry in covariates if matches(entry.species, seasons[0].key.species)]
    entries = [entry.model_dump() for entry in own]
    key = digest(recipe, entries, inputs_digest(own), {name: draws[name] for name in names})
    paths = [folder / name for name in (ESTIMATES, LOG_FISH, EFFECTS, NOTES)]
    made = make_once(paths, key, lambda: _fit_and_write(folder, seasons, own, options), forced_by)
    write_text(receipt, json.dumps(made))
