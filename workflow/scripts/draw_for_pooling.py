"""Draw the parameters of each season of a batch."""

from typing import TYPE_CHECKING

from spawnest.estimators.estimate import FitOptions
from spawnest.pipeline.batches import run_stage
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.store.pools import DRAWS, store_draws

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    options, recipe = (
        FitOptions(**snakemake.params.options),
        [snakemake.params.options, snakemake.params.code],
    )
    run_stage(
        snakemake.input.plan,
        snakemake.output[0],
        [DRAWS],
        recipe,
        lambda folder: store_draws(folder, options),
    )
