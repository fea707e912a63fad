"""Run iterated filtering (IF2) on each season of a batch."""

from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.pipeline.store.fits import RUNS, SEARCHES, StoredFit, run_fit_stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    run_fit_stage(snakemake, [SEARCHES, RUNS], StoredFit.search)
