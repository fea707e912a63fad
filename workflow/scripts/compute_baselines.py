"""Apply the methods that need no particle filter to each season of a batch."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.analysis.results import estimate_season
from spawnest.evidence.estimator import FitOptions
from spawnest.pipeline.cache.stages import run_stage_job
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.store.file_names import BASELINES, SEASON
from spawnest.pipeline.store.results import write_results
from spawnest.pipeline.store.seasons import read_season

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


def compute(folder: Path) -> None:
    season, options = read_season(folder / SEASON), FitOptions(**snakemake.params.options)
    results = [estimate_season(season, method, options) for method in snakemake.params.methods]
    write_results(folder / BASELINES, results)


with logged(snakemake.log[0]):
    run_stage_job(snakemake, [BASELINES], compute)
