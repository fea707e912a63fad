"""Gather the fits into the paper's figures and table."""

from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.studies.frames import read_frames, write_frame
from spawnest.studies.szerlong.study import summarise_grid, summarise_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    fits = read_frames(snakemake.input)
    write_frame(snakemake.output.grid, summarise_grid(fits))
    write_frame(snakemake.output.table, summarise_table(fits))
