"""Pool the seasons of one species."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.estimators.estimate import FitOptions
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
    store_pool(Path(snakemake.input.pools), Path(snakemake.output[0]), options, covariates, recipe)
