"""Compute the power of each survey design from the batches of trials."""

from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.studies.frames import read_frames, write_frame
from spawnest.studies.holt.trials import POWER_COLUMNS, example_trends, summarise

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    figures = summarise(read_frames(snakemake.input))
    write_frame(snakemake.output.figures, figures)
    write_frame(snakemake.output.power, figures[POWER_COLUMNS])
    write_frame(snakemake.output.examples, example_trends(snakemake.params.seed))
