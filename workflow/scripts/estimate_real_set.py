"""Estimate one set of real surveys, with some of its totals hidden."""

from typing import TYPE_CHECKING

from spawnest.evidence.estimator import FitOptions
from spawnest.pipeline.job_log import logged
from spawnest.studies.frames import write_frame
from spawnest.studies.validation.scoreboard.cases import estimate_scoreboard_batch

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    options = FitOptions(**snakemake.params.options)
    write_frame(snakemake.output[0], estimate_scoreboard_batch(snakemake.wildcards.batch, options))
