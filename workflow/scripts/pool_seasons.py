"""Pool the seasons of one species."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.evidence.estimator import FitOptions
from spawnest.pipeline.cache.forcing import forcing_run
from spawnest.pipeline.cache.stages import entries_by_season
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.settings import Settings
from spawnest.pipeline.store.pools import store_pool

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    given = snakemake.params
    options = FitOptions(**given.options, cores=snakemake.threads)
    covariates = Settings(**given.covariates).covariates
    recipe = [given.data, given.options, given.code]
    pools, receipt = snakemake.input.pools, snakemake.output[0]
    draws = entries_by_season(path for path in snakemake.input if path != pools)
    forced_by = forcing_run(snakemake.rule, receipt)
    store_pool(Path(pools), Path(receipt), options, covariates, recipe, draws, forced_by)
