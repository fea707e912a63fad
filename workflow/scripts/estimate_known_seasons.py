"""Run every method on one batch of seasons whose escapement is known."""

from typing import TYPE_CHECKING

from spawnest.evidence.estimator import FitOptions
from spawnest.pipeline.job_log import logged
from spawnest.studies.frames import write_frame
from spawnest.studies.validation.study import estimate_batch

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    options = FitOptions(**snakemake.params.options)
    write_frame(snakemake.output[0], estimate_batch(snakemake.wildcards.batch, options))
