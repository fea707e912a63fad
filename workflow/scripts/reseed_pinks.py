"""Fit the pink salmon series with another seed."""

from typing import TYPE_CHECKING

from spawnest.evidence.estimator import FitOptions
from spawnest.pipeline.job_log import logged
from spawnest.studies.frames import write_frame
from spawnest.studies.validation.study import pinks_with_another_seed

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    options = FitOptions(**snakemake.params.options)
    write_frame(snakemake.output[0], pinks_with_another_seed(options))
