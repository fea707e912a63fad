"""Simulate and refit one batch of the series of Szerlong and Rundio (2008)."""

from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.studies.frames import write_frame
from spawnest.studies.szerlong.study import run_batch

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    fits = run_batch(snakemake.wildcards.batch, **snakemake.params.options)
    write_frame(snakemake.output[0], fits)
