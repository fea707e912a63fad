"""Sample the posterior of each season of a batch, as the first stage of pooling."""

from typing import TYPE_CHECKING

from spawnest.evidence.estimator import FitOptions
from spawnest.pipeline.cache.stages import run_stage_job
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.store.pools import DRAWS, store_draws

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    options = FitOptions(**snakemake.params.options)
    run_stage_job(snakemake, [DRAWS], lambda folder: store_draws(folder, options))
