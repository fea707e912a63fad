"""Apply the baselines to each season of a batch."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.estimators.estimate import FitOptions
from spawnest.estimators.results import estimate_season
from spawnest.pipeline.batches import run_stage
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.store.results import write_results
from spawnest.pipeline.store.seasons import read_season

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


def compute(folder: Path) -> None:
    season, options = read_season(folder / "season.json"), FitOptions(**snakemake.params.options)
    results = [estimate_season(season, method, options) for method in snakemake.params.methods]
    write_results(folder / "baselines.json", results)


with logged(snakemake.log[0]):
    recipe = [snakemake.params[name] for name in ("methods", "options", "code")]
    run_stage(snakemake.input.plan, snakemake.output[0], ["baselines.json"], recipe, compute)
