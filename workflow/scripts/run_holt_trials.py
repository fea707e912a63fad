"""Run one batch of the trials of Holt (2006)."""

from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.studies.frames import write_frame
from spawnest.studies.holt.trials import run_batch

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    write_frame(snakemake.output[0], run_batch(snakemake.wildcards.batch, snakemake.params.seed))
