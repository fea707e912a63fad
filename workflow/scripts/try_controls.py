"""Fit one simulated season with each setting of the search."""

from typing import TYPE_CHECKING

from spawnest.evidence.estimator import FitOptions
from spawnest.pipeline.job_log import logged
from spawnest.studies.controls.study import try_settings
from spawnest.studies.frames import write_frame

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    options = FitOptions(**snakemake.params.options)
    write_frame(snakemake.output[0], try_settings(snakemake.wildcards.season, options))
